//! The choice between a paper's algorithm and packd's own.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Which algorithm solves a problem.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The strongest search packd has.
    #[default]
    Best,
    /// The paper's algorithm, as published.
    Paper,
}
