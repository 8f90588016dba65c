//! The timers and searches that a cell waits for, as the caller sees them.

use std::ops::Range;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::Value;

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
