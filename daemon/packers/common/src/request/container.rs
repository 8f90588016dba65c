//! What boxes go into, and the sides of a box: cargo, loading orders and pallets share them.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Scale;
use super::invalid::{Invalid, require};
use super::number::{plain, short};

pub const SIDES: [&str; 3] = ["length", "width", "height"];

/// One of a box's own three dimensions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[expect(
    missing_docs,
    reason = "they would turn the schema's `enum` into a `oneOf`"
)]
pub enum Side {
    Length,
    Width,
    Height,
}

/// The default of a box's `upright`.
pub fn this_way_up() -> Vec<Side> {
    vec![Side::Height]
}

pub fn is_this_way_up(upright: &[Side]) -> bool {
    upright == [Side::Height]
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

/// What only the packers may do with a [`Container`]. Its own methods would be released with it.
pub trait ContainerExt {
    /// Without a payload, axles or a door.
    fn of_size(size: [f64; 3]) -> Self;

    fn size(&self) -> [f64; 3];

    /// Validates a container that is no vehicle, and starts a scale with its sizes.
    fn scale(&self) -> Result<Scale, Invalid>;

    /// Validates the sizes and the payload, and makes room for the sizes in `scale`.
    fn admit(&self, scale: &mut Scale) -> Result<(), Invalid>;
}

impl ContainerExt for Container {
    fn of_size([length, width, height]: [f64; 3]) -> Self {
        Self {
            length,
            width,
            height,
            max_mass: None,
            axles: Vec::new(),
            door: None,
        }
    }

    fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    fn scale(&self) -> Result<Scale, Invalid> {
        let cause = || "only a cargo job takes it";
        require(self.axles.is_empty(), "container.axles", cause)?;
        require(self.door.is_none(), "container.door", cause)?;
        let mut scale = Scale::default();
        let admitted = self.admit(&mut scale);
        admitted.map_err(|invalid| invalid.within("container"))?;
        Ok(scale)
    }

    fn admit(&self, scale: &mut Scale) -> Result<(), Invalid> {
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
