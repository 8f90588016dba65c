//! The payloads of a fish cell.

use packers::Invalid;
use packers::fish::Fish;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::command::{Command, Device};
use crate::line::{BeltEvent, Movement, Target};

/// `in/camera`. Devices add fields of their own, which are ignored.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Measurement {
    #[serde(rename = "id")]
    _id: String,
    length: f64,
    width: f64,
    height: Option<f64>,
    pick: Option<Pick>,
    skin: Option<Skin>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct MeasuredFish {
    pub(super) size: Fish,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) pick: Option<Pick>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) skin: Option<Skin>,
}

impl TryFrom<Measurement> for MeasuredFish {
    type Error = Invalid;

    fn try_from(sent: Measurement) -> Result<Self, Invalid> {
        let size = Fish::new(sent.length, sent.width, sent.height)?;
        Ok(Self {
            size,
            pick: sent.pick,
            skin: sent.skin,
        })
    }
}

/// Where the fish lies on the belt, in whatever frame the camera and the robot share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(super) struct Pick {
    x: f64,
    y: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    z: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Skin {
    Down,
    Up,
}

/// `in/conveyor`, when it is not a reply.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct FishMovement {
    event: BeltEvent,
    fish: String,
}

impl From<FishMovement> for Movement {
    fn from(FishMovement { event, fish }: FishMovement) -> Self {
        Self { event, id: fish }
    }
}

/// `out/robot`.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Place {
    pub(super) fish: String,
    #[serde(flatten)]
    pub(super) target: Target,
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) z: f64,
    pub(super) angle: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) pick: Option<Pick>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) skin: Option<Skin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) flip: Option<bool>,
    /// Lets a capture of the broker's traffic be replayed exactly.
    pub(super) effort: u64,
}

/// The salt for one layer, as it was set when the layer was to be closed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Dose {
    pub(super) grams: u32,
}

/// `out/salt`.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Salt {
    #[serde(flatten)]
    pub(super) target: Target,
    pub(super) grams: u32,
}

impl Command for Place {
    const DEVICE: Device = Device::Robot;

    fn action(&self) -> &'static str {
        "place"
    }
}

impl Command for Salt {
    const DEVICE: Device = Device::Salt;

    fn action(&self) -> &'static str {
        "salt"
    }
}
