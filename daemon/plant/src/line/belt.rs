//! The items between the camera and the pick point.

use std::collections::VecDeque;
use std::ops::Not;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::repeats::Fingerprint;

/// How many finished items are remembered, so that a repeated event about one is harmless.
const GONE_REMEMBERED: usize = 128;
/// An item that this many later ones have passed is probably not coming, so no space is kept for it.
const OVERTAKES_UNTIL_DOUBTED: u32 = 3;
/// An item that this many later ones have passed is written off.
const OVERTAKES_UNTIL_MISSING: u32 = 1000;

/// The ticks after which an item has waited long.
const LONG_WAIT: u32 = 2;

/// The conveyor's word about an item.
pub(crate) struct Movement {
    pub(crate) event: BeltEvent,
    pub(crate) id: String,
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum BeltEvent {
    Arrived,
    Lost,
}

/// Where an item that was not placed stands in the records.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ItemStatus {
    Waiting,
    Lost,
    Missing,
    Unmeasured,
    Rejected,
    NotPlaced,
    Missed,
    /// A later measurement has its id.
    Replaced,
    /// A person cleared the belt, or started it again after an interruption.
    Cleared,
}

impl ItemStatus {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Waiting => "waiting",
            Self::Lost => "lost",
            Self::Missing => "missing",
            Self::Unmeasured => "unmeasured",
            Self::Rejected => "rejected",
            Self::NotPlaced => "not_placed",
            Self::Missed => "missed",
            Self::Replaced => "replaced",
            Self::Cleared => "cleared",
        }
    }
}

/// A measured item. `number` is unique in its cell, which `id` need not be.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Measured<Item> {
    pub(super) number: u64,
    pub(super) id: String,
    #[serde(flatten)]
    pub(super) item: Item,
    overtaken: u32,
    /// The ticks for which the line has waited for it.
    #[serde(default, skip_serializing_if = "is_zero")]
    waited: u32,
    /// It looks just like an item that left some time ago, so it may only be a late repeat. Or its id
    /// may since have been given to another.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(super) doubtful: bool,
    /// Its arrival did not come with its measurement, on a line where arrivals do.
    #[serde(default, skip_serializing_if = "Not::not")]
    pub(super) is_alone: bool,
    /// The message that reported it ready, if that had an id.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) arrival: Option<Fingerprint>,
}

fn is_zero(count: &u32) -> bool {
    *count == 0
}

impl<Item: Serialize> Measured<Item> {
    pub(super) fn new(number: u64, id: String, item: Item) -> Self {
        Self {
            number,
            id,
            item,
            overtaken: 0,
            waited: 0,
            doubtful: false,
            is_alone: false,
            arrival: None,
        }
    }

    pub(super) fn fingerprint(&self) -> Fingerprint {
        Fingerprint::of(&(&self.id, &self.item))
    }
}

/// An item that arrived before its measurement.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Unmeasured {
    pub(super) number: u64,
    pub(super) id: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Belt<Item> {
    seen: u64,
    coming: VecDeque<Measured<Item>>,
    #[serde(rename = "strays")]
    unmeasured: Vec<Unmeasured>,
    gone: VecDeque<String>,
    /// Written off for their long wait alone. They come after all if the belt only stood still.
    #[serde(default = "VecDeque::new", skip_serializing_if = "VecDeque::is_empty")]
    overdue: VecDeque<Measured<Item>>,
    /// The number of the latest item that had the id of an earlier one.
    #[serde(default)]
    id_reused_at: u64,
}

impl<Item> Default for Belt<Item> {
    fn default() -> Self {
        Self {
            seen: 0,
            coming: VecDeque::new(),
            unmeasured: Vec::new(),
            gone: VecDeque::new(),
            overdue: VecDeque::new(),
            id_reused_at: 0,
        }
    }
}

impl<Item> Belt<Item> {
    /// The number of the latest item.
    pub(super) fn seen(&self) -> u64 {
        self.seen
    }

    pub(super) fn next_number(&mut self) -> u64 {
        self.seen += 1;
        self.seen
    }

    pub(super) fn len(&self) -> usize {
        self.coming.len() + self.unmeasured.len()
    }

    pub(super) fn coming(&self) -> impl Iterator<Item = &Measured<Item>> {
        self.coming.iter()
    }

    pub(super) fn push(&mut self, item: Measured<Item>) {
        debug_assert!(
            self.coming
                .back()
                .is_none_or(|last| last.number < item.number)
        );
        self.coming.push_back(item);
    }

    /// Takes an item off the belt. Release 0.1.0 kept two with one id, and then it is the first
    /// that is still expected.
    pub(super) fn take(&mut self, id: &str) -> Option<Measured<Item>> {
        let index = self
            .coming
            .iter()
            .position(|item| item.id == id && item.overtaken == 0);
        let index = index.or_else(|| self.coming.iter().rposition(|item| item.id == id))?;
        self.coming.remove(index)
    }

    /// Notes an id that is about to be given to a new item.
    pub(super) fn note_id(&mut self, id: &str) {
        if self.gone_since(id).is_some() {
            self.id_reused_at = self.seen + 1;
        }
        self.forget_overdue(id);
    }

    /// An arrival under the id of an item that left long ago may be from a count that has begun again,
    /// and its measurement may be late. That count will reach the ids of the items that have long waited.
    pub(super) fn note_old_arrival(&mut self, id: &str, is_held: bool) {
        if self.gone_since(id) >= Some(OVERTAKES_UNTIL_DOUBTED as usize) {
            for item in self.coming.iter_mut().chain(&mut self.overdue) {
                item.doubtful |= is_held || item.waited >= LONG_WAIT;
            }
        }
    }

