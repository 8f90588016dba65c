//! The SQLite database: the journal, the cells' state, the outbox and the tables people query.

mod attachments;
mod batch;
mod change;
mod containers;
mod copy;
mod days;
mod deliveries;
mod failure;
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
mod room;
mod row;
mod salvage;
mod states;
mod stops;
mod traffic;

use std::collections::BTreeMap;
use std::fs::File;
use std::path::{Path, PathBuf};

use plant::{Output, Snapshot};
use sqlx::{Connection, SqliteConnection};

use crate::store::journal::Kind;
use attachments::Attachments;
pub(crate) use batch::Batch;
pub(crate) use containers::{Contents, PlacedFish};
pub(crate) use copy::{back_up, draft_prefix};
pub(crate) use deliveries::{Delivered, Deliveries};
pub(crate) use failure::Failure;
pub(crate) use jobs::{JobOutcome, JobSummary, StoredJob};
pub(crate) use open::{beside, damaged};
pub(crate) use pallets::LoadedPallet;
pub(crate) use reader::Reader;
pub(crate) use report::Stored;
pub(crate) use retention::Retention;
pub(crate) use room::free_bytes;
pub(crate) use salvage::salvage;
use states::States;
pub(crate) use stops::{Stop, StopChange};

/// The one writer of a database.
pub(crate) struct Store {
    path: PathBuf,
    connection: SqliteConnection,
    last_seq: i64,
    states: States,
    attachments: Attachments,
    retention: Retention,
    /// How large the database could grow, when its disk was last measured.
    room: u64,
    bytes_since_checkpoint: u64,
    pruning: retention::Pruning,
    _lock: File,
}

impl Store {
    /// Opens or creates the database, and brings its schema up to date. One that `was_damaged` is checked in full.
    pub(crate) async fn open(
        path: &Path,
        retention: Retention,
        was_damaged: bool,
    ) -> anyhow::Result<Self> {
        // On a full disk, SQLite needs the reserve even to open it.
        let room = room::Room::measure(path.into()).await;
        let (mut connection, lock) = open::for_writing(path, was_damaged).await?;
        let (last_seq, replays_from): (i64, Option<i64>) = sqlx::query_as(
            "SELECT (SELECT coalesce(max(seq), 0) FROM events),
                    coalesce((SELECT max(seq) FROM events WHERE kind = 'checkpoint'), (SELECT 0 FROM events WHERE seq = 1))",
        )
        .fetch_one(&mut connection)
        .await?;
        let bytes_since_checkpoint = match replays_from {
            None if last_seq > 0 => u64::MAX,
            seq => last_seq.abs_diff(seq.unwrap_or(0)) * retention::EVENT_OVERHEAD_BYTES,
        };
        Ok(Self {
            connection,
            last_seq,
            states: States::default(),
            attachments: Attachments::default(),
            retention,
            path: path.into(),
            room: room.bytes,
            bytes_since_checkpoint,
            pruning: retention::Pruning::default(),
            _lock: lock,
        })
    }

    pub(crate) async fn snapshots(&mut self) -> sqlx::Result<Vec<Snapshot>> {
        let mut snapshots = states::load(&mut self.connection).await?;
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

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// How far the journal is on disk.
    pub(crate) fn last_seq(&self) -> i64 {
        self.last_seq
    }

    pub(crate) fn batch(&self) -> Batch {
        Batch::after(self.last_seq)
    }

    /// Writes all of the batch or none. When this returns, it is on disk.
    pub(crate) async fn commit(&mut self, batch: &Batch) -> Result<(), Failure> {
        let states = self.states.plan(&batch.snapshots);
        transaction(&mut self.connection, async |db| {
            batch.write(db).await?;
            self.states.write(&states, db).await?;
            Ok::<_, Failure>(self.attachments.write(&batch.snapshots, db).await?)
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
        self.states.committed(states);
        self.attachments.committed(&batch.snapshots);
        Ok(())
    }

    pub(crate) async fn close(mut self) -> sqlx::Result<()> {
        // If this fails, the changes stay, and the next start applies them.
        let _ = transaction(&mut self.connection, async |db| states::fold(db).await).await;
        self.connection.close().await
    }
}

/// Plain statements: after a full disk SQLite may roll back by itself, unknown to sqlx.
async fn transaction<T, E: From<sqlx::Error>>(
    db: &mut SqliteConnection,
    work: impl AsyncFnOnce(&mut SqliteConnection) -> Result<T, E>,
) -> Result<T, E> {
    let outcome = async {
        sqlx::query("BEGIN IMMEDIATE").execute(&mut *db).await?;
        let done = work(db).await?;
        sqlx::query("COMMIT").execute(&mut *db).await?;
        Ok(done)
    }
    .await;
    if outcome.is_err() {
        let _ = sqlx::query("ROLLBACK").execute(db).await;
    }
    outcome
}
