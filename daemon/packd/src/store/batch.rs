//! What one transaction writes.

use plant::{Record, Snapshot};
use sqlx::SqliteConnection;

use super::records;
use crate::journal::{Entry, format_time};

/// How a message is known again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Identity {
    /// It has an id, so equal content is a repeat.
    Content([u8; 16]),
    /// It has none, so only the broker's second delivery of the same packet is a repeat.
    Delivery([u8; 16]),
}

struct Row {
    entry: Entry,
    cell: Option<String>,
    identity: Option<Identity>,
}

/// Events with the state, records and messages that they cause.
#[derive(Default)]
pub(crate) struct Batch {
    previous_seq: i64,
    rows: Vec<Row>,
    /// Each with its time and cell.
    pub(crate) records: Vec<(i64, String, Record)>,
    pub(crate) snapshots: Vec<Snapshot>,
    /// Entries that join the outbox.
    pub(crate) queued: Vec<i64>,
    /// Entries that leave it.
    pub(crate) confirmed: Vec<i64>,
}

impl Batch {
    pub(super) fn after(previous_seq: i64) -> Self {
        Self {
            previous_seq,
            ..Self::default()
        }
    }

    pub(super) fn last_seq(&self) -> i64 {
        self.previous_seq + self.rows.len() as i64
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.confirmed.is_empty()
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.rows.iter().map(|row| &row.entry)
    }

    pub(crate) fn has_seen(&self, identity: Identity) -> bool {
        self.rows.iter().any(|row| row.identity == Some(identity))
    }

    /// Appends to the journal, and returns the entry's place in it.
    pub(crate) fn append(
        &mut self,
        entry: Entry,
        cell: Option<String>,
        identity: Option<Identity>,
    ) -> i64 {
        self.rows.push(Row {
            entry,
            cell,
            identity,
        });
        self.last_seq()
    }

    pub(super) async fn write(&self, db: &mut SqliteConnection) -> sqlx::Result<()> {
        for (seq, row) in (self.previous_seq + 1..).zip(&self.rows) {
            row.write(seq, db).await?;
        }
        for (at, cell, record) in &self.records {
            records::write(record, cell, &format_time(*at), db).await?;
        }
        for Snapshot {
            cell, kind, state, ..
        } in &self.snapshots
        {
            sqlx::query("INSERT INTO cells VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET state = excluded.state WHERE state <> excluded.state")
                .bind(cell)
                .bind(kind)
                .bind(state)
                .execute(&mut *db)
                .await?;
        }
        for seq in &self.queued {
            sqlx::query("INSERT INTO outbox VALUES (?)")
                .bind(seq)
                .execute(&mut *db)
                .await?;
        }
        for seq in &self.confirmed {
            sqlx::query("DELETE FROM outbox WHERE seq = ?")
                .bind(seq)
                .execute(&mut *db)
                .await?;
        }
        Ok(())
    }
}

impl Row {
    async fn write(&self, seq: i64, db: &mut SqliteConnection) -> sqlx::Result<()> {
        let Entry {
            at,
            kind,
            topic,
            payload,
            oversize,
            response_topic,
            correlation,
        } = &self.entry;
        let (fingerprint, delivery) = match &self.identity {
            Some(Identity::Content(fingerprint)) => (Some(&fingerprint[..]), None),
            Some(Identity::Delivery(fingerprint)) => (None, Some(&fingerprint[..])),
            None => (None, None),
        };
        let insert = sqlx::query(
            "INSERT INTO events (seq, at, kind, cell, topic, oversize, fingerprint, delivery,
                                 response_topic, correlation, payload)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )
        .bind(seq)
        .bind(format_time(*at))
        .bind(kind)
        .bind(&self.cell)
        .bind(topic)
        .bind(oversize)
        .bind(fingerprint)
        .bind(delivery)
        .bind(response_topic)
        .bind(correlation);
        let insert = match std::str::from_utf8(payload) {
            Ok(text) if !text.contains('\0') => insert.bind(text),
            _ => insert.bind(payload),
        };
        insert.execute(db).await.map(drop)
    }
}
