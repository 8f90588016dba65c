//! A result as a list of boxes to load.

use std::collections::HashMap;

use packers::Invalid;
use packers::cargo::{Container, Placement, Vehicle};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::read_fields;

/// The containers of a cargo, pallet or load-order job.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Containers {
    /// The request's one type.
    container: Option<Container>,
    /// With a fleet, the type of each container in turn.
    hired: Vec<Vehicle>,
    /// The boxes that are in the first container already.
    pub loaded: Vec<Placement>,
}

impl Containers {
    /// Reads them from a request and its result.
    pub fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let fleet: Option<Vec<Vehicle>> = read_fields(&request["fleet"])?;
        let loaded: Option<Vec<Placement>> = read_fields(&request["loaded"])?;
        let of_type = |figures: &Value| {
            fleet
                .iter()
                .flatten()
                .find(|vehicle| figures["type"] == vehicle.id)
        };
        let used = result["containers"].as_array().into_iter().flatten();
        Ok(Self {
            container: read_fields(&request["container"])?,
            hired: used.map_while(of_type).cloned().collect(),
            loaded: loaded.unwrap_or_default(),
        })
    }

    /// The container with this number, from 1.
    pub fn numbered(&self, number: u32) -> Option<Container> {
        self.vehicle(number)
            .map(Vehicle::container)
            .or_else(|| self.container.clone())
    }

    /// With a fleet, the type of the container with this number.
    pub fn vehicle(&self, number: u32) -> Option<&Vehicle> {
        self.hired.get((number as usize).checked_sub(1)?)
    }
}

/// The boxes of a cargo, pallet or load-order job in loading order: the result's own placements, or
/// the request's in the result's `order`.
pub fn loading_steps(request: &Value, result: &Value) -> Result<Vec<Placement>, Invalid> {
    let Some(order) = result["order"].as_array() else {
        return read_fields(&result["placements"]);
    };
    let given: Vec<Placement> = read_fields(&request["placements"])?;
    let mut by_name: HashMap<_, _> = given
        .into_iter()
        .map(|placed| (placed.name.clone(), placed))
        .collect();
    let take = |name: &Value| {
        let placed = name.as_str().and_then(|name| by_name.remove(name));
        placed.ok_or_else(|| {
            Invalid::new(
                "order",
                format!("{name} is not a box that is still to load"),
            )
        })
    };
    order.iter().map(take).collect()
}
