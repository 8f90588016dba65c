//! The cells' states. A large one is written as a change to the one before, since an event alters little of it.

use std::collections::BTreeMap;

use plant::Snapshot;
use sqlx::{QueryBuilder, SqliteConnection};

use super::batch::in_few_lengths;
use super::change;

/// SQLite writes whole pages, so a change would save nothing on a state that fits into one.
const SMALL_BYTES: usize = 3000;
/// Stands for a state whose changes do not fit it. It is no JSON, so no cell takes it.
const BROKEN: &str = "its changes do not fit it";
/// A start applies them all, each at the cost of a copy of the state.
const MAX_CHANGES: usize = 500;
/// The changes may be this many times the size of their state. Writing it whole then adds little to their cost.
const MAX_CHANGED_STATES: usize = 4;

/// A cell's name and kind.
type Key = (String, String);

struct OnDisk {
    state: String,
    /// How many changes lead to it, and their bytes.
    changes: (usize, usize),
}

/// The states that this run has written.
#[derive(Default)]
pub(super) struct States(BTreeMap<Key, OnDisk>);

/// A state that has changed, and that change unless the state is written whole.
pub(super) type Write<'a> = (&'a Snapshot, Option<Vec<u8>>);

fn key(saved: &Snapshot) -> Key {
    (saved.cell.clone(), saved.kind.clone())
}

/// Every cell's state, without its attachments.
pub(super) async fn load(db: &mut SqliteConnection) -> sqlx::Result<Vec<Snapshot>> {
    let whole = sqlx::query_as("SELECT cell, kind, CAST(state AS BLOB) FROM cells");
    let whole: Vec<(String, String, Vec<u8>)> = whole.fetch_all(&mut *db).await?;
    let whole = whole
        .into_iter()
        .map(|(cell, kind, state)| ((cell, kind), Some(state)));
    let mut states: BTreeMap<_, _> = whole.collect();
    let changes = sqlx::query_as("SELECT cell, kind, change FROM state_changes ORDER BY rowid");
    let changes: Vec<(String, String, Vec<u8>)> = changes.fetch_all(db).await?;
    for (cell, kind, change) in changes {
        let state = states.entry((cell, kind)).or_default();
        *state = state.as_ref().and_then(|old| change::apply(old, &change));
    }
    let snapshot = |((cell, kind), state): (Key, Option<Vec<u8>>)| Snapshot {
        cell,
        kind,
        state: state
            .and_then(|it| String::from_utf8(it).ok())
            .unwrap_or_else(|| BROKEN.into()),
        attachments: Default::default(),
    };
    Ok(states.into_iter().map(snapshot).collect())
}

/// Writes every state whole, in place of its changes.
pub(super) async fn fold(db: &mut SqliteConnection) -> sqlx::Result<()> {
    let snapshots = load(db).await?;
    let whole: Vec<_> = snapshots.iter().map(|saved| (saved, None)).collect();
    States::default().write(&whole, db).await
}

impl States {
    pub(super) fn plan<'a>(&self, snapshots: &'a [Snapshot]) -> Vec<Write<'a>> {
        let write = |saved: &'a Snapshot| {
            let Some(OnDisk { state, changes }) = self.0.get(&key(saved)) else {
                return Some((saved, None));
            };
            let (old, new) = (state.as_bytes(), saved.state.as_bytes());
            (old != new).then(|| {
                let is_worth_it = new.len() > SMALL_BYTES && changes.0 < MAX_CHANGES;
                let change = is_worth_it.then(|| change::between(old, new));
                let most = MAX_CHANGED_STATES * new.len();
                (saved, change.filter(|it| changes.1 + it.len() < most))
            })
        };
        snapshots.iter().filter_map(write).collect()
    }

    pub(super) async fn write(
        &self,
        writes: &[Write<'_>],
        db: &mut SqliteConnection,
    ) -> sqlx::Result<()> {
        let (whole, changed): (Vec<_>, Vec<_>) =
            writes.iter().partition(|(_, change)| change.is_none());
        for (saved, _) in &whole {
            if self
                .0
                .get(&key(saved))
                .is_none_or(|known| known.changes.0 > 0)
            {
                let delete = sqlx::query("DELETE FROM state_changes WHERE cell = ? AND kind = ?");
                delete
                    .bind(&saved.cell)
                    .bind(&saved.kind)
                    .execute(&mut *db)
                    .await?;
            }
        }
        for (table, writes) in [("cells", whole), ("state_changes", changed)] {
            for writes in in_few_lengths(&writes) {
                let mut insert = QueryBuilder::new(format!("INSERT INTO {table} "));
                insert.push_values(writes, |mut values, (saved, change)| {
                    values.push_bind(&saved.cell).push_bind(&saved.kind);
                    match change {
                        Some(change) => values.push_bind(&change[..]),
                        None => values.push_bind(&saved.state),
                    };
                });
                if table == "cells" {
                    insert.push(" ON CONFLICT DO UPDATE SET state = excluded.state WHERE state <> excluded.state");
                }
                insert.build().execute(&mut *db).await?;
            }
        }
        Ok(())
    }

    pub(super) fn committed(&mut self, writes: Vec<Write>) {
        for (saved, change) in writes {
            let (count, bytes) = self.0.get(&key(saved)).map_or((0, 0), |it| it.changes);
            let changes = change.map_or((0, 0), |change| (count + 1, bytes + change.len()));
            let state = saved.state.clone();
            self.0.insert(key(saved), OnDisk { state, changes });
        }
    }
}
