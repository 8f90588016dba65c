//! One command from its first sending to its end.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Command, CommandIds, CommandStatus, Device, Reply, Status};
use crate::kernel::effects::{Delivery, Emitter, to_json};
use crate::kernel::record::Record;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::timeouts::Timeouts;
use crate::kernel::wait::Wait;

/// A command that is not known to be done.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Pending {
    id: String,
    device: Device,
    /// Kept as text so that it is sent again byte for byte, by any later version too.
    payload: String,
    safe_when_late: bool,
    stage: Stage,
    sends: u32,
    /// Time-outs in this stage.
    silences: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Stage {
    Sent,
    Acknowledged,
    Failed,
    TimedOut,
    /// It timed out and a person says that it was not done. The device may still get it, so it is
    /// tried again under the same id.
    Denied,
}

impl Stage {
    fn status(self) -> CommandStatus {
        match self {
            Self::Sent => CommandStatus::Sent,
            Self::Acknowledged => CommandStatus::Acknowledged,
            Self::Failed => CommandStatus::Failed,
            Self::TimedOut => CommandStatus::TimedOut,
            Self::Denied => CommandStatus::ConfirmedNotDone,
        }
    }
}

/// What a reply or a time-out means for the cell.
pub(crate) enum Progress {
    Unchanged,
    Done,
    /// The robot never held the item.
    Missed,
    /// Nobody knows whether it was done. The cause has been published.
    InDoubt(String),
}

/// A command that packd still wants done.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenCommand {
    /// The last level of its topic.
    pub device: &'static str,
    /// Its `id`.
    pub id: String,
    /// JSON text, as it was published.
    pub payload: String,
    /// Whether the device has said `ack` since it was last asked.
    pub acknowledged: bool,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Payload<'a, C> {
    /// Never used for another command. A device does each once.
    id: &'a str,
    action: &'static str,
    #[serde(flatten)]
    fields: &'a C,
}

impl Pending {
    pub(crate) fn send<C: Command>(
        command: &C,
        ids: &mut CommandIds,
        timeouts: &Timeouts,
        out: &mut Emitter,
    ) -> Self {
        let (id, action) = (ids.issue(), command.action());
        let payload = to_json(&Payload {
            id: &id,
            action,
            fields: command,
        });
        out.record(Record::Command {
            id: id.clone(),
            device: C::DEVICE.name().into(),
            action,
            payload: payload.clone(),
        });
        let pending = Self {
            id,
            device: C::DEVICE,
            payload,
            safe_when_late: command.safe_when_late(),
            stage: Stage::Sent,
            sends: 1,
            silences: 0,
        };
        pending.publish(timeouts, out);
        pending
    }

    pub(crate) fn id(&self) -> &str {
        &self.id
    }

    pub(crate) fn device(&self) -> Device {
        self.device
    }

    /// JSON text, as it was published.
    pub(crate) fn payload(&self) -> &str {
        &self.payload
    }

    pub(crate) fn is_acknowledged(&self) -> bool {
        self.stage == Stage::Acknowledged
    }

    pub(crate) fn is_under_way(&self) -> bool {
        matches!(self.stage, Stage::Sent | Stage::Acknowledged)
    }

    pub(crate) fn open(&self) -> Option<OpenCommand> {
        self.is_under_way().then(|| OpenCommand {
            device: self.device.name(),
            id: self.id.clone(),
            payload: self.payload.clone(),
            acknowledged: self.is_acknowledged(),
        })
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.stage == Stage::Failed
    }

    pub(crate) fn is_denied(&self) -> bool {
        self.stage == Stage::Denied
    }

    pub(crate) fn in_doubt(&self) -> bool {
        matches!(self.stage, Stage::Failed | Stage::TimedOut)
    }

    /// The wait for the device's next word.
    pub(crate) fn wait(&self) -> Wait {
        Wait::Reply {
            command: self.id.clone(),
            status: self.stage.status(),
            sends: self.sends,
        }
    }

    /// That wait and its length, while a word is expected.
    pub(crate) fn timer(&self, timeouts: &Timeouts) -> Option<(Wait, f64)> {
        let seconds = match (self.stage, self.device) {
            (Stage::Failed | Stage::TimedOut | Stage::Denied, _) => return None,
            // A programme that has begun ends by the clock.
            (Stage::Acknowledged, Device::Playout) => return None,
            (Stage::Sent, _) => timeouts.ack,
            (Stage::Acknowledged, Device::Robot) => timeouts.robot,
            (Stage::Acknowledged, Device::Salt) => timeouts.salt,
            (Stage::Acknowledged, Device::Truck) => timeouts.truck,
            (Stage::Acknowledged, Device::Conveyor) => timeouts.conveyor,
            (Stage::Acknowledged, Device::Load) => timeouts.load,
        };
        Some((self.wait(), seconds))
    }

