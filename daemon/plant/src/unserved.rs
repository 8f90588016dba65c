//! The stored state of the cells that are not being served, and their way back into service.
//!
//! A cell that the settings drop keeps its state, in case it returns. A cell that appears while
//! another is left with unfinished work may be the same line under a new name.

use std::collections::{BTreeMap, BTreeSet};

use packers::Invalid;
use serde_json::Value;

use crate::cells::fish::FishCell;
use crate::cells::jobs::JobCell;
use crate::cells::pallet::PalletCell;
use crate::event::Start;
use crate::kernel::cell::{Cell, StoredCell};
use crate::kernel::effects::Emitter;
use crate::kernel::interruption::Interruption;
use crate::kernel::revision::Revision;
use crate::kernel::snapshot::Snapshot;
use crate::settings::{CellSettings, Settings};

/// Marks the stored state of a cell that a run has left out. Serving the cell drops it.
const ABSENT: &str = "absent";

/// A cell's name and kind.
type Key = (String, String);

#[derive(Default)]
pub(crate) struct Unserved {
    cells: BTreeMap<Key, Snapshot>,
    changed: BTreeSet<Key>,
}

fn key(name: &str, kind: &str) -> Key {
    (name.into(), kind.into())
}

fn is_absent(saved: &Snapshot) -> bool {
    serde_json::from_str::<Value>(&saved.state).is_ok_and(|state| state[ABSENT] == true)
}

fn read<C: StoredCell>(
    saved: Option<Snapshot>,
    settings: &C::Settings,
    revision: Revision,
) -> Result<C, Invalid> {
    let (mut cell, attachments) = match saved {
        None => Default::default(),
        Some(Snapshot {
            cell,
            state,
            attachments,
            ..
        }) => {
            let unreadable = |why| {
                Invalid::new(
                    format!("cells.{cell}"),
                    format!("its stored state cannot be read: {why}"),
                )
            };
            (
                serde_json::from_str::<C>(&state).map_err(unreadable)?,
                attachments,
            )
        }
    };
    cell.prepare(settings, revision, attachments);
    Ok(cell)
}

impl Unserved {
    pub(crate) fn new(snapshots: Vec<Snapshot>) -> Self {
        let mut unserved = Self::default();
        snapshots.into_iter().for_each(|saved| unserved.put(saved));
        unserved
    }

    pub(crate) fn put(&mut self, saved: Snapshot) {
        self.cells.insert(key(&saved.cell, &saved.kind), saved);
    }

    pub(crate) fn snapshots(&self) -> impl Iterator<Item = &Snapshot> {
        self.cells.values()
    }

    pub(crate) fn take_changes(&mut self) -> Vec<Snapshot> {
        let changed = std::mem::take(&mut self.changed);
        changed
            .iter()
            .filter_map(|key| self.cells.get(key))
            .cloned()
            .collect()
    }

    /// The cells of these settings that the last run did not serve.
    pub(crate) fn newcomers(&self, settings: &Settings) -> Vec<Key> {
        let keys = settings
            .cells
            .iter()
            .map(|(name, cell)| key(name, cell.kind()));
        keys.filter(|key| self.cells.get(key).is_none_or(is_absent))
            .collect()
    }

    /// Takes a cell out just as it was stored.
    pub(crate) fn load(
        &mut self,
        name: &str,
        settings: &CellSettings,
        revision: Revision,
    ) -> Result<Box<dyn Cell>, Invalid> {
        let saved = self.cells.remove(&key(name, settings.kind()));
        Ok(match settings {
            CellSettings::Fish(own) => Box::new(read::<FishCell>(saved, own, revision)?),
            CellSettings::Pallet(own) => Box::new(read::<PalletCell>(saved, own, revision)?),
            CellSettings::Jobs(own) => Box::new(read::<JobCell>(saved, own, revision)?),
        })
    }

