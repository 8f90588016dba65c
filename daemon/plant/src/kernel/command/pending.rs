//! One command from its first sending to its end.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Command, CommandIds, Device, Reply, Status};
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::refusal::{Code, Refusal};
use crate::{Delivery, Record, Timeouts};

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
}

impl Stage {
    fn name(self) -> &'static str {
        match self {
            Self::Sent => "sent",
            Self::Acknowledged => "acknowledged",
            Self::Failed => "failed",
            Self::TimedOut => "timed_out",
        }
    }
}

/// What a reply or a time-out means for the cell.
pub(crate) enum Progress {
    Unchanged,
    Done,
    /// Nobody knows whether it was done. The cause has been published.
    InDoubt(String),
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
    pub(crate) fn send(
        command: &impl Command,
        ids: &mut CommandIds,
        timeouts: &Timeouts,
        out: &mut Emitter,
    ) -> Self {
        let (id, (device, action)) = (ids.issue(), command.kind());
        let payload = to_json(&Payload {
            id: &id,
            action,
            fields: command,
        });
        out.record(Record::Command {
            id: id.clone(),
            device: device.name().into(),
            action,
            payload: payload.clone(),
        });
        let safe_when_late = command.safe_when_late();
        let pending = Self {
            id,
            device,
            payload,
            safe_when_late,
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

    pub(crate) fn is_acknowledged(&self) -> bool {
        self.stage == Stage::Acknowledged
    }

    pub(crate) fn in_doubt(&self) -> bool {
        matches!(self.stage, Stage::Failed | Stage::TimedOut)
    }

    /// The key and length of the wait for the device's next word.
    pub(crate) fn timer(&self, timeouts: &Timeouts) -> Option<(String, f64)> {
        let seconds = match (self.stage, self.device) {
            (Stage::Failed | Stage::TimedOut, _) => return None,
            // A programme that has begun ends by the clock.
            (Stage::Acknowledged, Device::Playout) => return None,
            (Stage::Sent, _) => timeouts.ack,
            (Stage::Acknowledged, Device::Robot) => timeouts.robot,
            (Stage::Acknowledged, Device::Salt) => timeouts.salt,
            (Stage::Acknowledged, Device::Truck) => timeouts.truck,
            (Stage::Acknowledged, Device::Conveyor) => timeouts.conveyor,
            (Stage::Acknowledged, Device::Load) => timeouts.load,
        };
        Some((
            format!("{}/{}/{}", self.id, self.stage.name(), self.sends),
            seconds,
        ))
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
        Ok(match (self.stage, reply.status) {
            (Stage::Sent, Status::Ack) => {
                self.enter(Stage::Acknowledged, out);
                Progress::Unchanged
            }
            (Stage::Sent | Stage::Acknowledged | Stage::TimedOut, Status::Done) => {
                self.record("done", out);
                Progress::Done
            }
            (Stage::Sent | Stage::Acknowledged, Status::Failed) => {
                let what = match &reply.reason {
                    serde_json::Value::Null => "reported a failure".into(),
                    reason => format!("reported the failure {reason}"),
                };
                self.doubt(Stage::Failed, Code::DeviceFailed, &what, out)
            }
            _ => Progress::Unchanged,
        })
    }

    /// Sends again or gives up, if `key` is this command's timer.
    pub(crate) fn expire(&mut self, key: &str, timeouts: &Timeouts, out: &mut Emitter) -> Progress {
        if self.timer(timeouts).is_none_or(|(own, _)| own != key) {
            return Progress::Unchanged;
        }
        if self.silences >= timeouts.resends {
            let what = if self.stage == Stage::Sent {
                "did not answer"
            } else {
                "did not finish"
            };
            return self.doubt(Stage::TimedOut, Code::DeviceSilent, what, out);
        }
        self.silences += 1;
        self.send_again(timeouts, out);
        Progress::Unchanged
    }

    /// Asks again after an outage, in which the command or its reply may have been lost.
    pub(crate) fn reconnected(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        if !self.in_doubt() {
            (self.stage, self.silences) = (Stage::Sent, 0);
            self.send_again(timeouts, out);
        }
    }

    /// Records an end that did not come from the device.
    pub(crate) fn record(&self, status: &'static str, out: &mut Emitter) {
        out.record(Record::CommandStatus {
            id: self.id.clone(),
            status,
            sends: self.sends,
        });
    }

    fn send_again(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        self.sends += 1;
        self.record(self.stage.name(), out);
        self.publish(timeouts, out);
    }

    fn publish(&self, timeouts: &Timeouts, out: &mut Emitter) {
        let patience = Duration::from_secs_f64(timeouts.ack) * (timeouts.resends + 1);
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
        self.record(stage.name(), out);
    }

    fn doubt(&mut self, stage: Stage, code: Code, what: &str, out: &mut Emitter) -> Progress {
        self.enter(stage, out);
        let refusal = Refusal::new(
            code,
            format!("{} {what} (command {})", self.device.name(), self.id),
        );
        out.error(
            &out.topic(&self.leaf()),
            &refusal,
            Some(&self.id.as_str().into()),
        );
        Progress::InDoubt(refusal.message)
    }
}
