//! Deciding what is deleted, a little at a time: the journal first, and history last.
//!
//! The journal is only cut before a checkpoint, so that what follows still replays. Open containers,
//! waiting fish, and unfinished commands, jobs and messages are never deleted.

use std::collections::VecDeque;

use packers::Invalid;
use plant::check_range;
use serde::Deserialize;

use super::days::Days;
use super::room::Room;
use super::{Store, history};
use crate::store::journal::format_time;

/// Checkpoints part the allowed size into this many shares.
const SHARES: u64 = 16;
/// About what an event takes on disk besides its payload, with the records that it causes.
pub(super) const EVENT_OVERHEAD_BYTES: u64 = 200;
/// The size limit spares the latest events, by which repeats are known: so many for each megabyte.
const SPARED_EVENTS_PER_MEGABYTE: i64 = 1000;
const MAX_SPARED_EVENTS: i64 = 20_000;
/// A spared event that is larger than this loses its payload.
const MAX_SPARED_PAYLOAD_BYTES: u32 = 1024;
/// One step deletes this many events, or fewer once it has freed this many bytes.
const STEP_EVENTS: u32 = 1000;
const STEP_BYTES: u32 = 4 << 20;
/// The sixteenths of the disk's room past which the journal is cut, and past which history goes too.
/// The rest is for what comes in before the next cut.
const JOURNAL_SIXTEENTHS: u64 = 12;
const HISTORY_SIXTEENTHS: u64 = 15;
/// The most steps of deleting between two attempts to write to a full disk.
const STEPS_FOR_ROOM: usize = 20;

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
}

/// How far retention has come today.
#[derive(Default)]
pub(super) struct Pruning {
    days: Days,
    /// The dates past `journal_days` as a JSON list, until their events are gone.
    journal_dates: Option<String>,
    /// The dates past `history_days` that may still have history, oldest first.
    history_dates: VecDeque<String>,
    /// How many of `days` the size limit has emptied of history.
    emptied_days: usize,
    /// Whether the size limit has asked for a checkpoint in this run.
    checkpoint_asked: bool,
}

impl Store {
    /// One short step of retention. Says whether there may be more to delete.
    pub(crate) async fn prune(&mut self, now: i64) -> sqlx::Result<bool> {
        self.note_date(&format_time(now)[..10]).await?;
        Ok(self.cut_old_journal().await?
            || self.delete_old_history().await?
            || self.keep_to_size().await?)
    }

    /// Whether the journal needs a new place at which it can be cut: each day, and each share of its size.
    pub(crate) fn wants_checkpoint(&self) -> bool {
        self.bytes_since_checkpoint >= self.limit(JOURNAL_SIXTEENTHS) / SHARES
    }

    /// If the disk is full, frees what it can without first writing a checkpoint. Says whether it deleted events.
    pub(crate) async fn make_room(&mut self) -> sqlx::Result<bool> {
        let room = Room::measure(self.path.clone()).await;
        self.room = room.bytes;
        if room.can_grow {
            return Ok(false);
        }
        let mut has_cut = false;
        for _ in 0..STEPS_FOR_ROOM {
            // The log can only start over once all of it is in the database.
            let _ = sqlx::query("PRAGMA wal_checkpoint")
                .execute(&mut self.connection)
                .await;
            if self.used_bytes().await? <= self.limit(JOURNAL_SIXTEENTHS)
                || !self.delete_events_before(self.first_spared()).await?
            {
                break;
            }
            // The last one may be gone.
            self.bytes_since_checkpoint = u64::MAX;
            has_cut = true;
        }
        Ok(has_cut)
    }

    /// The size that the setting allows, or less on a small disk.
    fn limit(&self, sixteenths: u64) -> u64 {
        (self.room / 16 * sixteenths).clamp(1 << 20, self.retention.bytes())
    }

    fn first_spared(&self) -> i64 {
        let megabytes = (self.limit(JOURNAL_SIXTEENTHS) >> 20) as i64;
        self.last_seq - (megabytes * SPARED_EVENTS_PER_MEGABYTE).min(MAX_SPARED_EVENTS)
    }

    async fn used_bytes(&mut self) -> sqlx::Result<u64> {
        let query = sqlx::query_scalar(
            "SELECT (page_count - freelist_count) * page_size FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
        );
        query.fetch_one(&mut self.connection).await
    }

    async fn note_date(&mut self, today: &str) -> sqlx::Result<()> {
        if self.pruning.days.today() == Some(today) {
            return Ok(());
        }
        let (days, new) = Days::note(today, &mut self.connection).await?;
        if new {
            self.bytes_since_checkpoint = u64::MAX;
        }
        let journal = days.older_than(self.retention.journal_days);
        self.pruning = Pruning {
            journal_dates: (!journal.is_empty()).then(|| serde_json::json!(journal).to_string()),
            history_dates: days.older_than(self.retention.history_days).to_vec().into(),
            days,
            emptied_days: 0,
            checkpoint_asked: self.pruning.checkpoint_asked,
        };
        Ok(())
    }

    async fn cut_old_journal(&mut self) -> sqlx::Result<bool> {
        let Some(dates) = &self.pruning.journal_dates else {
            return Ok(false);
        };
        let first_kept = sqlx::query_scalar(
            "SELECT min(seq) FROM events WHERE kind = 'checkpoint' AND seq >
                (SELECT coalesce(max(seq), 0) FROM events
                 WHERE kind = 'checkpoint' AND substr(at, 1, 10) IN (SELECT value FROM json_each(?)))",
        );
        let Some(seq) = first_kept
            .bind(dates)
            .fetch_one(&mut self.connection)
            .await?
        else {
            return Ok(false);
        };
        let more = self.delete_events_before(seq).await?;
        self.pruning.journal_dates.take_if(|_| !more);
        Ok(more)
    }

