//! The request.

use common::request::one;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Rotations;

/// The material, and the parts to cut from it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    /// The fixed side of the strip or sheet, along y. Needed unless there is `stock`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub width: Option<f64>,
    /// The kinds of part.
    pub parts: Vec<Part>,
    /// The least distance between two parts.
    #[serde(default)]
    pub spacing: f64,
    /// Kept clear along every edge of the material.
    #[serde(default)]
    pub margin: f64,
    /// Cut from as few sheets of this length along x as possible, instead of from one strip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet_length: Option<f64>,
    /// Sizes of sheet to cut from at the least cost, instead of `width` and `sheet_length`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stock: Vec<Stock>,
    /// The parameters of the paper's method.
    #[serde(default)]
    pub paper: Paper,
}

/// One kind of part.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Part {
    /// Its name.
    pub id: String,
    /// The corners of its outer edge as `[x, y]`, in either direction.
    pub outline: Vec<[f64; 2]>,
    /// The outlines of its holes, in which other parts may lie.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub holes: Vec<Vec<[f64; 2]>>,
    /// The number of copies.
    #[serde(default = "one::<u32>")]
    pub count: u32,
    /// How it may be turned.
    #[serde(default)]
    pub rotations: Rotations,
    /// Whether it may also lie mirrored.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mirror: bool,
}

/// One size of sheet.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Stock {
    /// Along x.
    pub length: f64,
    /// Along y.
    pub width: f64,
    /// How many there are, if there is a limit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub count: Option<u32>,
    /// What one costs: for every size or for none, when it is the area.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
}

impl Problem {
    /// Its sizes of sheet. A strip is one of endless length.
    pub(super) fn sizes(&self) -> Vec<Stock> {
        let only = self.width.map(|width| Stock {
            length: self.sheet_length.unwrap_or(f64::INFINITY),
            width,
            count: None,
            cost: Some(1.0),
        });
        only.into_iter().chain(self.stock.iter().copied()).collect()
    }

    pub(super) fn has_sheets(&self) -> bool {
        self.sheet_length.is_some() || !self.stock.is_empty()
    }
}

/// The parameters of Pargas and Jain's search.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
pub struct Paper {
    /// The number of solutions kept.
    pub population: u32,
    /// How many times as often the best solution is selected as the worst.
    pub bias: f64,
    /// The swapped neighbours evaluated in an iteration.
    pub neighbours: u32,
    /// The share of iterations that try a random solution instead.
    pub random_share: f64,
    /// Stop after this many iterations.
    pub max_iterations: u32,
    /// Stop after this many iterations without a shorter layout.
    pub patience: u32,
    /// Stop when the best and the worst solution differ in length by no more than this.
    pub convergence: f64,
}

impl Default for Paper {
    fn default() -> Self {
        Self {
            population: 200,
            bias: 2.0,
            neighbours: 50,
            random_share: 0.1,
            max_iterations: 1000,
            // The paper gives no figure, and all its runs reach their last iteration.
            patience: 1000,
            convergence: 0.0,
        }
    }
}
