//! Arrivals under an id that an earlier item had.
//!
//! Such an arrival is a repeat, or it is a new item's whose measurement is a moment behind. Only that
//! measurement can tell. Without it the new item would pass unpacked, and lend its size to the next
//! item of that id.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::kernel::wait::Wait;

const MAX_REMEMBERED: usize = 64;
/// After this many items in the other order, a line is taken to have changed its ways.
const MOST_LEAD: i8 = 6;
/// An arrival is old once this many others have followed it.
const ARRIVALS_UNTIL_OLD: usize = 3;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct ReusedIds {
    /// Oldest first.
    unmatched: VecDeque<Unmatched>,
    waits_begun: u64,
    /// The ids of the last arrivals that were no repeats, newest first.
    latest: VecDeque<String>,
    /// By how many the items that arrived before their measurements have lately outnumbered the others.
    lead: i8,
}

/// An arrival that no measurement has matched.
#[derive(Debug, Clone, Serialize, Deserialize)]
struct Unmatched {
    id: String,
    /// The number of its wait. Once that has ended, its item may have passed the robot.
    wait: Option<u64>,
    /// Another item has arrived since.
    is_followed: bool,
    /// How many have since its wait ended.
    followers: usize,
}

/// What earlier arrivals say of an item that has just been measured.
pub(super) struct Earlier {
    pub(super) has_arrived: bool,
    /// A person has to look before the robot goes for it.
    pub(super) is_doubtful: bool,
}

impl ReusedIds {
    /// Whether items tend to arrive first, as when the camera is at the pick point.
    pub(super) fn arrivals_lead(&self) -> bool {
        self.lead > 0
    }

    /// Whether that is so sure that a measurement which stays alone cannot be of an item still to come.
    pub(super) fn arrivals_surely_lead(&self) -> bool {
        self.lead > 1
    }

    pub(super) fn count_order(&mut self, arrived_first: bool) {
        self.lead = (self.lead + if arrived_first { 1 } else { -1 }).clamp(-1, MOST_LEAD);
    }

    pub(super) fn last_arrival(&self) -> &str {
        self.latest.front().map_or("", |id| id)
    }

    /// Whether so many items have arrived since the one of this id that a repeat is unlikely.
    pub(super) fn is_old(&self, id: &str) -> bool {
        self.latest.len() == ARRIVALS_UNTIL_OLD && self.latest.iter().all(|latest| latest != id)
    }

    /// Notes an arrival that is surely a new item's.
    pub(super) fn arrived(&mut self, id: &str) {
        self.forget(id);
        self.note_latest(id);
        // By then a measurement under its id is likelier to be the next lap's than a late one.
        self.unmatched.retain_mut(|other| {
            other.is_followed = true;
            other.followers += usize::from(other.wait.is_none());
            other.followers < ARRIVALS_UNTIL_OLD
        });
    }

    fn note_latest(&mut self, id: &str) {
        self.latest.push_front(id.into());
        self.latest.truncate(ARRIVALS_UNTIL_OLD);
    }

    /// Notes one that may be a repeat.
    pub(super) fn arrived_again(&mut self, id: &str) {
        self.waits_begun += 1;
        // If it is none, the items before it have moved on.
        (self.unmatched.iter_mut()).for_each(|other| other.is_followed = true);
        self.remember(id, Some(self.waits_begun));
    }

    pub(super) fn passed_unmeasured(&mut self, id: &str) {
        self.remember(id, None);
    }

    fn remember(&mut self, id: &str, wait: Option<u64>) {
        self.forget(id);
        if self.unmatched.len() == MAX_REMEMBERED {
            self.unmatched.pop_front();
        }
        self.unmatched.push_back(Unmatched {
            id: id.into(),
            wait,
            is_followed: false,
            followers: 0,
        });
    }

    /// Says whether an arrival of this id was waiting for its measurement.
    pub(super) fn forget(&mut self, id: &str) -> bool {
        self.take(id).is_some_and(|it| it.wait.is_some())
    }

    fn take(&mut self, id: &str) -> Option<Unmatched> {
        let index = self.unmatched.iter().position(|it| it.id == id)?;
        self.unmatched.remove(index)
    }

    /// Takes a new item's measurement. `is_awaited` if its arrival is known to be no repeat.
    pub(super) fn measured(
        &mut self,
        id: &str,
        is_awaited: bool,
        others_are_ahead: bool,
    ) -> Earlier {
        let unmatched = self.take(id).filter(|_| !is_awaited);
        let is_waiting = unmatched.as_ref().is_some_and(|it| it.wait.is_some());
        // Items arrive in the order in which they are measured, so each of these speaks for a repeat.
        let is_doubtful = unmatched.is_some_and(|it| {
            !is_waiting || it.is_followed || others_are_ahead || !self.arrivals_lead()
        });
        if is_waiting {
            self.note_latest(id);
        }
        if is_awaited || is_waiting {
            self.count_order(true);
        }
        Earlier {
            has_arrived: is_awaited || is_waiting,
            is_doubtful,
        }
    }

    pub(super) fn waits(&self) -> impl Iterator<Item = Wait> {
        self.unmatched
            .iter()
            .filter_map(|it| it.wait)
            .map(Wait::ReusedId)
    }

    pub(super) fn expire(&mut self, number: u64) {
        for unmatched in &mut self.unmatched {
            unmatched.wait.take_if(|wait| *wait == number);
        }
    }

    pub(super) fn expire_all(&mut self) {
        self.unmatched.iter_mut().for_each(|it| it.wait = None);
    }
}
