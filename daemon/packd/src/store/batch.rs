//! What one transaction writes.

use std::collections::BTreeSet;

use plant::{Record, Snapshot};
use sqlx::query_builder::Separated;
use sqlx::{QueryBuilder, Sqlite, SqliteConnection};

use super::{Delivered, Failure, StopChange, records, traffic};
use crate::status::Bookmark;
use crate::store::journal::{Entry, format_time};

const MAX_STATEMENT_ROWS: usize = 64;

struct Row {
    entry: Entry,
    cell: Option<String>,
    delivered: Option<Delivered>,
}

/// Events with the state, records and messages that they cause.
#[derive(Default)]
pub(crate) struct Batch {
    previous_seq: i64,
    rows: Vec<Row>,
    /// Each with its time and cell.
    pub(crate) records: Vec<(i64, String, Record)>,
    pub(super) snapshots: Vec<Snapshot>,
    /// Entries that join the outbox.
    pub(crate) queued: Vec<i64>,
    /// Entries that leave it.
    pub(crate) confirmed: Vec<i64>,
    pub(crate) bookmarks: Vec<Bookmark>,
    pub(crate) stops: Vec<StopChange>,
    /// The cells whose records are left out where the tables reject them.
    pub(crate) excused: BTreeSet<String>,
}

impl Batch {
    pub(crate) fn after(previous_seq: i64) -> Self {
        Self {
            previous_seq,
            ..Self::default()
        }
    }

    pub(crate) fn last_seq(&self) -> i64 {
        self.previous_seq + self.rows.len() as i64
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty() && self.confirmed.is_empty() && self.bookmarks.is_empty()
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.rows.iter().map(|row| &row.entry)
    }

    pub(crate) fn entries_after(&self, seq: i64) -> impl Iterator<Item = &Entry> {
        self.entries()
            .skip((seq - self.previous_seq).max(0) as usize)
    }

    /// Takes in the batch that was begun after this one.
    pub(crate) fn absorb(&mut self, later: Self) {
        self.rows.extend(later.rows);
        self.records.extend(later.records);
        self.update_cells(later.snapshots);
        self.queued.extend(later.queued);
        self.confirmed.extend(later.confirmed);
        self.bookmarks.extend(later.bookmarks);
        self.stops.extend(later.stops);
    }

    pub(crate) fn update_cells(&mut self, snapshots: Vec<Snapshot>) {
        let is_same = |old: &Snapshot, new: &Snapshot| old.cell == new.cell && old.kind == new.kind;
        self.snapshots
            .retain(|old| !snapshots.iter().any(|new| is_same(old, new)));
        self.snapshots.extend(snapshots);
    }

    /// The latest message to a cell: an operator's, if there is one.
    pub(crate) fn last_message(&self, cell: &str) -> Option<&Entry> {
        let own = self.messages().filter(|(to, _)| *to == cell);
        own.map(|(_, entry)| entry)
            .max_by_key(|entry| entry.topic.ends_with("/in/operator"))
    }

    /// Each with its cell.
    fn messages(&self) -> impl Iterator<Item = (&str, &Entry)> {
        let messages = self.rows.iter().filter(|row| row.entry.kind.is_message());
        messages.filter_map(|row| Some((row.cell.as_deref()?, &row.entry)))
    }

    /// Appends to the journal, and returns the entry's place in it.
    pub(crate) fn append(
        &mut self,
        entry: Entry,
        cell: Option<String>,
        delivered: Option<Delivered>,
    ) -> i64 {
        self.rows.push(Row {
            entry,
            cell,
            delivered,
        });
        self.last_seq()
    }

    /// A statement that is rejected undoes only itself, so the transaction can go on without it.
    fn excuse(&self, cell: &str, written: sqlx::Result<()>) -> Result<(), Failure> {
        match written.map_err(Failure::from) {
            Err(Failure::Rejected(..)) if self.excused.contains(cell) => Ok(()),
            Err(Failure::Rejected(_, why)) => Err(Failure::Rejected(Some(cell.into()), why)),
            other => other,
        }
    }

    pub(super) async fn write(&self, db: &mut SqliteConnection) -> Result<(), Failure> {
        let numbered: Vec<_> = (self.previous_seq + 1..).zip(&self.rows).collect();
        for rows in in_few_lengths(&numbered) {
            let mut insert = QueryBuilder::new(
                "INSERT INTO events (seq, at, kind, cell, topic, oversize, delivery, response_topic, correlation, sender, payload) ",
            );
            insert
                .push_values(rows, |values, (seq, row)| row.bind(*seq, values))
                .build()
                .execute(&mut *db)
                .await?;
        }
        for (at, cell, record) in &self.records {
            self.excuse(
                cell,
                records::write(record, cell, &format_time(*at), db).await,
            )?;
        }
        for change in &self.stops {
            self.excuse(&change.cell, change.write(db).await)?;
        }
        let noted = traffic::note_senders(self.messages(), db).await;
        match noted.map_err(Failure::from) {
            // The message would come again and again, for a list that only informs.
            Err(Failure::Rejected(_, why)) => tracing::warn!("a sender is not listed: {why}"),
            other => other?,
        }
        for Bookmark { name, state } in &self.bookmarks {
            sqlx::query("INSERT OR REPLACE INTO bookmarks VALUES (?, ?)")
                .bind(name)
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

/// A statement costs a trip to SQLite's thread, so rows share one. Its lengths are powers of two, so
/// that few need to stay prepared.
pub(super) fn in_few_lengths<T>(mut rows: &[T]) -> impl Iterator<Item = &[T]> {
    std::iter::from_fn(move || {
        rows.split_off(..1 << rows.len().min(MAX_STATEMENT_ROWS).checked_ilog2()?)
    })
}

impl Row {
    fn bind(&self, seq: i64, mut values: Separated<Sqlite, &str>) {
        let Entry {
            at,
            kind,
            topic,
            payload,
            oversize,
            response_topic,
            correlation,
            sender,
        } = &self.entry;
        values
            .push_bind(seq)
            .push_bind(format_time(*at))
            .push_bind(serde_json::json!(kind).as_str())
            .push_bind(&self.cell)
            .push_bind(topic);
        values
            .push_bind(oversize)
            .push_bind(self.delivered.as_ref().map(|bytes| &bytes[..]))
            .push_bind(response_topic)
            .push_bind(correlation)
            .push_bind(sender);
        match std::str::from_utf8(payload) {
            Ok(text) if !text.contains('\0') => values.push_bind(text),
            _ => values.push_bind(payload),
        };
    }
}
