//! Everything that can happen to a plant.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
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
    /// The plant went unwatched, so each cell that has work holds until a person has looked. It
    /// comes before the messages that were queued meanwhile.
    Interrupted(Interruption),
}

/// Why the cells cannot simply carry on.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "cause", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Interruption {
    /// The daemon heard nothing for a long time.
    Away {
        /// How long, if that is known.
        seconds: Option<u64>,
    },
    /// The stored state is a copy, and the plant may have worked on since it was made.
    Restored,
    /// Another daemon served this one cell last.
    TakenOver {
        /// The cell.
        cell: String,
        /// That daemon's name.
        from: String,
    },
}

impl Interruption {
    /// Whether things may have been moved that the stored state does not know of.
    pub(crate) fn outdates_records(&self) -> bool {
        !matches!(self, Self::Away { .. })
    }
}

impl Display for Interruption {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Away {
                seconds: Some(seconds),
            } => write!(f, "packd was away for {seconds} s"),
            Self::Away { seconds: None } => write!(f, "packd was away for an unknown time"),
            Self::Restored => write!(
                f,
                "the database is a restored copy, so more may have been packed than it knows"
            ),
            Self::TakenOver { from, .. } => write!(
                f,
                "the daemon `{from}` served this cell last, and left its work unfinished"
            ),
        }
    }
}

/// Which rules the cells follow. A log is replayed under those that it was recorded with.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Revision(pub(crate) u32);

impl Revision {
    /// Release 0.1.0 is revision 0.
    const TODAY: Self = Self(1);

    /// Else the caller marks every repeat.
    pub(crate) fn judges_repeats(self) -> bool {
        self.0 >= 1
    }

    /// Else a command that was given up is forgotten.
    pub(crate) fn expects_late_commands(self) -> bool {
        self.0 >= 1
    }

    /// Else a retry keeps its pose, a dropped bay stays in use, and a renamed cell starts afresh.
    pub(crate) fn follows_changed_settings(self) -> bool {
        self.0 >= 1
    }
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
    /// Rises whenever the cells may answer the same events differently. They follow the rules of
    /// this revision, so an old log replays as it was recorded.
    #[serde(default)]
    pub revision: u32,
}

impl Start {
    /// A run of today's packers.
    pub fn new(node: String, id_prefix: String, settings: Settings) -> Self {
        Self {
            node,
            id_prefix,
            settings,
            packers: crate::kernel::search::packer_versions(),
            revision: Revision::TODAY.0,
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
