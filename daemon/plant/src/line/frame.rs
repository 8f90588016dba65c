//! The robot's own coordinates: a bay's place in them, and an item's on the belt.

use packers::Invalid;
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

/// Refuses a list that is neither empty nor has one entry for each bay.
pub(crate) fn check_one_a_bay(field: &str, listed: usize, bays: usize) -> Result<(), Invalid> {
    if listed == 0 || listed == bays {
        return Ok(());
    }
    let cause = format!("must have one entry for each of the {bays} containers, not {listed}");
    Err(Invalid::new(field, cause))
}

/// Where an item lies on the belt, in whatever frame the camera and the robot share.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Pick {
    x: f64,
    y: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    z: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    angle: Option<f64>,
}

impl Frame {
    /// Refuses a setting that is neither empty nor has one sound frame for each bay.
    pub(crate) fn validate_all(frames: &[Self], bays: usize) -> Result<(), Invalid> {
        check_one_a_bay("frames", frames.len(), bays)?;
        let check = |(index, frame): (usize, &Self)| {
            frame
                .validate()
                .map_err(|why| why.within(&format!("frames[{index}]")))
        };
        frames.iter().enumerate().try_for_each(check)
    }

    fn validate(&self) -> Result<(), Invalid> {
        for (field, value) in [("x", self.x), ("y", self.y), ("z", self.z)] {
            jobs::check_range(field, value, -1e6..=1e6)?;
        }
        jobs::check_range("angle", self.angle, -360.0..=360.0)
    }

    /// A pose in this frame's container, as the robot sees it. The angle is from -180 to 180.
    pub(crate) fn of(&self, [x, y, z]: [f64; 3], angle: f64) -> Self {
        let (sin, cos) = libm::sincos(self.angle.to_radians());
        // Adding zero turns a negative zero into a plain one.
        let rounded = |value: f64| (value * 1000.0).round() / 1000.0 + 0.0;
        Self {
            x: rounded(self.x + x * cos - y * sin),
            y: rounded(self.y + x * sin + y * cos),
            z: rounded(self.z + z),
            angle: rounded(180.0 - (180.0 - self.angle - angle).rem_euclid(360.0)),
        }
    }
}
