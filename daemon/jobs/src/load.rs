//! A cargo, pallet or load-order job with its result, for those who carry it out or draw it.

use std::collections::HashMap;

use packers::Invalid;
use packers::cargo::{Access, Placement, Side};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::summary::Left;
use crate::{Containers, loading_steps, read_fields};

/// Read once from a request and its result. What only some kinds have is empty for the others.
pub struct Load {
    /// The job's `id`.
    pub id: Option<String>,
    /// What the request's numbers are in, if it says.
    pub units: Units,
    /// Whether the boxes go in through the door, and not from above.
    pub by_door: bool,
    /// What they go into.
    pub containers: Containers,
    /// In loading order.
    pub boxes: Vec<Placement>,
    /// The request's rows, by their ids.
    pub types: HashMap<String, BoxRow>,
    /// The result's figures for each container.
    pub figures: Vec<ContainerRow>,
    /// What a cargo job leaves behind.
    pub left: Option<Vec<LeftRow>>,
    /// What a fleet's vehicles cost.
    pub cost: Option<f64>,
    /// The groups that are spread over several containers.
    pub split_groups: Vec<String>,
}

#[allow(
    missing_docs,
    reason = "the manual describes these fields of a request"
)]
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Units {
    pub length: String,
    pub mass: String,
}

#[allow(
    missing_docs,
    reason = "the manual describes these fields of a request"
)]
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct BoxRow {
    id: String,
    pub length: f64,
    pub width: f64,
    pub height: f64,
    pub upright: Option<Vec<Side>>,
    pub mass: Option<f64>,
    pub stop: Option<u32>,
    pub group: Option<String>,
}

#[allow(missing_docs, reason = "the manual describes these fields of a result")]
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct ContainerRow {
    pub container: u32,
    pub utilisation: Option<f64>,
    pub axle_loads: Vec<f64>,
    pub reach: Option<f64>,
    pub slide: f64,
}

/// Unlike the packer's own type, it reads the results of release 0.1.0, which have no `code`.
#[allow(missing_docs, reason = "the manual describes these fields of a result")]
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct LeftRow {
    #[serde(rename = "box")]
    pub name: String,
    pub count: u64,
    pub reason: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Asked {
    id: Option<String>,
    units: Units,
    access: Option<Access>,
    boxes: Vec<BoxRow>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Answered {
    id: Option<String>,
    containers: Vec<ContainerRow>,
    left: Option<Left<LeftRow>>,
    cost: Option<f64>,
    split_groups: Vec<String>,
}

impl Load {
    /// Of the request it needs only `container`.
    pub fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let (asked, answered): (Asked, Answered) = (read_fields(request)?, read_fields(result)?);
        let types = asked.boxes.into_iter().map(|row| (row.id.clone(), row));
        Ok(Self {
            id: answered.id.or(asked.id),
            units: asked.units,
            by_door: asked.access == Some(Access::Door),
            containers: Containers::read(request, result)?,
            boxes: loading_steps(request, result)?,
            types: types.collect(),
            figures: answered.containers,
            left: answered.left.and_then(Left::listed),
            cost: answered.cost,
            split_groups: answered.split_groups,
        })
    }
}
