//! A robot that misses a little.

use common::geometry::norm;
use common::request::{Invalid, measures};
use serde::{Deserialize, Serialize};

use super::Fish;

/// How far the robot lays a fish from its pose at most. Its misses are taken to spread evenly up to that.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlacingError {
    /// In millimetres.
    pub distance: f64,
    /// In degrees, either way.
    pub angle: f64,
}

impl PlacingError {
    /// Millimetres and degrees.
    pub fn new(distance: f64, angle: f64) -> Self {
        Self { distance, angle }
    }

    /// # Errors
    /// Past 50 mm or 15 degrees.
    pub fn validate(&self) -> Result<(), Invalid> {
        measures("distance", self.distance, [0.0, 50.0], " mm")?;
        measures("angle", self.angle, [0.0, 15.0], " degrees")
    }

    /// The standard deviation of an edge of this fish, across itself.
    pub(super) fn deviation(&self, fish: &Fish) -> f64 {
        norm([
            self.distance / 2.0,
            self.angle.to_radians() * fish.length / 6.0,
        ])
    }
}
