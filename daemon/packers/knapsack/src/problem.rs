//! The request.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A bin, the items on offer, and the constraints.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    /// The space to fill.
    pub bin: Bin,
    /// The kinds of item.
    pub items: Vec<Item>,
    /// The least share of an item's base that rests on the floor or on other items.
    #[serde(default)]
    pub support: f64,
    /// Where the centre of mass must lie.
    #[serde(default)]
    pub balance: Balance,
}

/// The inner size of the bin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bin {
    /// Along x.
    pub length: f64,
    /// Along y, which points up.
    pub height: f64,
}

/// One kind of rectangle.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Item {
    /// Its name.
    pub id: String,
    /// Along x, unless it is turned.
    pub length: f64,
    /// Along y, unless it is turned.
    pub height: f64,
    /// The worth of one copy; its area if not given.
    pub value: Option<f64>,
    /// The mass of one copy; its area if not given.
    pub mass: Option<f64>,
    /// The fewest copies.
    #[serde(default)]
    pub min_count: u32,
    /// The most copies; any number if not given.
    pub max_count: Option<u64>,
    /// Whether it may be turned by a right angle.
    #[serde(default)]
    pub rotate: bool,
    /// The most that the items above any point of it may press, each by its mass over its base.
    pub max_pressure: Option<f64>,
}

/// The interval for the centre of mass on each axis, as shares of the bin's side.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Balance {
    /// Along the length.
    pub x: Option<[f64; 2]>,
    /// Along the height.
    pub y: Option<[f64; 2]>,
}

impl Item {
    pub(super) fn worth(&self) -> f64 {
        self.value.unwrap_or(self.length * self.height)
    }

    pub(super) fn weight(&self) -> f64 {
        self.mass.unwrap_or(self.length * self.height)
    }
}
