//! Rates how hard the open cells of a bitboard will be to fill, eight columns at a time.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u64x8};

use crate::nest::tuning::*;

pub(super) const LANES: usize = 8;
/// The columns before and after those that are rated, which a slice of columns must also have.
pub(super) const BEFORE: usize = 1;
pub(super) const AFTER: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Weights([u64; 5]);

impl Weights {
    pub(super) fn new() -> Self {
        Self([B_EDGE, B_CORNER, B_SLOT, B_SLOT2, B_PIT].map(|weight| (weight * 256.0) as u64))
    }
}

/// The waste to expect, in cells, were `figure` added to `taken`. Rows wrap around.
#[inline(always)]
pub(super) fn expected_waste<S: Simd>(
    simd: S,
    taken: &[u64],
    figure: &[u64],
    weights: &Weights,
) -> f32 {
    let mut counts = [u64x8::splat(simd, 0); 5];
    for start in (0..taken.len() - BEFORE - AFTER).step_by(LANES) {
        let (taken, figure) = (&taken[start..][..LANES + 3], &figure[start..][..LANES + 3]);
        let [left, here] = [both(simd, taken, figure, 0), both(simd, taken, figure, 1)];
        let [right, beyond] = [both(simd, taken, figure, 2), both(simd, taken, figure, 3)];
        let (below, above) = (rotated(here, 1), rotated(here, 63));
        let (open, vertical_edges) = (!here, here ^ left);
        let (lying_slots, upright_slots) = (open & below & above, open & left & right);
        counts[0] += (here ^ below).count_ones() + vertical_edges.count_ones();
        counts[1] += (vertical_edges ^ rotated(vertical_edges, 1)).count_ones();
        counts[2] += (lying_slots | upright_slots).count_ones();
        counts[3] += (open & below & !above & rotated(here, 62)).count_ones()
            + (open & left & !right & beyond).count_ones();
        counts[4] +=
            ((lying_slots & (left | right)) | (upright_slots & (below | above))).count_ones();
    }
    let mut sum = u64x8::splat(simd, 0);
    for (count, weight) in counts.into_iter().zip(weights.0) {
        sum += count * weight;
    }
    sum.reduce_sum() as u32 as f32 / 256.0
}

#[inline(always)]
fn both<S: Simd>(simd: S, taken: &[u64], figure: &[u64], from: usize) -> u64x8<S> {
    u64x8::from_slice(simd, &taken[from..][..LANES])
        | u64x8::from_slice(simd, &figure[from..][..LANES])
}

#[inline(always)]
fn rotated<S: Simd>(columns: u64x8<S>, rows: u32) -> u64x8<S> {
    (columns << rows) | (columns >> (64 - rows))
}
