//! The request. A cargo request and result share its container and placements.

use common::physics::Cuboid;
use common::request::{Container, Invalid, SIDES, Scale, plain};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A finished packing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    /// Inner sizes along x, y and z.
    pub container: Container,
    /// Each with a name of its own.
    pub placements: Vec<Placement>,
    /// The way boxes come in.
    #[serde(default)]
    pub access: Access,
}

/// A box by its corner nearest the origin and its sizes along x, y and z.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Placement {
    /// The box, or in cargo its type.
    #[serde(rename = "box")]
    pub name: String,
    /// Counts from 1. Absent when only one container may be used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub container: Option<u32>,
    /// From the back wall.
    #[serde(serialize_with = "plain")]
    pub x: f64,
    /// From the side wall.
    #[serde(serialize_with = "plain")]
    pub y: f64,
    /// From the floor.
    #[serde(serialize_with = "plain")]
    pub z: f64,
    /// Along x.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// Along y.
    #[serde(serialize_with = "plain")]
    pub width: f64,
    /// Along z.
    #[serde(serialize_with = "plain")]
    pub height: f64,
}

/// The way boxes come in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Access {
    /// From above: no box goes in under another.
    #[default]
    Top,
    /// Through the door at x = length: no box goes in under or behind another.
    Door,
}

impl Placement {
    pub(crate) fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    /// Validates the numbers and makes room for them in `scale`.
    pub(crate) fn admit(&self, scale: &mut Scale) -> Result<(), Invalid> {
        for (axis, value) in [("x", self.x), ("y", self.y), ("z", self.z)] {
            scale.admit_coordinate(axis, value)?;
        }
        let mut sizes = SIDES.into_iter().zip(self.size());
        sizes.try_for_each(|(side, size)| scale.admit_size(side, size))
    }

    pub(crate) fn cuboid(&self, scale: Scale) -> Cuboid {
        let steps = |lengths: [f64; 3]| lengths.map(|length| scale.steps(length));
        Cuboid::at(steps([self.x, self.y, self.z]), steps(self.size()))
    }
}
