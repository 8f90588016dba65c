//! The result.

use common::request::Status;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Slot, clock};

/// A schedule, what it leaves out, and the air time that it leaves free.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// What is known about it.
    pub status: Status,
    /// Every airing, fixed ones too, in the order of `days` and then of time. Specials come last.
    pub slots: Vec<Slot>,
    /// The request's bulletins, which interrupt the slots.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bulletins: Vec<Slot>,
    /// One entry for each airing that has no place.
    pub unplaced: Vec<Unplaced>,
    /// Every stretch without a programme, in the same order as the slots.
    pub free: Vec<Stretch>,
    /// The sum of the free stretches that are too short to sell.
    pub wasted_minutes: u32,
    /// The sum of the unplaced airings.
    pub unplaced_minutes: u32,
    /// When re-planning: the airings that `previous` has at another time, fixed ones aside.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moved: Option<Vec<Moved>>,
    /// If the request has overflow days: those in use.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub opened: Option<Vec<String>>,
    /// For the paper's method: the share that gave this schedule.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub beta: Option<f64>,
    /// For a sweep: what each share gave.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sweep: Vec<Trial>,
    /// The units of work finished.
    pub effort: u64,
}

/// An airing that has no place.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Unplaced {
    /// The programme.
    pub name: String,
    /// How long it runs.
    pub minutes: u32,
    /// Why it does not air, in plain words.
    pub reason: String,
}

/// Air time without a programme.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Stretch {
    /// As the request's `days` spells it.
    pub day: String,
    /// As `HH:MM`; past `24:00` for the night.
    pub start: String,
    /// How long it lasts.
    pub minutes: u32,
    /// Whether it is at least `min_free` long. If not, it is wasted.
    pub sellable: bool,
}

/// An airing whose day or start has changed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Moved {
    /// The programme.
    pub name: String,
    /// Its day now.
    pub day: String,
    /// Its start now.
    pub start: String,
    /// How long it runs now.
    pub minutes: u32,
    /// Its day in `previous`.
    pub from_day: String,
    /// Its start in `previous`.
    pub from_start: String,
}

/// What the paper's method gives with one share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Trial {
    /// The share of the minutes placed back and forth.
    pub beta: f64,
    /// The minutes that do not air.
    pub unplaced_minutes: u32,
    /// The minutes in stretches too short to sell.
    pub wasted_minutes: u32,
    /// The number of free stretches.
    pub free_stretches: u32,
}

impl Stretch {
    /// The minutes from its day's midnight to its start, if `start` is a time.
    pub fn start_minute(&self) -> Option<u32> {
        clock::parse(&self.start)
    }
}
