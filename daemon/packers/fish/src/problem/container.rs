//! The box that fish are packed into.

use common::request::{Invalid, measures};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Inner dimensions in millimetres.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Container {
    /// Along x.
    pub length: f64,
    /// Along y.
    pub width: f64,
    /// From the floor to the rim.
    pub height: f64,
}

impl Default for Container {
    fn default() -> Self {
        Self {
            length: 1200.0,
            width: 1200.0,
            height: 1000.0,
        }
    }
}

impl Container {
    pub(crate) fn floor_area(&self) -> f64 {
        self.length * self.width
    }

    pub(super) fn validate(&self) -> Result<(), Invalid> {
        measures("container.length", self.length, [150.0, 10_000.0], " mm")?;
        measures("container.width", self.width, [150.0, 10_000.0], " mm")?;
        measures("container.height", self.height, [10.0, 10_000.0], " mm")
    }
}
