//! A result as a list of boxes to load.

use std::collections::HashMap;

use packers::Invalid;
use packers::load_order::Placement;
use serde_json::Value;

use crate::read_fields;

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
