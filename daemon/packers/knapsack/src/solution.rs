//! The result.

use common::request::plain;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Problem;
use super::best_packing::BestPacking;
use super::model::{Model, X, Y};

/// A packing, and how far from the best it can be.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// What is known about it.
    pub status: Status,
    /// The sum of the placed items' values.
    #[serde(serialize_with = "plain")]
    pub value: f64,
    /// No packing is worth more.
    #[serde(serialize_with = "plain")]
    pub bound: f64,
    /// From the floor up.
    pub placements: Vec<Placement>,
    /// As shares of the bin's length and height, if anything has mass.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub centre_of_mass: Option<[f64; 2]>,
    /// For the paper's method: whether this is the optimum of its model, which may have lost better packings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model_solved: Option<bool>,
    /// The units of work finished.
    pub effort: u64,
}

/// What is known about a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It is proved that no packing is worth more.
    Optimal,
    /// It keeps every rule.
    Feasible,
    /// It is proved that no packing has the least counts.
    Infeasible,
    /// No packing with the least counts was found.
    Unknown,
}

/// One copy of an item, by its lower left corner and its size as it lies.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The item's id.
    pub item: String,
    /// From the left wall.
    #[serde(serialize_with = "plain")]
    pub x: f64,
    /// From the floor.
    #[serde(serialize_with = "plain")]
    pub y: f64,
    /// Along x.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// Along y.
    #[serde(serialize_with = "plain")]
    pub height: f64,
}

impl Solution {
    pub(super) fn new(
        problem: &Problem,
        model: &Model,
        best: &BestPacking,
        model_solved: Option<bool>,
        effort: u64,
    ) -> Self {
        let mut pieces = best.pieces.clone();
        pieces.sort_unstable_by_key(|piece| (piece.low[Y], piece.low[X]));
        let items = pieces
            .iter()
            .map(|piece| &problem.items[model.shape(piece).item]);
        let value = items.clone().fold(0.0, |sum, item| sum + item.worth());
        let status = match (best.value >= 0, best.is_closed()) {
            (true, true) if model.exact_values => Status::Optimal,
            (true, _) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        };
        let bound = if status == Status::Optimal {
            value
        } else {
            value.max(best.bound as f64 / model.value_scale)
        };
        let placements = pieces.iter().zip(items).map(|(piece, item)| {
            let [[x, y], [length, height]] = [piece.low, model.shape(piece).size]
                .map(|pair| pair.map(|steps| model.scale.length(steps)));
            Placement {
                item: item.id.clone(),
                x,
                y,
                length,
                height,
            }
        });
        let share = |axis| Some(model.centre(&pieces, axis)?.1 / f64::from(model.bin[axis]));
        let centre_of_mass = share(X).zip(share(Y)).map(Into::into);
        Self {
            status,
            value,
            bound,
            placements: placements.collect(),
            centre_of_mass,
            model_solved,
            effort,
        }
    }
}
