//! The SQLite database: the journal, the cells' state, the outbox and the tables people query.

mod attachments;
mod batch;
mod containers;
mod days;
mod history;
mod jobs;
pub(crate) mod journal;
mod older;
mod open;
mod pallets;
mod reader;
mod records;
pub(crate) mod report;
pub(crate) mod reports;
pub(crate) mod result_part;
mod retention;
mod stops;
mod traffic;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::Path;

use plant::{Output, Snapshot};
use sqlx::{Connection, SqliteConnection};

use crate::store::journal::Kind;
use attachments::Attachments;
pub(crate) use batch::{Batch, Delivered};
pub(crate) use containers::{Contents, PlacedFish};
pub(crate) use jobs::{JobOutcome, JobSummary, StoredJob};
pub(crate) use pallets::LoadedPallet;
pub(crate) use reader::Reader;
pub(crate) use report::Stored;
pub(crate) use retention::Retention;
pub(crate) use stops::{Stop, StopChange};

/// How many of the latest messages a second delivery is looked for among. The broker only
/// delivers again what was not acknowledged, which is far fewer.
const REDELIVERY_WINDOW: u32 = 2048;

/// The one writer of a database.
pub(crate) struct Store {
    connection: SqliteConnection,
    last_seq: i64,
    attachments: Attachments,
    retention: Retention,
    bytes_since_checkpoint: u64,
    pruning: retention::Pruning,
    _lock: File,
}

impl Store {
    /// Opens or creates the database, and brings its schema up to date.
    pub(crate) async fn open(path: &Path, retention: Retention) -> anyhow::Result<Self> {
        let (mut connection, lock) = open::for_writing(path).await?;
        let (last_seq, checkpoint_seq): (i64, i64) = sqlx::query_as(
            "SELECT (SELECT coalesce(max(seq), 0) FROM events),
                    (SELECT coalesce(max(seq), 0) FROM events WHERE kind = 'checkpoint')",
        )
        .fetch_one(&mut connection)
        .await?;
        Ok(Self {
            connection,
            last_seq,
            attachments: Attachments::default(),
            retention,
            bytes_since_checkpoint: last_seq.abs_diff(checkpoint_seq)
                * retention::EVENT_OVERHEAD_BYTES,
            pruning: retention::Pruning::default(),
            _lock: lock,
        })
    }

    pub(crate) async fn snapshots(&mut self) -> sqlx::Result<Vec<Snapshot>> {
        let rows = sqlx::query_as("SELECT cell, kind, state FROM cells")
            .fetch_all(&mut self.connection)
            .await?;
        let snapshot = |(cell, kind, state)| Snapshot {
            cell,
            kind,
            state,
            attachments: Default::default(),
        };
        let mut snapshots: Vec<_> = rows.into_iter().map(snapshot).collect();
        self.attachments = Attachments::load(&mut snapshots, &mut self.connection).await?;
        Ok(snapshots)
    }

    /// Each protocol's last [`Bookmark`](crate::status::Bookmark), by its name.
    pub(crate) async fn bookmarks(&mut self) -> sqlx::Result<BTreeMap<String, String>> {
        let rows = sqlx::query_as("SELECT name, state FROM bookmarks");
        Ok(BTreeMap::from_iter(
            rows.fetch_all(&mut self.connection).await?,
        ))
    }

    /// The messages that the broker has not confirmed, with their places in the journal.
    pub(crate) async fn outbox(&mut self) -> sqlx::Result<Vec<(i64, Output)>> {
        let query = sqlx::query_as(
            "SELECT seq, topic, payload, correlation FROM outbox CROSS JOIN events USING (seq) ORDER BY seq",
        );
        let rows = query.fetch_all(&mut self.connection).await?;
        Ok(rows
            .into_iter()
            .map(|(seq, topic, payload, correlation)| {
                (seq, Output::durable(topic, payload, correlation))
            })
            .collect())
    }

    pub(crate) async fn has_seen(&mut self, delivered: Delivered) -> sqlx::Result<bool> {
        let query = sqlx::query_scalar(
            "SELECT ? IN (SELECT coalesce(delivery, 0) FROM events WHERE kind IN ('in', 'retained', 'repeat')
                          ORDER BY seq DESC LIMIT ?)",
        );
        query
            .bind(&delivered[..])
            .bind(REDELIVERY_WINDOW)
            .fetch_one(&mut self.connection)
            .await
    }

    /// How far the journal is on disk.
    pub(crate) fn last_seq(&self) -> i64 {
        self.last_seq
    }

    pub(crate) fn batch(&self) -> Batch {
        Batch::after(self.last_seq)
    }

    /// Writes all of the batch or none. When this returns, it is on disk.
    pub(crate) async fn commit(&mut self, batch: &Batch) -> sqlx::Result<()> {
        transaction(&mut self.connection, async |db| {
            batch.write(db).await?;
            self.attachments.write(&batch.snapshots, db).await
        })
        .await?;
        self.bytes_since_checkpoint =
            batch
                .entries()
                .fold(self.bytes_since_checkpoint, |bytes, entry| {
                    match entry.kind {
                        Kind::Checkpoint => 0,
                        _ => bytes.saturating_add(
                            entry.payload.len() as u64 + retention::EVENT_OVERHEAD_BYTES,
                        ),
                    }
                });
        self.last_seq = batch.last_seq();
        self.attachments.committed(&batch.snapshots);
        Ok(())
    }

    pub(crate) async fn close(self) -> sqlx::Result<()> {
        self.connection.close().await
    }
}

/// Plain statements: after a full disk SQLite may roll back by itself, unknown to sqlx.
async fn transaction<T>(
    db: &mut SqliteConnection,
    work: impl AsyncFnOnce(&mut SqliteConnection) -> sqlx::Result<T>,
) -> sqlx::Result<T> {
    let outcome = async {
        sqlx::query("BEGIN IMMEDIATE").execute(&mut *db).await?;
        let done = work(db).await?;
        sqlx::query("COMMIT").execute(&mut *db).await.map(|_| done)
    }
    .await;
    if outcome.is_err() {
        let _ = sqlx::query("ROLLBACK").execute(db).await;
    }
    outcome
}
