//! The request.

use std::ops::Range;

use common::request::one;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use super::clock;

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
    /// Among weekdays, a date is a special that takes the place of what else is on.
    #[serde(default)]
    pub fixed: Vec<Slot>,
    /// Programmes that interrupt whatever is on, which then resumes.
    #[serde(default)]
    pub bulletins: Vec<Slot>,
    /// The programmes to place.
    #[serde(default)]
    pub programmes: Vec<Programme>,
    /// Movable programmes start at multiples of this many minutes after midnight.
    #[serde(default = "one::<u32>")]
    pub align: u32,
    /// When the presenters can be on the air, and for how long.
    #[serde(default)]
    pub presenters: Vec<Presenter>,
    /// In a day of 24 hours, a programme whose `latest` is past `close` may run into the next day.
    #[serde(default)]
    pub continuous: bool,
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
    /// `same_time`, `days_apart`, `after` and `per_day` hold for all movable airings of one name.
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
    /// Every airing starts at one time of day.
    #[serde(default, skip_serializing_if = "is_default")]
    pub same_time: bool,
    /// The least days between its airings, counted along `days`.
    #[serde(default, skip_serializing_if = "is_default")]
    pub days_apart: u32,
    /// It airs only once the first airing of this programme has ended.
    #[serde(skip_serializing_if = "is_default")]
    pub after: Option<String>,
    /// The most airings of its name in a day, fixed ones too.
    #[serde(default = "one::<u32>", skip_serializing_if = "is_one")]
    pub per_day: u32,
    /// It starts at multiples of this many minutes, and of the request's `align`.
    #[serde(default = "one::<u32>", skip_serializing_if = "is_one")]
    pub align: u32,
    /// Who presents it: a name, or a list of names.
    #[serde(
        default,
        deserialize_with = "names",
        skip_serializing_if = "is_default"
    )]
    #[schemars(extend("type" = ["string", "array"]))]
    pub presenter: Vec<String>,
}

/// Someone whose days, hours and daily limit hold for each movable programme that they present.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Presenter {
    /// As programmes give it in `presenter`.
    pub name: String,
    /// The weekdays or dates on which they work; any if not given.
    pub days: Option<Vec<String>>,
    /// Their earliest start, as `HH:MM`.
    pub earliest: Option<String>,
    /// Their latest end, as `HH:MM`.
    pub latest: Option<String>,
    /// The most minutes on the air in a day.
    pub max_minutes: Option<u32>,
    /// Their fixed programmes, which count towards that limit.
    #[serde(default)]
    pub fixed: Vec<Presented>,
}

/// A fixed programme of one presenter.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Presented {
    /// The programme.
    pub name: String,
    /// The weekday or date on which they present it; each of its days if not given.
    pub day: Option<String>,
}

/// One airing of a programme.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Slot {
    /// The programme.
    pub name: String,
    /// A weekday name, an ISO date, or a rule such as `1st and 3rd Tue` or `Tue every 2 weeks from 2027-01-05`.
    pub day: String,
    /// As `HH:MM`; past `24:00` for the night.
    pub start: String,
    /// How long it runs.
    pub minutes: u32,
}

fn half_an_hour() -> u32 {
    30
}

// A programme that uses none of the later fields is written as it always was.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

fn is_one(value: &u32) -> bool {
    *value == 1
}

fn names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "must be a name, or a list of names")]
    enum Names {
        One(String),
        Several(Vec<String>),
    }
    Ok(match Names::deserialize(deserializer)? {
        Names::One(name) => vec![name],
        Names::Several(names) => names,
    })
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
