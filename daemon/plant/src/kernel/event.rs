//! Everything that can happen to a plant.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{Message, Settings};

/// An input and when it happened.
#[derive(Debug, Clone)]
pub struct Event {
    /// Wall-clock milliseconds since 1970. For records and the playout: no time-out depends on it.
    pub at: i64,
    /// What happened.
    pub input: Input,
}

/// The kinds of event.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Input {
    /// The daemon started.
    Start(Start),
    /// The broker accepted the subscriptions, so unfinished commands go out again.
    Connected,
    /// A message from the broker.
    Message(Message),
    /// One of [`Plant::timers`](crate::Plant::timers) ran out.
    Timer(Ticket),
    /// One of [`Plant::searches`](crate::Plant::searches) finished.
    Answer(Answer),
}

/// What a run of the daemon works under.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Start {
    /// The daemon's name.
    #[serde(default)]
    pub node: String,
    /// Begins every command id of this run. It must never have been used before.
    pub id_prefix: String,
    /// The cells and their settings.
    pub settings: Settings,
    /// The version of each packer, which tells replay whether it can recompute an answer.
    pub packers: BTreeMap<String, u32>,
}

impl Start {
    /// A run of today's packers.
    pub fn new(node: String, id_prefix: String, settings: Settings) -> Self {
        Self {
            node,
            id_prefix,
            settings,
            packers: crate::kernel::search::packer_versions(),
        }
    }
}

/// Names one timer or search of one cell. A key is never used for a second one.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Ticket {
    /// The cell that waits.
    pub cell: String,
    /// What it waits for.
    pub key: String,
}

/// A wait that runs from when the plant first lists it, and is void once it is no longer listed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timer {
    /// What to hand back as [`Input::Timer`].
    pub ticket: Ticket,
    /// How long to wait.
    pub after: Duration,
}

/// A wait that lasts while the wall clock stays in a range, whichever way it leaves it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alarm {
    /// What to hand back as [`Input::Timer`].
    pub ticket: Ticket,
    /// Milliseconds since 1970.
    pub quiet: Range<i64>,
}

/// The end of a search.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Answer {
    /// The search that ended.
    #[serde(flatten)]
    pub ticket: Ticket,
    /// The units of work finished. The same effort gives the same result again.
    pub effort: u64,
    /// What the packer found, unless it failed.
    #[serde(default, skip_serializing_if = "Value::is_null")]
    pub result: Value,
    /// Why the packer failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// Whether the request was at fault, and not the packer.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub invalid: bool,
}

impl Answer {
    pub(crate) fn found(ticket: Ticket, effort: u64, result: Value) -> Self {
        Self {
            ticket,
            effort,
            result,
            error: None,
            invalid: false,
        }
    }

    /// A search that gave no result.
    pub fn failed(ticket: Ticket, cause: String) -> Self {
        Self {
            ticket,
            effort: 0,
            result: Value::Null,
            error: Some(cause),
            invalid: false,
        }
    }
}
