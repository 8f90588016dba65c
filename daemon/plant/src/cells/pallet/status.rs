//! A pallet cell's own part of its totals and its retained state.

use packers::pallet::Stack;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::line::round_to_grams;

/// Over the pallets that the truck has taken.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct PalletTotals {
    pub(super) pallets: u64,
    pub(super) summed_utilisation: f64,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct PalletStatus {
    pub(super) boxes_packed: u64,
    pub(super) boxes_missed: u64,
    /// The box of the command that a person has to confirm.
    pub(super) box_in_doubt: String,
    /// The mean over the closed pallets, as a share of 1.
    pub(super) utilisation: f64,
    pub(super) container: String,
    pub(super) container_count: usize,
    pub(super) container_utilisation: f64,
    pub(super) container_height: f64,
    pub(super) container_mass: f64,
}

/// The kilograms of its weighed boxes, to the gram.
pub(super) fn mass_of(stack: &Stack) -> f64 {
    round_to_grams(stack.mass())
}
