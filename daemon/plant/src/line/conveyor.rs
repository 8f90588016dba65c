//! Keeps the conveyor running or stopped, with one command at a time.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::hold::Hold;
use crate::kernel::command::{Command, CommandIds, CommandStatus, Device, Pending, Progress};
use crate::kernel::effects::Emitter;
use crate::kernel::timeouts::Timeouts;

/// `out/conveyor`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Drive {
    #[serde(skip)]
    run: bool,
}

impl Command for Drive {
    const DEVICE: Device = Device::Conveyor;

    fn action(&self) -> &'static str {
        if self.run { "run" } else { "stop" }
    }

    fn safe_when_late(&self) -> bool {
        !self.run
    }
}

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
                self.distrust(out);
                *self = Self::Stopping(Pending::send(&Drive { run }, ids, timeouts, out));
            }
            _ => {}
        }
    }

    /// Forgets how it was left, so that it gets a new command.
    pub(super) fn distrust(&mut self, out: &mut Emitter) {
        if let Some(pending) = self.pending() {
            pending.record(CommandStatus::Superseded, out);
        }
        *self = Self::Unknown;
    }

    pub(super) fn progressed(&mut self, progress: Progress, hold: &mut Hold) {
        let stopping = matches!(self, Self::Stopping(_));
        match progress {
            Progress::Unchanged | Progress::Missed => {}
            Progress::Done => {
                *self = if stopping {
                    Self::Stopped
                } else {
                    Self::Running
                }
            }
            Progress::InDoubt(cause) => {
                *self = if stopping { Self::Stuck } else { Self::Unknown };
                hold.fault(cause);
            }
        }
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
