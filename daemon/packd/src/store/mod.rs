//! The SQLite database: the journal, the cells' state, the outbox and the tables people query.

mod attachments;
mod batch;
mod history;
mod open;
mod reader;
mod records;

use std::fs::File;
use std::path::Path;

use plant::{Output, Snapshot};
use sqlx::{Connection, SqliteConnection};

use attachments::Attachments;
pub(crate) use batch::{Batch, Identity};
pub(crate) use history::JobSummary;
pub(crate) use reader::Reader;

/// How many of the latest messages a second delivery is looked for among. The broker only
/// delivers again what was not acknowledged, which is far fewer.
const REDELIVERY_WINDOW: u32 = 2048;

/// The one writer of a database.
pub(crate) struct Store {
    connection: SqliteConnection,
    last_seq: i64,
    attachments: Attachments,
    _lock: File,
}

impl Store {
    /// Opens or creates the database, and brings its schema up to date.
    pub(crate) async fn open(path: &Path) -> anyhow::Result<Self> {
        let (mut connection, lock) = open::for_writing(path).await?;
        let last_seq = sqlx::query_scalar("SELECT coalesce(max(seq), 0) FROM events")
            .fetch_one(&mut connection)
            .await?;
        Ok(Self {
            connection,
            last_seq,
            attachments: Attachments::default(),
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

    pub(crate) async fn has_seen(&mut self, identity: Identity) -> sqlx::Result<bool> {
        let query = match &identity {
            Identity::Content(fingerprint) => {
                sqlx::query_scalar("SELECT EXISTS (SELECT 1 FROM events WHERE fingerprint = ?)").bind(&fingerprint[..])
            }
            Identity::Delivery(fingerprint) => sqlx::query_scalar(
                "SELECT ? IN (SELECT coalesce(delivery, 0) FROM events WHERE kind IN ('in', 'repeat')
                              ORDER BY seq DESC LIMIT ?)",
            )
            .bind(&fingerprint[..])
            .bind(REDELIVERY_WINDOW),
        };
        query.fetch_one(&mut self.connection).await
    }

    pub(crate) fn batch(&self) -> Batch {
        Batch::after(self.last_seq)
    }

    /// Writes all of the batch or none. When this returns, it is on disk.
    pub(crate) async fn commit(&mut self, batch: &Batch) -> sqlx::Result<()> {
        let written = async {
            // Plain statements: after a full disk SQLite may roll back by itself, unknown to sqlx.
            sqlx::query("BEGIN IMMEDIATE")
                .execute(&mut self.connection)
                .await?;
            batch.write(&mut self.connection).await?;
            self.attachments
                .write(&batch.snapshots, &mut self.connection)
                .await?;
            sqlx::query("COMMIT").execute(&mut self.connection).await
        };
        if let Err(why) = written.await {
            let _ = sqlx::query("ROLLBACK").execute(&mut self.connection).await;
            return Err(why);
        }
        self.last_seq = batch.last_seq();
        self.attachments.committed(&batch.snapshots);
        Ok(())
    }

    pub(crate) async fn close(self) -> sqlx::Result<()> {
        self.connection.close().await
    }
}
