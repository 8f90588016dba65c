//! A fish and where it lies.

use common::request::{Invalid, short};
use serde::{Deserialize, Serialize};

use super::areas::Triangle;

/// No split fish is shorter; smaller numbers are centimetres or metres.
const SHORTEST: f64 = 100.0;
const LONGEST: f64 = 3000.0;

/// An isosceles triangle of even thickness, in millimetres.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Fish {
    /// From the base to the tail.
    pub length: f64,
    /// The base.
    pub width: f64,
    /// The thickness.
    pub height: f64,
}

/// Where a fish lies, rounded for sending to 0.01 mm and 0.001 degrees.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Pose {
    /// The centroid, along the container's length.
    pub x: f64,
    /// The centroid, along the container's width.
    pub y: f64,
    /// The height of the surface the fish is laid on.
    pub z: f64,
    /// At 0 the tail points along +x.
    pub angle: f64,
}

impl Fish {
    /// A measured fish; `height` defaults to a twelfth of the length.
    ///
    /// # Errors
    /// Unless the length is 100 to 3000 mm, the width 0.1 to 3 lengths and the height 0.01 to 1.
    pub fn new(length: f64, width: f64, height: Option<f64>) -> Result<Self, Invalid> {
        let fish = Self {
            length,
            width,
            height: height.unwrap_or(length / 12.0),
        };
        fish.validate().map(|()| fish)
    }

    /// The area of the outline.
    pub fn area(&self) -> f64 {
        self.length * self.width / 2.0
    }

    /// The outline at `pose`, counter-clockwise: a base corner, the tail, the other base corner.
    pub fn corners(&self, pose: Pose) -> [[f64; 2]; 3] {
        self.grown_corners(pose, 0.0)
    }

    /// The outline with each edge moved out by `margin`. It holds the fish however that is
    /// displaced by up to `margin`.
    pub(crate) fn grown_corners(&self, pose: Pose, margin: f64) -> Triangle {
        let (sin, cos) = libm::sincos(pose.angle.to_radians());
        let scale = self.growth(margin);
        let base = -self.length / 3.0 - margin;
        let half = scale * self.width / 2.0;
        [
            [base, -half],
            [base + scale * self.length, 0.0],
            [base, half],
        ]
        .map(|[x, y]| [pose.x + x * cos - y * sin, pose.y + x * sin + y * cos])
    }

    /// The factor by which the sides lengthen when each moves out by `margin`.
    pub(crate) fn growth(&self, margin: f64) -> f64 {
        let half = self.width / 2.0;
        let half_perimeter = half + (self.length * self.length + half * half).sqrt();
        1.0 + margin * half_perimeter / self.area()
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        let length = self.length;
        require_size("length", length, SHORTEST, LONGEST)?;
        require_size("width", self.width, length / 10.0, length * 3.0)?;
        require_size("height", self.height, length / 100.0, length)
    }
}

fn require_size(field: &str, size: f64, least: f64, most: f64) -> Result<(), Invalid> {
    let shown = || short(size);
    let cause = if !size.is_finite() || size <= 0.0 {
        format!("must be a positive number of millimetres, not {}", shown())
    } else if size < least {
        let is_metres = size * 100.0 < least * 3.0;
        let unit = if is_metres { "metres" } else { "centimetres" };
        let size = shown();
        format!("{size} is under {least} and looks like {unit}; sizes are in millimetres")
    } else if size > most {
        format!("{} is over the limit of {most} mm", shown())
    } else {
        return Ok(());
    };
    Err(Invalid::new(field, cause))
}

impl Pose {
    /// The most that rounding moves a centroid along an axis, doubled.
    pub(crate) const STEP: f64 = 0.01;

    /// The nearest pose on the floor that can be sent.
    pub(crate) fn rounded(x: f64, y: f64, angle: f64) -> Self {
        Self {
            x: (x * 100.0).round() / 100.0,
            y: (y * 100.0).round() / 100.0,
            z: 0.0,
            angle,
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        [self.x, self.y, self.z, self.angle]
            .iter()
            .all(|value| value.is_finite())
    }
}
