//! The status of a problem that always has a result.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What is known about a result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    /// It is proved that no result is better.
    Optimal,
    /// It keeps every rule.
    Feasible,
}