    /// Takes a reply that names this command.
    pub(crate) fn reply(
        &mut self,
        from: Device,
        reply: &Reply,
        out: &mut Emitter,
    ) -> Result<Progress, Refusal> {
        if from != self.device {
            let (id, to, from) = (&self.id, self.device.name(), from.name());
            let why = format!("command: `{id}` was sent to {to}, not to {from}");
            return Err(Refusal::new(Code::UnknownCommand, why));
        }
        match (self.stage, reply.status) {
            (Stage::Sent, Status::Ack) => self.enter(Stage::Acknowledged, out),
            (Stage::Sent | Stage::Acknowledged | Stage::TimedOut | Stage::Denied, Status::Done) => {
                self.record(CommandStatus::Done, out);
                return Ok(Progress::Done);
            }
            (
                Stage::Sent | Stage::Acknowledged | Stage::TimedOut | Stage::Denied,
                Status::Missed,
            ) if from == Device::Robot => {
                self.record(CommandStatus::Missed, out);
                return Ok(Progress::Missed);
            }
            (Stage::Sent | Stage::Acknowledged, Status::Failed | Status::Missed) => {
                return Ok(self.doubt(Stage::Failed, Code::DeviceFailed, &reply.failure(), out));
            }
            (Stage::TimedOut, Status::Failed | Status::Missed) => self.enter(Stage::Failed, out),
            _ => {}
        }
        Ok(Progress::Unchanged)
    }

    /// Sends again or gives up, if `wait` is this command's.
    pub(crate) fn expire(
        &mut self,
        wait: &Wait,
        timeouts: &Timeouts,
        out: &mut Emitter,
    ) -> Progress {
        if !self.is_under_way() || self.wait() != *wait {
            return Progress::Unchanged;
        }
        if let Some(what) = self.silence(timeouts) {
            return self.doubt(Stage::TimedOut, Code::DeviceSilent, what, out);
        }
        self.silences += 1;
        self.send_again(timeouts, out);
        Progress::Unchanged
    }

    /// What its device is blamed for, if the running wait is the last.
    pub(crate) fn silence(&self, timeouts: &Timeouts) -> Option<&'static str> {
        (self.silences >= timeouts.resends).then_some(match self.stage {
            Stage::Sent => "did not answer",
            _ => "did not finish",
        })
    }

    /// Asks again after an outage, in which the command or its reply may have been lost.
    pub(crate) fn reconnected(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        if self.is_under_way() {
            self.start_over(timeouts, out);
        }
    }

    /// Sends it under its old id, with all the patience of a new command.
    pub(crate) fn start_over(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        (self.stage, self.silences) = (Stage::Sent, 0);
        self.send_again(timeouts, out);
    }

    /// Sends it once more, and stays at its stage.
    pub(crate) fn send_again(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        self.sends = self.sends.saturating_add(1);
        self.record(self.stage.status(), out);
        self.publish(timeouts, out);
    }

    /// Stops asking, and leaves it to a person or a late reply.
    pub(crate) fn give_up(&mut self, out: &mut Emitter) {
        if !self.in_doubt() {
            self.enter(Stage::TimedOut, out);
        }
    }

    pub(crate) fn deny(&mut self, out: &mut Emitter) {
        debug_assert_eq!(self.stage, Stage::TimedOut);
        self.enter(Stage::Denied, out);
    }

    pub(crate) fn acknowledge(&mut self, out: &mut Emitter) {
        self.enter(Stage::Acknowledged, out);
    }

    pub(crate) fn record(&self, status: CommandStatus, out: &mut Emitter) {
        out.record(Record::CommandStatus {
            id: self.id.clone(),
            status: status.name(),
            sends: self.sends,
        });
    }

    /// Publishes an error about this command, and returns its message.
    pub(crate) fn report(&self, code: Code, what: &str, out: &mut Emitter) -> String {
        let message = format!("{} {what} (command {})", self.device.name(), self.id);
        out.report(&self.leaf(), Refusal::new(code, message), Some(&self.id))
    }

    fn publish(&self, timeouts: &Timeouts, out: &mut Emitter) {
        // No copy is to outlast the moment at which packd gives up.
        let waits_left = timeouts.resends.saturating_sub(self.silences) + 1;
        let patience = Duration::from_secs_f64(timeouts.ack) * waits_left;
        let expires = (!self.safe_when_late).then_some(patience);
        out.publish(
            &self.leaf(),
            self.payload.clone(),
            Delivery::Command { expires },
        );
    }

    fn leaf(&self) -> String {
        format!("out/{}", self.device.name())
    }

    fn enter(&mut self, stage: Stage, out: &mut Emitter) {
        (self.stage, self.silences) = (stage, 0);
        self.record(stage.status(), out);
    }

    fn doubt(&mut self, stage: Stage, code: Code, what: &str, out: &mut Emitter) -> Progress {
        self.enter(stage, out);
        Progress::InDoubt(self.report(code, what, out))
    }
}
