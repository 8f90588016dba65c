//! The result.

use common::request::plain;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Placement;

/// The loads, and what stays behind.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The loaded volume over that of the containers used, from 0 to 1.
    pub utilisation: f64,
    /// In loading order, container by container.
    pub placements: Vec<Placement>,
    /// One for each type with boxes that stay behind.
    pub left: Vec<Left>,
    /// One for each container used.
    pub containers: Vec<ContainerFigures>,
    /// With a fleet, the summed cost of the containers used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The groups that no container was found to hold, and that are therefore loaded in parts.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub split_groups: Vec<String>,
    /// The units of work finished.
    pub effort: u64,
}

/// Boxes of one type that stay behind.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Left {
    /// The type's id.
    #[serde(rename = "box")]
    pub name: String,
    /// How many stay.
    pub count: u32,
    /// What keeps one more box of a type out of the load, in the order in which it is tested.
    pub code: Obstacle,
    /// The same for people, with figures.
    pub reason: String,
}

/// What keeps one more box of a type out of the load, in the order in which it is tested.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Obstacle {
    /// It fits the empty container in no position.
    TooLarge,
    /// It fits the empty container only on a side that `upright` forbids.
    Upright,
    /// It fits the empty container, but does not pass its door.
    Door,
    /// No container had room for the whole of its group.
    Group,
    /// It weighs more than the payload, or than what remains of it.
    Payload,
    /// No gap is large enough.
    NoRoom,
    /// Gaps are large enough, but too little would hold it up.
    Support,
    /// It would crush a box, or be crushed.
    Pressure,
    /// It could not be loaded or unloaded in its stop's turn.
    Stop,
    /// It would go in further than `reach` behind another box.
    Reach,
    /// It would move the centre of mass out of its envelope.
    Balance,
    /// It would overload an axle.
    Axles,
    /// No single rule was shown to keep it out; the search ended without a place for it.
    Search,
}

/// What one container holds.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ContainerFigures {
    /// Counts from 1.
    pub container: u32,
    /// With a fleet, the id of its type.
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<String>,
    /// The number of boxes, with those that were loaded already.
    pub boxes: usize,
    /// The share of its volume that is loaded.
    pub utilisation: f64,
    /// Of its boxes.
    #[serde(serialize_with = "plain")]
    pub mass: f64,
    /// Along x, y and z, as shares of the side, like `balance`. Absent for a load without mass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub centre_of_mass: Option<[f64; 3]>,
    /// The cargo's mass on each of the container's axles.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub axle_loads: Vec<f64>,
    /// Through a door, the furthest that a box ends behind an earlier one that shares its range of y.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach: Option<f64>,
    /// The furthest that any box could slide towards x = 0 before it meets another or the wall.
    #[serde(default, serialize_with = "plain")]
    pub slide: f64,
}
