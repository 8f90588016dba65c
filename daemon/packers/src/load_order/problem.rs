//! The request. A cargo request and result share its container and placements.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::Invalid;
use crate::invalid::require;
use crate::number::{plain, short};
use crate::physics::Cuboid;
use crate::scale::Scale;

pub(crate) const SIDES: [&str; 3] = ["length", "width", "height"];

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

/// Inner sizes along x, y and z.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Container {
    /// Along x.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// Along y.
    #[serde(serialize_with = "plain")]
    pub width: f64,
    /// Along z.
    #[serde(serialize_with = "plain")]
    pub height: f64,
    /// The payload. It has no bearing on a loading order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_mass: Option<f64>,
    /// The two axles that carry the cargo, or none. Only cargo takes them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub axles: Vec<Axle>,
    /// The opening at x = length, if it is smaller than the inside. Only cargo takes it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub door: Option<Door>,
}

/// An axle, a group of axles, or a trailer's kingpin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Axle {
    /// From the wall opposite the door; negative if it lies ahead of that wall.
    #[serde(serialize_with = "plain")]
    pub x: f64,
    /// The most of the cargo's mass that it may carry.
    #[serde(serialize_with = "plain")]
    pub max_mass: f64,
}

/// The opening through which boxes go in.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Door {
    /// Along y.
    #[serde(serialize_with = "plain")]
    pub width: f64,
    /// Along z.
    #[serde(serialize_with = "plain")]
    pub height: f64,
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

impl Container {
    /// Without a payload, axles or a door.
    pub(crate) fn of_size([length, width, height]: [f64; 3]) -> Self {
        Self {
            length,
            width,
            height,
            max_mass: None,
            axles: Vec::new(),
            door: None,
        }
    }

    /// Refuses the fields that only the cargo packer obeys.
    fn refuse_vehicle_fields(&self) -> Result<(), Invalid> {
        let cause = || "only a cargo job takes it".to_owned();
        require(self.axles.is_empty(), "container.axles", cause)?;
        require(self.door.is_none(), "container.door", cause)
    }

    pub(crate) fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    /// Validates the container, and starts a scale with its sizes.
    pub(crate) fn scale(&self) -> Result<Scale, Invalid> {
        self.refuse_vehicle_fields()?;
        let mut scale = Scale::default();
        let admitted = self.admit(&mut scale);
        admitted.map_err(|invalid| invalid.within("container"))?;
        Ok(scale)
    }

    /// Validates the sizes and the payload, and makes room for the sizes in `scale`.
    pub(crate) fn admit(&self, scale: &mut Scale) -> Result<(), Invalid> {
        for (side, size) in SIDES.into_iter().zip(self.size()) {
            scale.admit_size(side, size)?;
        }
        match self.max_mass {
            Some(mass) if !(mass.is_finite() && mass >= 0.0) => {
                let cause = format!("must be 0 or more, not {}", short(mass));
                Err(Invalid::new("max_mass", cause))
            }
            _ => Ok(()),
        }
    }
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
