//! A type of container in a fleet, and what a load puts on its axles.

use common::request::{ContainerExt, one, plain};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Axle, Container, Door};

pub(super) const MAX_CONTAINERS: u32 = 1000;

/// A type of container that may be hired.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Vehicle {
    /// Its name.
    pub id: String,
    /// Inside, along x.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// Inside, along y.
    #[serde(serialize_with = "plain")]
    pub width: f64,
    /// Inside, along z.
    #[serde(serialize_with = "plain")]
    pub height: f64,
    /// The payload.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_mass: Option<f64>,
    /// The two axles that carry the cargo, or none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub axles: Vec<Axle>,
    /// The opening at x = length, if it is smaller than the inside.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub door: Option<Door>,
    /// Of using one.
    #[serde(default = "one", serialize_with = "plain")]
    pub cost: f64,
    /// How many there are; any number if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub count: Option<u32>,
}

impl Vehicle {
    pub(super) fn of(container: &Container, count: u32) -> Self {
        Self {
            id: String::new(),
            length: container.length,
            width: container.width,
            height: container.height,
            max_mass: container.max_mass,
            axles: container.axles.clone(),
            door: container.door,
            cost: 1.0,
            count: Some(count),
        }
    }

    pub(super) fn available(&self) -> u32 {
        self.count.unwrap_or(u32::MAX).min(MAX_CONTAINERS)
    }

    /// One container of this type.
    pub fn container(&self) -> Container {
        let mut container = Container::of_size([self.length, self.width, self.height]);
        (container.max_mass, container.door) = (self.max_mass, self.door);
        container.axles.clone_from(&self.axles);
        container
    }
}

/// What a `mass` with its centre at `x` puts on each of two `axles`, by the lever rule.
pub(super) fn axle_loads(axles: &[Axle], mass: f64, x: f64) -> Vec<f64> {
    let [first, second] = axles else {
        return Vec::new();
    };
    let on_second = mass * (x - first.x) / (second.x - first.x);
    vec![mass - on_second, on_second]
}
