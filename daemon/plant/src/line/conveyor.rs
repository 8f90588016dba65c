//! Keeps the conveyor running or stopped, with one command at a time.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::command::{Command, CommandIds, CommandStatus, Device, Pending, Progress};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::Code;
use crate::kernel::timeouts::Timeouts;
use crate::kernel::wait::Wait;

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
    /// Its stop has timed out, and is sent until it is answered: the belt may be running with its link down.
    Silent(Pending),
    Stopped,
    Starting(Pending),
    /// It needs a new command, whichever way it should be.
    Unknown,
    /// It has failed to stop. Nothing more is sent until a person has acted.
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

    pub(super) fn timer(&self, timeouts: &Timeouts) -> Option<(Wait, f64)> {
        match self {
            Self::Silent(stop) => Some((stop.wait(), timeouts.conveyor)),
            _ => self.pending()?.timer(timeouts),
        }
    }

    /// Returns the cause of a fault, once it is published. A conveyor that `may_be_off` need not answer.
    pub(super) fn expire(
        &mut self,
        wait: &Wait,
        timeouts: &Timeouts,
        may_be_off: bool,
        out: &mut Emitter,
    ) -> Option<String> {
        let silence = self
            .pending()
            .filter(|it| it.wait() == *wait)?
            .silence(timeouts);
        match (&mut *self, silence) {
            (Self::Silent(stop), _) => {
                stop.send_again(timeouts, out);
                None
            }
            (Self::Stopping(stop), Some(what)) => {
                let cause = (!may_be_off).then(|| stop.report(Code::DeviceSilent, what, out));
                *self = Self::Silent(stop.clone());
                cause
            }
            _ => {
                let progress = self.pending_mut()?.expire(wait, timeouts, out);
                self.progressed(progress)
            }
        }
    }

    /// Returns the cause of a fault.
    pub(super) fn progressed(&mut self, progress: Progress) -> Option<String> {
        let stopping = !matches!(self, Self::Starting(_));
        match progress {
            Progress::Unchanged | Progress::Missed => {}
            Progress::Done if stopping => *self = Self::Stopped,
            Progress::Done => *self = Self::Running,
            Progress::InDoubt(cause) => {
                *self = if stopping { Self::Stuck } else { Self::Unknown };
                return Some(cause);
            }
        }
        None
    }

    /// Gives it a new command, which can time out anew, if its stop came to nothing.
    pub(super) fn try_again(&mut self, out: &mut Emitter) {
        if self.has_ignored_stop() {
            self.distrust(out);
        }
    }

    pub(super) fn has_ignored_stop(&self) -> bool {
        matches!(self, Self::Silent(_) | Self::Stuck)
    }

    pub(super) fn is_stopped(&self) -> bool {
        matches!(self, Self::Stopped)
    }

    pub(super) fn pending(&self) -> Option<&Pending> {
        match self {
            Self::Stopping(pending) | Self::Silent(pending) | Self::Starting(pending) => {
                Some(pending)
            }
            _ => None,
        }
    }

    pub(super) fn pending_mut(&mut self) -> Option<&mut Pending> {
        match self {
            Self::Stopping(pending) | Self::Silent(pending) | Self::Starting(pending) => {
                Some(pending)
            }
            _ => None,
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Stopping(_) => "stopping",
            Self::Stopped => "stopped",
            Self::Starting(_) => "starting",
            Self::Unknown | Self::Silent(_) | Self::Stuck => "unknown",
        }
    }
}
