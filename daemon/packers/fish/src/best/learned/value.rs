//! Predicts how much more fish a layer will take before it is closed.
//!
//! Each corner of the free space is described, then mixed with its two neighbours. Corners are
//! summed into pockets and pockets into the layer, so one network serves any number of each.

use super::dense::{Dense, WIDTH, read_out};
use super::features::CONTEXT;
use super::space_features::{CORNER_FEATURES, POCKET_FEATURES, SpaceFeatures};

/// Scales a sum over corners to the size of one term.
pub(in crate::best) const POOLING: f32 = 0.125;

#[derive(Clone)]
pub(in crate::best) struct Value {
    /// Corner, neighbourhood, pocket, pocket's waste, layer, layer's waste.
    pub(in crate::best) layers: [Dense; 6],
}

/// The rows that went into and came out of each layer.
#[cfg_attr(
    not(feature = "train"),
    expect(dead_code, reason = "only the trainer looks back")
)]
pub(in crate::best) struct Trace {
    pub(in crate::best) corners: Vec<f32>,
    pub(in crate::best) triples: Vec<f32>,
    pub(in crate::best) neighbourhoods: Vec<f32>,
    pub(in crate::best) pooled_corners: Vec<f32>,
    pub(in crate::best) pockets: Vec<f32>,
    pub(in crate::best) pocket_wastes: Vec<f32>,
    pub(in crate::best) pooled_pockets: Vec<f32>,
    pub(in crate::best) whole: Vec<f32>,
    pub(in crate::best) whole_waste: Vec<f32>,
}

impl Value {
    pub(super) fn zeroed() -> Self {
        let pocket = WIDTH + POCKET_FEATURES + CONTEXT;
        let layer = WIDTH + CONTEXT;
        let layers = [CORNER_FEATURES, 3 * WIDTH, pocket, WIDTH, layer, WIDTH];
        Self {
            layers: layers.map(Dense::zeroed),
        }
    }

    /// The area yet to be placed, in mean fish.
    pub(in crate::best) fn of(&self, space: &SpaceFeatures) -> f32 {
        if space.pockets.is_empty() {
            return 0.0;
        }
        self.forward(space).value(space).max(0.0)
    }

    pub(in crate::best) fn forward(&self, space: &SpaceFeatures) -> Trace {
        let corners = self.layers[0].forward(&space.corners);
        let mut triples = Vec::with_capacity(3 * corners.len());
        for row in space.triples() {
            triples.extend_from_slice(&corners[row * WIDTH..][..WIDTH]);
        }
        let neighbourhoods = self.layers[1].forward(&triples);
        let mut pooled_corners =
            Vec::with_capacity(space.pockets.len() * self.layers[2].weights.len());
        for (rows, features) in &space.pockets {
            let sums = sum_rows(&neighbourhoods[rows.start * WIDTH..rows.end * WIDTH]);
            pooled_corners.extend(sums.map(|sum| sum * POOLING));
            pooled_corners.extend(features);
            pooled_corners.extend(space.context);
        }
        let pockets = self.layers[2].forward(&pooled_corners);
        let pocket_wastes = self.layers[3].forward(&pockets);
        let pooled_pockets = [&sum_rows(&pockets)[..], &space.context].concat();
        let whole = self.layers[4].forward(&pooled_pockets);
        let whole_waste = self.layers[5].forward(&whole);
        Trace {
            corners,
            triples,
            neighbourhoods,
            pooled_corners,
            pockets,
            pocket_wastes,
            pooled_pockets,
            whole,
            whole_waste,
        }
    }
}

impl Trace {
    /// The free area less the predicted waste.
    pub(in crate::best) fn value(&self, space: &SpaceFeatures) -> f32 {
        space.free_area - read_out(&sum_rows(&self.pocket_wastes)) - read_out(&self.whole_waste)
    }
}

impl SpaceFeatures {
    /// For each corner, the rows of the one before, itself and the one after.
    pub(in crate::best) fn triples(&self) -> impl Iterator<Item = usize> {
        self.pockets.iter().flat_map(|(rows, _)| {
            rows.clone().flat_map(|row| {
                let before = if row == rows.start { rows.end } else { row } - 1;
                let is_last = row + 1 == rows.end;
                [before, row, if is_last { rows.start } else { row + 1 }]
            })
        })
    }
}

fn sum_rows(rows: &[f32]) -> [f32; WIDTH] {
    let mut sums = [0.0; WIDTH];
    for row in rows.as_chunks::<WIDTH>().0 {
        sums.iter_mut()
            .zip(row)
            .for_each(|(sum, term)| *sum += term);
    }
    sums
}
