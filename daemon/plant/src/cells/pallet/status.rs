//! A pallet cell's own part of its totals and its retained state.

use packers::pallet::Stack;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::description::Measure::{In, Share, Text, Total};
use crate::kernel::description::{Description, Items, Reading};
use crate::line::round_to_grams;

#[rustfmt::skip]
pub(crate) const DESCRIPTION: Description = Description {
    kind: "pallet",
    items: Some(Items { name: "box", packed: "boxes_packed", missed: "boxes_missed", fill: "utilisation" }),
    readings: &[
        Reading::STATUS, Reading::FAULT, Reading::QUEUE,
        Reading::CONTAINERS_CLOSED, Reading::DECISION_TIME, Reading::EFFORT,
        Total.of("boxes_packed").shown("Boxes packed").exported("boxes_packed_total", "Boxes placed."),
        Total.of("boxes_missed").shown("Boxes missed").exported("boxes_missed_total", "Boxes seen and never placed."),
        In("boxes/min").of("rate").shown("Rate"),
        Share.of("utilisation").shown("Utilisation").exported("utilisation_ratio", "Mean utilisation of the closed pallets."),
        Text.of("container").shown("Pallet"),
    ],
};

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
