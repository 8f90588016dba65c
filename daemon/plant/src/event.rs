//! Everything that can happen to a plant.

use std::collections::BTreeMap;

use jobs::JobKind;
use packers::Invalid;
use serde::{Deserialize, Serialize};

use crate::kernel::interruption::Interruption;
use crate::kernel::message::Message;
use crate::kernel::revision::Revision;
use crate::kernel::snapshot::Snapshot;
use crate::kernel::ticket::{Answer, Ticket};
use crate::settings::Settings;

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
            packers: JobKind::ALL
                .iter()
                .map(|kind| (kind.name().into(), kind.row().version))
                .collect(),
            revision: Revision::TODAY.0,
        }
    }

    /// A run has no cells once the daemon has taken its only one out of service.
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        match self.settings.cells.is_empty() {
            true => Ok(()),
            false => self.settings.validate(),
        }
    }
}

/// A whole plant between two events, from which a replay can begin.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checkpoint {
    /// What its run works under.
    pub start: Start,
    /// Every cell, served or not.
    pub cells: Vec<Snapshot>,
}