    /// Takes the emitter's cell out for a new run.
    pub(crate) fn begin_run(
        &mut self,
        settings: &CellSettings,
        start: &Start,
        newcomers: &[Key],
        out: &mut Emitter,
    ) -> Result<Box<dyn Cell>, Invalid> {
        let key = key(out.cell, settings.kind());
        Ok(match settings {
            CellSettings::Fish(own) => {
                Box::new(self.begin::<FishCell>(key, own, start, newcomers, out)?)
            }
            CellSettings::Pallet(own) => {
                Box::new(self.begin::<PalletCell>(key, own, start, newcomers, out)?)
            }
            CellSettings::Jobs(own) => {
                Box::new(self.begin::<JobCell>(key, own, start, newcomers, out)?)
            }
        })
    }

    fn begin<C: StoredCell>(
        &mut self,
        key: Key,
        settings: &C::Settings,
        start: &Start,
        newcomers: &[Key],
        out: &mut Emitter,
    ) -> Result<C, Invalid> {
        let saved = self.cells.remove(&key);
        let is_new = newcomers.contains(&key) && out.revision.follows_changed_settings();
        let returns = is_new && saved.is_some();
        let mut cell = read::<C>(saved, settings, out.revision)?;
        if is_new {
            let is_only_new = newcomers.iter().filter(|(_, kind)| *kind == key.1).count() == 1;
            self.follow_dropped_cells(
                &mut cell,
                &key.1,
                settings,
                &start.settings,
                is_only_new,
                out,
            );
        }
        cell.begin_run(&start.id_prefix, out);
        if returns {
            cell.interrupted(&Interruption::Away { seconds: None }, out);
        }
        Ok(cell)
    }

    /// Holds a new cell if dropped ones left work unfinished. One cell in the place of one takes that over.
    fn follow_dropped_cells<C: StoredCell>(
        &mut self,
        cell: &mut C,
        kind: &str,
        own: &C::Settings,
        all: &Settings,
        is_only_new: bool,
        out: &mut Emitter,
    ) {
        let is_dropped = |saved: &&Snapshot| {
            saved.kind == kind
                && all
                    .cells
                    .get(&saved.cell)
                    .is_none_or(|listed| listed.kind() != kind)
        };
        let with_work = |saved: &Snapshot| {
            let old = read::<C>(Some(saved.clone()), own, out.revision).ok()?;
            Some((saved.cell.clone(), old.unfinished()?, is_absent(saved), old))
        };
        let mut dropped: Vec<_> = self
            .snapshots()
            .filter(is_dropped)
            .filter_map(with_work)
            .collect();
        dropped.sort_by_key(|&(_, _, long_ago, _)| long_ago);
        let is_only_dropped = dropped
            .iter()
            .filter(|(_, _, long_ago, _)| !long_ago)
            .count()
            == 1;
        let Some((name, work, _, old)) = dropped.first_mut() else {
            return;
        };
        let left = format!("the settings no longer have the cell `{name}`, which has {work}");
        if is_only_new && is_only_dropped && cell.take_over(old, out) {
            self.put(Snapshot::new(name, kind, old.save()));
            let cause = format!(
                "{left}; this cell carries that on as if renamed, or else `abandon_container` ends it"
            );
            cell.hold_for(cause, true, out);
        } else {
            cell.hold_for(
                format!("{left}; if this is the same line, give it its old name back"),
                false,
                out,
            );
        }
    }

    /// Marks the cells that the run which has just started leaves out.
    pub(crate) fn note_absences(&mut self, revision: Revision) {
        for (key, saved) in self
            .cells
            .iter_mut()
            .filter(|_| revision.follows_changed_settings())
        {
            if let Ok(Value::Object(mut state)) = serde_json::from_str(&saved.state)
                && state.insert(ABSENT.into(), true.into()).is_none()
            {
                saved.state = Value::from(state).to_string();
                self.changed.insert(key.clone());
            }
        }
    }
}
