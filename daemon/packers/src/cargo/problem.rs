//! The request.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Access, Container, MaxPressure};
use crate::number::plain;

/// Boxes to load, and the rules the load must keep.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    pub container: Container,
    /// The most containers that may be used.
    #[serde(default = "one::<u32>")]
    pub containers: u32,
    pub boxes: Vec<BoxType>,
    /// The least share of a base that rests on the floor or on other boxes.
    #[serde(default = "one", serialize_with = "plain")]
    pub support: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub balance: Option<Balance>,
    #[serde(default)]
    pub access: Access,
}

/// A number of equal boxes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoxType {
    pub id: String,
    #[serde(serialize_with = "plain")]
    pub length: f64,
    #[serde(serialize_with = "plain")]
    pub width: f64,
    #[serde(serialize_with = "plain")]
    pub height: f64,
    #[serde(default = "one::<u32>")]
    pub count: u32,
    /// The sides that may stand vertical.
    #[serde(default = "height_alone")]
    pub upright: Vec<Side>,
    /// Of one box; its volume if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_pressure: Option<MaxPressure>,
    /// Stop 1 is unloaded before stop 2.
    #[serde(default)]
    pub stop: u32,
}

/// One of a box's own three dimensions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    Length,
    Width,
    Height,
}

/// For each axis, the least and the greatest share of the side at which the centre of mass lies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Balance {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<Vec<f64>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<Vec<f64>>,
}

fn one<T: From<u8>>() -> T {
    T::from(1)
}

fn height_alone() -> Vec<Side> {
    vec![Side::Height]
}

impl Problem {
    /// The balance interval of each axis, as given.
    pub(super) fn intervals(&self) -> [Option<&[f64]>; 3] {
        match &self.balance {
            Some(Balance { x, y, z }) => [x, y, z].map(Option::as_deref),
            None => [None; 3],
        }
    }
}

impl BoxType {
    /// The mass of one box, given or not.
    pub fn unit_mass(&self) -> f64 {
        self.mass.unwrap_or(self.length * self.width * self.height)
    }

    pub(super) fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    /// The most pressure the box bears when `side` stands vertical.
    pub(super) fn strength(&self, side: Side) -> f64 {
        let limit = self.max_pressure.and_then(|limit| limit.standing_on(side));
        limit.unwrap_or(f64::INFINITY)
    }
}