    /// Notes that the items have been on the belt through a stop, in which ticks are not counted.
    pub(super) fn note_stop(&mut self) {
        for item in &mut self.coming {
            item.waited = item.waited.max(LONG_WAIT);
        }
    }

    pub(super) fn note_alone(&mut self, number: u64) {
        let item = self.coming.iter_mut().find(|item| item.number == number);
        item.into_iter().for_each(|item| item.is_alone = true);
    }

    /// Takes the item of this id if it never came, and the camera has since begun its count again or
    /// `arrivals_lead`. An arrival under that id is then of another item.
    pub(super) fn take_outdated(
        &mut self,
        id: &str,
        arrivals_lead: bool,
    ) -> Option<Measured<Item>> {
        let is_outdated = |item: &Measured<Item>| {
            let is_passed = item.overtaken >= OVERTAKES_UNTIL_DOUBTED;
            (is_passed && item.number < self.id_reused_at)
                || (arrivals_lead && (is_passed || item.is_alone || item.doubtful))
        };
        let index = self
            .coming()
            .position(|item| item.id == id && is_outdated(item))?;
        self.coming.remove(index)
    }

    /// Notes that item `number` got ahead of all measured before it, and returns those written off.
    /// If it `is_doubtful`, so are they: their arrivals too may have been taken for repeats.
    pub(super) fn overtake(&mut self, number: u64, is_doubtful: bool) -> Vec<Measured<Item>> {
        // The belt has moved, so they were not waiting on it.
        self.overdue.clear();
        for item in self
            .coming
            .iter_mut()
            .take_while(|item| item.number < number)
        {
            item.overtaken += 1;
            item.doubtful |= is_doubtful;
        }
        self.take_first(|item| item.overtaken >= OVERTAKES_UNTIL_MISSING)
    }

    /// Counts a tick of waiting, and returns the items that have had more than `ticks`.
    pub(super) fn age(&mut self, ticks: u32) -> Vec<Measured<Item>> {
        self.coming
            .iter_mut()
            .for_each(|item| item.waited = item.waited.saturating_add(1));
        self.take_first(|item| item.waited > ticks)
    }

    /// Remembers at most `most` items that have been written off by [`Belt::age`].
    pub(super) fn keep_overdue(&mut self, items: Vec<Measured<Item>>, most: usize) {
        self.overdue.extend(items);
        self.overdue
            .drain(..self.overdue.len().saturating_sub(most));
    }

    /// Says whether it had one of this id.
    pub(super) fn forget_overdue(&mut self, id: &str) -> bool {
        let index = self.overdue.iter().position(|item| item.id == id);
        index.and_then(|index| self.overdue.remove(index)).is_some()
    }

    /// Puts the overdue item of this id back, with those behind it, and returns their numbers.
    pub(super) fn revive(&mut self, id: &str) -> Vec<u64> {
        let index = self.overdue.iter().position(|item| item.id == id);
        let revived = self.overdue.split_off(index.unwrap_or(self.overdue.len()));
        let numbers = revived.iter().map(|item| item.number).collect();
        for item in revived.into_iter().rev() {
            self.coming.push_front(Measured { waited: 0, ..item });
        }
        numbers
    }

    /// Takes every item that has not arrived.
    pub(super) fn clear(&mut self) -> Vec<Measured<Item>> {
        self.overdue.clear();
        self.coming.drain(..).collect()
    }

    fn take_first(&mut self, taken: impl Fn(&Measured<Item>) -> bool) -> Vec<Measured<Item>> {
        let count = self.coming.iter().take_while(|item| taken(item)).count();
        self.coming.drain(..count).collect()
    }

    /// The items that are likely to come, in order.
    pub(super) fn expected(&self) -> impl Iterator<Item = &Measured<Item>> {
        self.coming()
            .filter(|item| item.overtaken < OVERTAKES_UNTIL_DOUBTED)
    }

    /// Those that no later item has passed.
    pub(super) fn in_order(&self) -> impl Iterator<Item = &Measured<Item>> {
        self.coming().filter(|item| item.overtaken == 0)
    }

    pub(super) fn push_unmeasured(&mut self, id: &str) {
        let number = self.next_number();
        self.unmeasured.push(Unmeasured {
            number,
            id: id.into(),
        });
    }

    pub(super) fn unmeasured(&self) -> &[Unmeasured] {
        &self.unmeasured
    }

    pub(super) fn take_unmeasured(
        &mut self,
        taken: impl Fn(&Unmeasured) -> bool,
    ) -> Option<Unmeasured> {
        self.unmeasured.extract_if(.., |item| taken(item)).next()
    }

    pub(super) fn remember_gone(&mut self, id: String) {
        self.gone.push_front(id);
        self.gone.truncate(GONE_REMEMBERED);
    }

    pub(super) fn forget_gone(&mut self, id: &str) {
        self.gone.retain(|gone| gone != id);
    }

    /// Whether the item `earlier` left just before the one of this id.
    pub(super) fn left_after(&self, id: &str, earlier: &str) -> bool {
        let before = self
            .gone_since(id)
            .and_then(|since| self.gone.get(since + 1));
        before.is_some_and(|before| before == earlier)
    }

    /// How many items have left since the one with this id, if it is remembered.
    pub(super) fn gone_since(&self, id: &str) -> Option<usize> {
        self.gone.iter().position(|gone| gone == id)
    }
}
