//! The request.

use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::clock;
use crate::number::one;

/// A station's days and hours, and the programmes to air in them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    /// Weekday names, or ISO dates.
    pub days: Vec<String>,
    /// When each day begins, as `HH:MM`.
    pub open: String,
    /// When each day ends, as `HH:MM`; past `24:00` for the night.
    pub close: String,
    /// The shortest free stretch that can be sold, in minutes. A shorter one is wasted.
    #[serde(default = "half_an_hour")]
    pub min_free: u32,
    /// The programmes that keep their times. Among dates, a weekday stands for each such date.
    #[serde(default)]
    pub fixed: Vec<Slot>,
    /// The programmes to place.
    #[serde(default)]
    pub programmes: Vec<Programme>,
    /// Those of `days` that stay off the air unless a programme needs them.
    #[serde(default)]
    pub overflow: Vec<String>,
    /// For the paper's method: the share of the minutes placed back and forth; 0.6 if not given.
    pub beta: Option<f64>,
    /// For the paper's method: also try every `beta` in steps of 0.05, and keep the best.
    #[serde(default)]
    pub sweep: bool,
    /// The slots of the schedule to change as little as possible.
    #[serde(default)]
    pub previous: Vec<Slot>,
}

/// A programme that may air at any time its days and hours allow.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Programme {
    /// It never shares a day with another programme of this name.
    pub name: String,
    /// How long it runs.
    pub minutes: u32,
    /// How many times it airs.
    #[serde(default = "one::<u32>")]
    pub count: u32,
    /// The weekdays or dates on which it may air; any if not given.
    pub days: Option<Vec<String>>,
    /// Its earliest start, as `HH:MM`.
    pub earliest: Option<String>,
    /// Its latest end, as `HH:MM`.
    pub latest: Option<String>,
    /// It gives way to programmes with a higher number, and never to those with a lower.
    #[serde(default)]
    pub priority: i32,
}

/// One airing of a programme.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Slot {
    /// The programme.
    pub name: String,
    /// A weekday name or an ISO date.
    pub day: String,
    /// As `HH:MM`; past `24:00` for the night.
    pub start: String,
    /// How long it runs.
    pub minutes: u32,
}

fn half_an_hour() -> u32 {
    30
}

impl Problem {
    /// From `open` to `close`, in minutes after midnight, if both are times.
    pub fn hours(&self) -> Option<Range<u32>> {
        Some(clock::parse(&self.open)?..clock::parse(&self.close)?)
    }
}

impl Slot {
    /// The minutes from its day's midnight to its start, if `start` is a time.
    pub fn start_minute(&self) -> Option<u32> {
        clock::parse(&self.start)
    }
}
