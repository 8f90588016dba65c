//! The payloads of a pallet cell.

use packers::pallet::{Carton, Handling, Place};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::command::{Command, Device};
use crate::line::{BeltEvent, Frame, Movement, Pick};

/// `in/camera`. Devices add fields of their own, which are ignored.
#[derive(JsonSchema)]
#[expect(
    dead_code,
    reason = "it only gives the schema of the parts, which are read one by one"
)]
pub(crate) struct Measurement {
    id: String,
    #[serde(flatten)]
    carton: Carton,
    #[serde(flatten)]
    on_belt: OnBelt,
}

/// What the camera tells the robot.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(super) struct OnBelt {
    /// The belt's encoder count as the picture was taken.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    encoder: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pick: Option<Pick>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct MeasuredBox {
    pub(super) carton: Carton,
    #[serde(flatten)]
    pub(super) on_belt: OnBelt,
}

/// The `pose` of a robot's `done`: the box's low corner on the pallet.
#[derive(Deserialize)]
pub(super) struct ReportedPose {
    pub(super) x: f64,
    pub(super) y: f64,
}

/// `in/conveyor`, when it is not a reply.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct BoxMovement {
    event: BeltEvent,
    #[serde(rename = "box")]
    id: String,
}

impl From<BoxMovement> for Movement {
    fn from(BoxMovement { event, id }: BoxMovement) -> Self {
        Self { event, id }
    }
}

/// `out/robot`.
#[derive(Serialize, JsonSchema)]
pub(crate) struct PlaceBox {
    #[serde(rename = "box")]
    pub(super) name: String,
    pub(super) container: String,
    pub(super) bay: usize,
    #[serde(flatten)]
    pub(super) place: Place,
    #[serde(flatten)]
    pub(super) handling: Handling,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mass: Option<f64>,
    /// `top` and `turn` in the robot's coordinates, if the bay has a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) robot: Option<Frame>,
    #[serde(flatten)]
    pub(super) on_belt: OnBelt,
    /// Lets a capture of the broker's traffic be replayed exactly.
    pub(super) effort: u64,
}

impl Command for PlaceBox {
    const DEVICE: Device = Device::Robot;

    fn action(&self) -> &'static str {
        "place"
    }
}
