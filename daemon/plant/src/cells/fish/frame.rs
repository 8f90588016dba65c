//! A bay's place in the robot's own coordinates.

use packers::Invalid;
use packers::fish::Pose;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A point and a turn in the robot's coordinates, in millimetres and degrees counter-clockwise.
/// As a setting, it is a container's inner bottom corner and the direction of its length.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
#[allow(missing_docs, reason = "they are the coordinates")]
pub struct Frame {
    pub x: f64,
    pub y: f64,
    pub z: f64,
    pub angle: f64,
}

impl Frame {
    pub(super) fn validate(&self) -> Result<(), Invalid> {
        for (field, value) in [("x", self.x), ("y", self.y), ("z", self.z)] {
            jobs::check_range(field, value, -1e6..=1e6)?;
        }
        jobs::check_range("angle", self.angle, -360.0..=360.0)
    }

    /// A pose in this frame's container, as the robot sees it. The angle is from -180 to 180.
    pub(super) fn of(&self, pose: Pose) -> Self {
        let (sin, cos) = libm::sincos(self.angle.to_radians());
        // Adding zero turns a negative zero into a plain one.
        let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
        Self {
            x: rounded(self.x + pose.x * cos - pose.y * sin),
            y: rounded(self.y + pose.x * sin + pose.y * cos),
            z: rounded(self.z + pose.z),
            angle: rounded(180.0 - (180.0 - self.angle - pose.angle).rem_euclid(360.0)),
        }
    }
}
