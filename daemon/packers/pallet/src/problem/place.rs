//! Where a box stands.

use common::physics::{Cuboid, X, Y, Z};
use common::request::{Scale, plain};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most steps along a pallet. The sum of two such lengths is still exact in an `f32`.
pub(super) const MAX_STEPS: i32 = 8_000_000;

/// A box by its corner nearest the origin, and its sizes as it stands.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Place {
    /// Along the pallet's length.
    #[serde(serialize_with = "plain")]
    pub x: f64,
    /// Along its width.
    #[serde(serialize_with = "plain")]
    pub y: f64,
    /// From its deck.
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

/// Sizes in steps: at least one, and never so many that a sum overflows.
pub(super) fn in_steps(sizes: [f64; 3], scale: Scale) -> [i32; 3] {
    sizes.map(|size| scale.steps(size).clamp(1, 2 * MAX_STEPS))
}

impl Place {
    pub(crate) fn of(cuboid: Cuboid, scale: Scale) -> Self {
        let [[x, y, z], [length, width, height]] =
            [cuboid.low, cuboid.size()].map(|steps| steps.map(|steps| scale.length(steps)));
        Self {
            x,
            y,
            z,
            length,
            width,
            height,
        }
    }

    pub(crate) fn low(self) -> [f64; 3] {
        [self.x, self.y, self.z]
    }

    pub(crate) fn size(self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    pub(crate) fn cuboid(self, scale: Scale) -> Cuboid {
        let low = [X, Y, Z].map(|axis| scale.steps(self.low()[axis]).clamp(-MAX_STEPS, MAX_STEPS));
        Cuboid::at(low, in_steps(self.size(), scale))
    }
}
