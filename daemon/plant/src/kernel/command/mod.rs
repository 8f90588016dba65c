//! Commands to devices: their ids, and the handshake that follows each.

mod ids;
mod pending;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(crate) use super::record::CommandStatus;
pub(crate) use ids::CommandIds;
pub use pending::OpenCommand;
pub(crate) use pending::{Payload, Pending, Progress};

/// A device that obeys commands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Device {
    Robot,
    Salt,
    Truck,
    Conveyor,
    Load,
    Playout,
}

impl Device {
    /// The last level of its topics.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Robot => "robot",
            Self::Salt => "salt",
            Self::Truck => "truck",
            Self::Conveyor => "conveyor",
            Self::Load => "load",
            Self::Playout => "playout",
        }
    }
}

/// The fields of a command, apart from its `id` and `action`.
pub(crate) trait Command: Serialize {
    /// The device it goes to.
    const DEVICE: Device;

    fn action(&self) -> &'static str;

    /// Whether a device that gets it late, after the plant has given up, can do no harm.
    fn safe_when_late(&self) -> bool {
        false
    }
}

/// A device's answer to a command.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Reply {
    pub(crate) command: String,
    pub(crate) status: Status,
    /// The device's own words for a failure. Any JSON, so that a failure is never refused over it.
    #[serde(default)]
    pub(crate) reason: serde_json::Value,
    /// With a robot's `done`: where it really put the item, if it knows. Any JSON, for the same reason.
    #[serde(default)]
    pub(crate) pose: serde_json::Value,
}

impl Reply {
    pub(crate) fn is_ack(source: &str, body: &serde_json::Value) -> bool {
        jobs::read_fields::<Device>(&source.into()).is_ok()
            && body["event"].is_null()
            && jobs::read_fields(body).is_ok_and(|reply: Self| reply.status == Status::Ack)
    }

    pub(crate) fn failure(&self) -> String {
        match &self.reason {
            _ if self.status == Status::Missed => "reported a miss".into(),
            serde_json::Value::Null => "reported a failure".into(),
            reason => format!("reported the failure {reason}"),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Status {
    Ack,
    Done,
    Failed,
    /// The robot never held the item. From any other device it is a failure.
    Missed,
}
