//! Keeps the conveyor running or stopped, with one command at a time.

use serde::{Deserialize, Serialize};

use super::messages::Drive;
use crate::Timeouts;
use crate::kernel::command::{CommandIds, Pending, Progress};
use crate::kernel::effects::Emitter;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Conveyor {
    /// A new cell takes the conveyor as it finds it: packd starts nothing that it did not stop.
    #[default]
    Running,
    Stopping(Pending),
    Stopped,
    Starting(Pending),
    /// It needs a new command, whichever way it should be.
    Unknown,
    /// A stop came to nothing. Nothing more is sent until a person has acted.
    Stuck,
}

impl Conveyor {
    pub(super) fn steer(
        &mut self,
        run: bool,
        ids: &mut CommandIds,
        timeouts: &Timeouts,
        out: &mut Emitter,
    ) {
        match (&*self, run) {
            // A run waits for the stop before it, so that the two cannot change places on the way.
            (Self::Stopped | Self::Unknown, true) => {
                *self = Self::Starting(Pending::send(&Drive { run }, ids, timeouts, out));
            }
            (Self::Running | Self::Starting(_) | Self::Unknown, false) => {
                if let Self::Starting(run) = self {
                    run.record("superseded", out);
                }
                *self = Self::Stopping(Pending::send(&Drive { run }, ids, timeouts, out));
            }
            _ => {}
        }
    }

    /// Follows its command's progress, and returns the cause of a fault.
    pub(super) fn progressed(&mut self, progress: Progress) -> Option<String> {
        let stopping = matches!(self, Self::Stopping(_));
        match progress {
            Progress::Unchanged => {}
            Progress::Done => {
                *self = if stopping {
                    Self::Stopped
                } else {
                    Self::Running
                }
            }
            Progress::InDoubt(cause) => {
                *self = if stopping { Self::Stuck } else { Self::Unknown };
                return Some(cause);
            }
        }
        None
    }

    pub(super) fn try_again(&mut self) {
        if matches!(self, Self::Stuck) {
            *self = Self::Unknown;
        }
    }

    pub(super) fn is_stopped(&self) -> bool {
        matches!(self, Self::Stopped)
    }

    pub(super) fn pending(&self) -> Option<&Pending> {
        match self {
            Self::Stopping(pending) | Self::Starting(pending) => Some(pending),
            _ => None,
        }
    }

    pub(super) fn pending_mut(&mut self) -> Option<&mut Pending> {
        match self {
            Self::Stopping(pending) | Self::Starting(pending) => Some(pending),
            _ => None,
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Stopping(_) => "stopping",
            Self::Stopped => "stopped",
            Self::Starting(_) => "starting",
            Self::Unknown | Self::Stuck => "unknown",
        }
    }
}