    async fn delete_old_history(&mut self) -> sqlx::Result<bool> {
        let Some(date) = self.pruning.history_dates.front() else {
            return Ok(false);
        };
        let deleted = history::delete_some(date, &mut self.connection).await?;
        if deleted.is_empty() {
            self.pruning.history_dates.pop_front();
        }
        let days = self.retention.history_days;
        for what in deleted {
            let why = format!("it is older than retention.history_days = {days}");
            tracing::info!(what, why, "deleted history");
        }
        Ok(true)
    }

    async fn keep_to_size(&mut self) -> sqlx::Result<bool> {
        self.room = Room::measure(self.path.clone()).await.bytes;
        let used = self.used_bytes().await?;
        if used <= self.limit(JOURNAL_SIXTEENTHS) {
            return Ok(false);
        }
        let checkpoint: i64 = sqlx::query_scalar(
            "SELECT coalesce(max(seq), 0) FROM events WHERE kind = 'checkpoint'",
        )
        .fetch_one(&mut self.connection)
        .await?;
        if self
            .delete_events_before(checkpoint.min(self.first_spared()))
            .await?
            || self.empty_an_event_before(checkpoint).await?
        {
            return Ok(true);
        }
        // An earlier run may have had a larger limit, and left any amount after its last checkpoint.
        if !std::mem::replace(&mut self.pruning.checkpoint_asked, true) {
            self.bytes_since_checkpoint = u64::MAX;
            return Ok(true);
        }
        if self.wants_checkpoint()
            || used.saturating_sub(self.passing_bytes(checkpoint).await?)
                <= self.limit(HISTORY_SIXTEENTHS)
        {
            return Ok(false);
        }
        self.delete_history_for_room().await
    }

    /// What unfinished jobs, unsent messages and the latest checkpoint take. It goes by itself, so
    /// no history is deleted to make room for it.
    async fn passing_bytes(&mut self, checkpoint: i64) -> sqlx::Result<u64> {
        // A waiting request is held twice: in its cell's state, and in `job_documents`.
        sqlx::query_scalar(
            "SELECT (SELECT 2 * coalesce(sum(octet_length(content)), 0) FROM attachments)
                  + (SELECT coalesce(sum(octet_length(payload)), 0) FROM events
                     WHERE seq IN (SELECT seq FROM outbox UNION SELECT ?))",
        )
        .bind(checkpoint)
        .fetch_one(&mut self.connection)
        .await
    }

    async fn delete_history_for_room(&mut self) -> sqlx::Result<bool> {
        let limit = self.limit(HISTORY_SIXTEENTHS);
        let mut deleted =
            Vec::from_iter(history::delete_large_job(limit / SHARES, &mut self.connection).await?);
        if deleted.is_empty() {
            // Today's history goes last, together with any of a date that was never noted.
            let earlier = self
                .pruning
                .days
                .all()
                .split_last()
                .map_or(&[][..], |(_, earlier)| earlier);
            let date = earlier.get(self.pruning.emptied_days);
            deleted =
                history::delete_some(date.map_or("", String::as_str), &mut self.connection).await?;
            if deleted.is_empty() && date.is_some() {
                self.pruning.emptied_days += 1;
                return Ok(true);
            }
        }
        let over = match limit < self.retention.bytes() {
            true => format!("the {} MB that its disk has room for", limit >> 20),
            false => format!("retention.megabytes = {}", self.retention.megabytes),
        };
        for what in &deleted {
            let why = format!("the database is over {over} with its journal already cut");
            tracing::warn!(what, why, "deleted history");
        }
        Ok(!deleted.is_empty())
    }

    async fn delete_events_before(&mut self, seq: i64) -> sqlx::Result<bool> {
        let deletion = sqlx::query(
            "DELETE FROM events WHERE seq IN (SELECT seq FROM
                (SELECT seq, sum(bytes) OVER (ORDER BY seq) - bytes AS freed FROM
                    (SELECT seq, octet_length(payload) AS bytes FROM events
                     WHERE seq < ? AND seq NOT IN (SELECT seq FROM outbox) ORDER BY seq LIMIT ?))
                WHERE freed < ?)",
        );
        let deletion = deletion.bind(seq).bind(STEP_EVENTS).bind(STEP_BYTES);
        Ok(deletion
            .execute(&mut self.connection)
            .await?
            .rows_affected()
            > 0)
    }

    /// Drops the oldest large payload, and keeps the row by which a repeat is known.
    async fn empty_an_event_before(&mut self, checkpoint: i64) -> sqlx::Result<bool> {
        let large = sqlx::query_scalar(
            "SELECT min(seq) FROM events WHERE seq < ? AND octet_length(payload) > ? AND seq NOT IN (SELECT seq FROM outbox)",
        );
        let large = large.bind(checkpoint).bind(MAX_SPARED_PAYLOAD_BYTES);
        let Some::<i64>(seq) = large.fetch_one(&mut self.connection).await? else {
            return Ok(false);
        };
        super::transaction(&mut self.connection, async |db| {
            // No replay may begin before the gap.
            for change in [
                "DELETE FROM events WHERE seq = 1 OR (kind = 'checkpoint' AND seq <= ?)",
                "UPDATE events SET oversize = octet_length(payload), payload = '' WHERE seq = ?",
            ] {
                sqlx::query(change).bind(seq).execute(&mut *db).await?;
            }
            Ok(true)
        })
        .await
    }
}
