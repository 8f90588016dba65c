//! The request.

use common::request::{ContainerExt, Side, by_side, is_yes, one, plain, yes};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Access, Container, MaxPressure, Placement, Vehicle};

/// Boxes to load, and the rules the load must keep.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    /// Inner sizes along x, y and z, and the payload. Beside a `fleet` it is absent: every size is 0.
    #[serde(default = "no_container", skip_serializing_if = "is_absent")]
    pub container: Container,
    /// Instead of `container`: the types of container from which the cheapest are chosen.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub fleet: Vec<Vehicle>,
    /// The most containers that may be used.
    #[serde(default = "one::<u32>")]
    pub containers: u32,
    /// The types of box.
    pub boxes: Vec<BoxType>,
    /// The least share of a base that rests on the floor or on other boxes.
    #[serde(default = "one", serialize_with = "plain")]
    pub support: f64,
    /// For each axis, the least and the greatest share of the side at which the centre of mass lies.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub balance: Option<Balance>,
    /// The way boxes come in.
    #[serde(default)]
    pub access: Access,
    /// The least distance between boxes side by side.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub gap: f64,
    /// A top up to this far below a base also holds it.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub level_tolerance: f64,
    /// Through a door, the furthest that a box may end behind an earlier one that shares its range of y.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach: Option<f64>,
    /// How far boxes may stand out over each edge of a pallet.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub overhang: f64,
    /// Whether at least half of the boxes above the floor must each rest on two or more.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub interlock: bool,
    /// The boxes that are in the first container already. Each names its type, whose `count` leaves it out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loaded: Vec<Placement>,
    /// The names of the units, for the printed plan. Nothing is converted.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub units: Option<Units>,
}

/// What lengths and masses are measured in.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Units {
    /// Such as `cm`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length: Option<String>,
    /// Such as `kg`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass: Option<String>,
}

/// A number of equal boxes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BoxType {
    /// Its name.
    pub id: String,
    /// Along x, unless it is turned.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// Along y, unless it is turned.
    #[serde(serialize_with = "plain")]
    pub width: f64,
    /// Along z, unless it is turned.
    #[serde(serialize_with = "plain")]
    pub height: f64,
    /// The number of boxes.
    #[serde(default = "one::<u32>")]
    pub count: u32,
    /// The sides that may stand vertical.
    #[serde(default = "height_alone")]
    pub upright: Vec<Side>,
    /// Of one box; its volume if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mass: Option<f64>,
    /// What a box bears; any load if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_pressure: Option<MaxPressure>,
    /// Stop 1 is unloaded before stop 2.
    #[serde(default)]
    pub stop: u32,
    /// Whether its length may leave x.
    #[serde(default = "yes", skip_serializing_if = "is_yes")]
    pub turn: bool,
    /// Whether it must stand on the container's floor.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub floor: bool,
    /// Whether anything may lie above it.
    #[serde(default = "yes", skip_serializing_if = "is_yes")]
    pub stackable: bool,
    /// The most mass above it, each box counted by the share of its footprint that is over it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_load: Option<f64>,
    /// The boxes of one group share a container, if one can hold them.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
}

/// For each axis, the least and the greatest share of the side at which the centre of mass lies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Balance {
    /// Along the length.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x: Option<Vec<f64>>,
    /// Along the width.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y: Option<Vec<f64>>,
    /// Along the height.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub z: Option<Vec<f64>>,
}

fn height_alone() -> Vec<Side> {
    vec![Side::Height]
}

fn no_container() -> Container {
    Container::of_size([0.0; 3])
}

pub(super) fn is_absent(container: &Container) -> bool {
    *container == no_container()
}

fn is_zero(length: &f64) -> bool {
    *length == 0.0
}

impl Problem {
    /// The fleet, or the one `container` as a fleet.
    pub(super) fn vehicles(&self) -> Vec<Vehicle> {
        match self.fleet.is_empty() {
            true => vec![Vehicle::of(&self.container, self.containers)],
            false => self.fleet.clone(),
        }
    }

    /// The size of the room for boxes in `container`.
    pub(super) fn room(&self, container: &Container) -> [f64; 3] {
        let ([length, width, height], extra) = (container.size(), 2.0 * self.overhang);
        [length + extra, width + extra, height]
    }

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
        self.pressure_limit(side).unwrap_or(f64::INFINITY)
    }

    /// The pressure at which `max_load` is reached, if it is even over the whole `footprint`.
    pub(super) fn even_load(&self, footprint: f64) -> f64 {
        self.max_load.map_or(f64::INFINITY, |load| load / footprint)
    }

    pub(super) fn pressure_limit(&self, side: Side) -> Option<f64> {
        by_side(self.max_pressure?)[side as usize]
    }
}
