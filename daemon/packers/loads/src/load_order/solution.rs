//! The result.

use common::request::plain;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A loading order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The names in loading order.
    pub order: Vec<String>,
    /// The length of the path through the boxes' centres.
    #[serde(serialize_with = "plain")]
    pub travel: f64,
    /// With the paper's method, the entries of its matrix T other than 0, as row, column and value.
    /// Rows and columns count the request's placements from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub matrix: Option<Vec<[usize; 3]>>,
    /// Always 0, as there is no search.
    pub effort: u64,
}
