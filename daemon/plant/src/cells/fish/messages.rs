//! The payloads of a fish cell.

use jobs::internal::check_id;
use packers::Invalid;
use packers::fish::{Outline, Piece};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::command::{Command, Device};
use crate::line::{BeltEvent, Frame, Movement, Pick, Target};

/// `in/camera`. Devices add fields of their own, which are ignored.
#[derive(Debug, Deserialize, JsonSchema)]
pub(crate) struct Measurement {
    #[serde(rename = "id")]
    _id: String,
    /// It and `width` may be left out if there is an outline.
    length: Option<f64>,
    width: Option<f64>,
    height: Option<f64>,
    /// The true shape as it lies at angle 0, about the point that a command's `x` and `y` place.
    outline: Option<Vec<[f64; 2]>>,
    /// In kilograms.
    mass: Option<f64>,
    lot: Option<String>,
    grade: Option<String>,
    /// The belt's encoder count as the picture was taken.
    encoder: Option<i64>,
    pick: Option<Pick>,
    skin: Option<Skin>,
}

/// What may keep fish in separate containers.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Origin {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) lot: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) grade: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct MeasuredFish {
    #[serde(rename = "size")]
    pub(super) piece: Piece,
    #[serde(flatten)]
    pub(super) origin: Origin,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) encoder: Option<i64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) pick: Option<Pick>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) skin: Option<Skin>,
}

impl Measurement {
    /// The fields that release 0.1.0 ignored.
    pub(super) const LATER_FIELDS: [&str; 5] = ["outline", "mass", "lot", "grade", "encoder"];

    /// A PLC sends 0 for a size that it has not measured.
    pub(super) fn without_zeros(mut self) -> Self {
        self.height.take_if(|height| *height == 0.0);
        if self.outline.is_some() {
            self.length.take_if(|length| *length == 0.0);
            self.width.take_if(|width| *width == 0.0);
        }
        self
    }

    pub(super) fn into_fish(self, template: Option<&Outline>) -> Result<MeasuredFish, Invalid> {
        let name = |field, name: Option<String>| {
            let name = name
                .map(|name| name.trim().to_owned())
                .filter(|name| !name.is_empty());
            name.iter()
                .try_for_each(|name| check_id(field, name))
                .map(|()| name)
        };
        let Self {
            length,
            width,
            height,
            outline,
            mass,
            encoder,
            pick,
            skin,
            ..
        } = self;
        Ok(MeasuredFish {
            piece: Piece::measured([length, width, height], outline.as_deref(), mass, template)?,
            origin: Origin {
                lot: name("lot", self.lot)?,
                grade: name("grade", self.grade)?,
            },
            encoder,
            pick,
            skin,
        })
    }
}

/// The `pose` of a robot's `done`, in the container's coordinates.
#[derive(Deserialize)]
pub(super) struct ReportedPose {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) angle: f64,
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
    /// The same pose in the robot's coordinates, if the bay has a frame.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) robot: Option<Frame>,
    #[serde(flatten)]
    pub(super) size: Option<Size>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) encoder: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) pick: Option<Pick>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) skin: Option<Skin>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) flip: Option<bool>,
    /// Lets a capture of the broker's traffic be replayed exactly.
    pub(super) effort: u64,
}

/// What a gripper needs to know of a fish.
#[derive(Serialize, JsonSchema)]
pub(super) struct Size {
    pub(super) length: f64,
    pub(super) width: f64,
    pub(super) height: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) mass: Option<f64>,
}

/// The salt for one layer, or for the floor.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Dose {
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) on_floor: bool,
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
