//! Deleting what is old, a little at a time.
//!
//! The journal is only cut at a checkpoint, so that what remains still replays. Open containers,
//! waiting fish, and unfinished commands, jobs and messages are never deleted.

use packers::Invalid;
use plant::check_range;
use serde::Deserialize;
use sqlx::SqliteConnection;

use super::{Store, transaction};
use crate::journal::format_time;

/// Checkpoints part the allowed size into this many shares.
const SHARES: u64 = 16;
/// However large the database, the journal keeps this many checkpoints' worth, by which repeats are known.
const KEPT_CHECKPOINTS: u32 = 4;
/// About what an event takes on disk besides its payload, with the records that it causes.
pub(super) const EVENT_OVERHEAD_BYTES: u64 = 200;
const DAY_MILLISECONDS: i64 = 86_400_000;

const DELETE_EVENTS: &str = "DELETE FROM events WHERE seq IN
    (SELECT seq FROM events WHERE seq < ? AND seq NOT IN (SELECT seq FROM outbox) ORDER BY seq LIMIT 1000)";

/// Each deletes a little of the history up to the time ?1.
const DELETE_HISTORY: [&str; 9] = [
    "DELETE FROM commands WHERE id IN (SELECT command FROM fish WHERE container =
        (SELECT container FROM containers WHERE closed_at <= ?1 ORDER BY closed_at))",
    "DELETE FROM fish WHERE container = (SELECT container FROM containers WHERE closed_at <= ?1 ORDER BY closed_at)",
    "DELETE FROM layers WHERE container = (SELECT container FROM containers WHERE closed_at <= ?1 ORDER BY closed_at)",
    "DELETE FROM containers WHERE container = (SELECT container FROM containers WHERE closed_at <= ?1 ORDER BY closed_at)",
    "DELETE FROM fish WHERE rowid IN (SELECT place FROM missed_fish WHERE updated_at <= ?1 LIMIT 500)",
    "DELETE FROM commands WHERE rowid IN (SELECT place FROM spent_commands WHERE updated_at <= ?1 LIMIT 500)",
    "DELETE FROM job_documents WHERE (cell, number) = (SELECT cell, number FROM ended_jobs WHERE updated_at <= ?1 ORDER BY updated_at)",
    "DELETE FROM jobs WHERE (cell, number) = (SELECT cell, number FROM ended_jobs WHERE updated_at <= ?1 ORDER BY updated_at)",
    "DELETE FROM schedules WHERE rowid = (SELECT place FROM replaced_schedules WHERE created_at <= ?1)",
];

/// The time of the oldest finished thing. Small rows count by their 500th, so that a step takes that many.
const OLDEST_HISTORY: &str = "SELECT min(at) FROM (
    SELECT min(closed_at) AS at FROM containers WHERE closed_at IS NOT NULL
    UNION ALL SELECT max(updated_at) FROM (SELECT updated_at FROM missed_fish ORDER BY updated_at LIMIT 500)
    UNION ALL SELECT max(updated_at) FROM (SELECT updated_at FROM spent_commands ORDER BY updated_at LIMIT 500)
    UNION ALL SELECT min(updated_at) FROM ended_jobs
    UNION ALL SELECT (SELECT created_at FROM replaced_schedules ORDER BY created_at))";

/// `[retention]`. Days count only if packd ran on them.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Retention {
    journal_days: u32,
    history_days: u32,
    megabytes: u32,
}

impl Default for Retention {
    fn default() -> Self {
        Self {
            journal_days: 30,
            history_days: 730,
            megabytes: 8192,
        }
    }
}

impl Retention {
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        check_range("journal_days", self.journal_days, 1..=100_000)?;
        check_range("history_days", self.history_days, 1..=100_000)?;
        check_range("megabytes", self.megabytes, 1..=100_000_000)
    }

    fn bytes(&self) -> u64 {
        u64::from(self.megabytes) << 20
    }

    /// What to delete next: the journal before a place in it, or the history up to a time.
    async fn overdue(
        &self,
        now: i64,
        db: &mut SqliteConnection,
    ) -> sqlx::Result<(Option<i64>, Option<String>)> {
        let mut first_kept = async |days: u32| {
            let query =
                sqlx::query_scalar("SELECT day FROM days ORDER BY day DESC LIMIT 1 OFFSET ?");
            query.bind(days).fetch_optional(&mut *db).await
        };
        let (journal_day, history_day): (Option<String>, _) = (
            first_kept(self.journal_days).await?,
            first_kept(self.history_days).await?,
        );
        let (mut seq, oldest, used): (Option<i64>, Option<i64>, i64) = sqlx::query_as(
            "SELECT (SELECT seq FROM events WHERE kind = 'checkpoint' AND at BETWEEN ? AND ? ORDER BY seq),
                    (SELECT seq FROM events WHERE seq NOT IN (SELECT seq FROM outbox) ORDER BY seq),
                    (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
        )
        .bind(journal_day)
        .bind(format_time(now + DAY_MILLISECONDS))
        .fetch_one(&mut *db)
        .await?;
        let oversize = used as u64 > self.bytes();
        if oversize {
            let query = sqlx::query_scalar(
                "SELECT seq FROM events WHERE kind = 'checkpoint' ORDER BY seq DESC LIMIT 1 OFFSET ?",
            );
            seq = seq.max(
                query
                    .bind(KEPT_CHECKPOINTS - 1)
                    .fetch_optional(&mut *db)
                    .await?,
            );
        }
        let seq = seq.filter(|&seq| Some(seq) > oldest);
        Ok(match oversize && seq.is_none() {
            true => (
                None,
                sqlx::query_scalar(OLDEST_HISTORY)
                    .fetch_one(&mut *db)
                    .await?,
            ),
            false => (seq, history_day),
        })
    }
}

impl Store {
    /// One short step of retention. Says whether there may be more to delete.
    pub(crate) async fn prune(&mut self, now: i64) -> sqlx::Result<bool> {
        let today = format_time(now)[..10].to_owned();
        if self.today != today {
            let insert = sqlx::query("INSERT OR IGNORE INTO days VALUES (?)").bind(&today);
            let new = insert.execute(&mut self.connection).await?.rows_affected() > 0;
            let days: i64 = sqlx::query_scalar("SELECT count(*) FROM days")
                .fetch_one(&mut self.connection)
                .await?;
            if new && days > 1 {
                self.bytes_since_checkpoint = u64::MAX;
            }
            self.today = today;
        }
        let (seq, time) = self.retention.overdue(now, &mut self.connection).await?;
        if seq.is_none() && time.is_none() {
            return Ok(false);
        }
        transaction(&mut self.connection, async |db| {
            let mut deleted = sqlx::query(DELETE_EVENTS)
                .bind(seq)
                .execute(&mut *db)
                .await?
                .rows_affected();
            // A command is found through its fish, and so goes first.
            sqlx::query("PRAGMA defer_foreign_keys = true")
                .execute(&mut *db)
                .await?;
            for deletion in DELETE_HISTORY {
                deleted += sqlx::query(deletion)
                    .bind(&time)
                    .execute(&mut *db)
                    .await?
                    .rows_affected();
            }
            Ok(deleted > 0)
        })
        .await
    }

    /// Whether the journal needs a new place at which it can be cut: each day, and each share of its size.
    pub(crate) fn wants_checkpoint(&self) -> bool {
        self.bytes_since_checkpoint >= self.retention.bytes() / SHARES
    }
}
