//! Stored schedules, changes to them, and the playout of the active one.

mod airing;
mod library;
mod playout;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub(super) use library::Library;
pub(super) use playout::{Activation, CellParts, Deactivation, OnAir, Play, Playout};

/// One version of one schedule.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(super) struct Edition {
    /// The schedule's name.
    pub(super) name: String,
    /// Counts from 1 for each name.
    pub(super) version: u32,
}
