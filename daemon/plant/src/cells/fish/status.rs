//! A fish cell's own part of its totals and its retained state.

use packers::fish::{Container, Stack, quality};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::FishCell;
use super::load::Tally;
use crate::kernel::description::Measure::{In, Level, Share, Text, Total};
use crate::kernel::description::{Description, Items, Reading};
use crate::line::round_to_grams;

#[rustfmt::skip]
pub(crate) const DESCRIPTION: Description = Description {
    kind: "fish",
    items: Some(Items { name: "fish", packed: "fish_packed", missed: "fish_missed", fill: "fill" }),
    readings: &[
        Reading::STATUS, Reading::FAULT, Reading::QUEUE,
        Reading::CONTAINERS_CLOSED, Reading::DECISION_TIME, Reading::EFFORT,
        Total.of("fish_packed").shown("Fish packed").exported("fish_packed_total", "Fish placed."),
        Total.of("fish_missed").shown("Fish missed").exported("fish_missed_total", "Fish seen and never placed."),
        Total.of("layers_closed").exported("layers_closed_total", "Layers salted."),
        In("fish/min").of("rate").shown("Rate"),
        Share.of("fill").shown("Fill").exported("fill_ratio", "Mean fill of the salted layers."),
        Share.of("overlap").shown("Overlap").exported("overlap_ratio", "Mean overlap of the salted layers."),
        Level.of("quality").shown("Quality").exported("quality", "Fill over overlap."),
        Text.of("container").shown("Container"),
        Level.of("layer").shown("Layer").exported("layer", "The open layer."),
        Share.of("layer_fill").exported("layer_fill_ratio", "Fill of the open layer."),
    ],
};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct FishTotals {
    pub(super) layers: Tally,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct FishStatus {
    fish_packed: u64,
    fish_missed: u64,
    /// The fish of the command that a person has to confirm.
    fish_in_doubt: String,
    /// The mean over the salted layers, as a share of 1.
    fill: f64,
    overlap: f64,
    quality: f64,
    layers_closed: u32,
    container: String,
    /// Its own number, if a reader gave it.
    tub: String,
    /// The kilograms of weighed fish in it.
    container_mass: f64,
    layer: u32,
    layer_count: u32,
    layer_fill: f64,
    layer_overlap: f64,
}

impl FishStatus {
    pub(super) fn of(cell: &FishCell) -> Self {
        let (bay, empty) = (
            cell.bays.iter().find(|bay| bay.container.is_some()),
            Stack::new(Container::default()),
        );
        let stack = bay.map_or(&empty, |bay| &bay.contents.stack);
        let tally = &cell.totals.product.layers;
        let (open, salted) = (stack.figures(), tally.mean(0.0));
        let (fill, overlap) = match tally.layers {
            0 => (open.fill, open.overlap),
            _ => (salted.fill, salted.overlap),
        };
        Self {
            fish_packed: cell.totals.packed,
            fish_missed: cell.totals.missed,
            fish_in_doubt: cell.item_in_doubt().into(),
            fill,
            overlap,
            quality: quality(fill, overlap),
            layers_closed: tally.layers,
            container: bay
                .and_then(|bay| bay.container.clone())
                .unwrap_or_default(),
            tub: bay
                .and_then(|bay| bay.numbers.tub.clone())
                .unwrap_or_default(),
            container_mass: round_to_grams(stack.mass()),
            layer: stack.layer(),
            layer_count: open.count,
            layer_fill: open.fill,
            layer_overlap: open.overlap,
        }
    }
}
