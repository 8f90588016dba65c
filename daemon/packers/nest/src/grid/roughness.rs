//! Rates how hard the open cells of a bitboard will be to fill, eight columns at a time.
//!
//! The length of their border and its corners tell most of it.

use fearless_simd::prelude::*;
use fearless_simd::{Simd, u64x8};

use crate::tuning::{COST_OF_CORNER, COST_OF_EDGE};

pub(super) const LANES: usize = 8;
/// A slice of columns starts with this many that are not rated themselves.
pub(super) const BEFORE: usize = 1;

/// The waste to expect in the `rated` rows, in cells, were `figure` added to `taken`. Rows wrap around.
#[inline(always)]
pub(super) fn expected_waste<S: Simd>(simd: S, taken: &[u64], figure: &[u64], rated: u64) -> f32 {
    let mut counts = u64x8::splat(simd, 0);
    for start in (BEFORE..taken.len()).step_by(LANES) {
        let here = both(simd, taken, figure, start);
        let upright = here ^ both(simd, taken, figure, start - 1);
        let edges = (changes(here) & rated).count_ones() + (upright & rated).count_ones();
        // The two counts share a lane, so that one sum across the lanes gives both.
        counts += edges | (changes(upright) & rated).count_ones() << 32;
    }
    let counts = counts.reduce_sum();
    COST_OF_EDGE * counts as u32 as f32 + COST_OF_CORNER * (counts >> 32) as u32 as f32
}

#[inline(always)]
fn both<S: Simd>(simd: S, taken: &[u64], figure: &[u64], from: usize) -> u64x8<S> {
    u64x8::from_slice(simd, &taken[from..][..LANES])
        | u64x8::from_slice(simd, &figure[from..][..LANES])
}

/// The rows that differ from the one below.
#[inline(always)]
fn changes<S: Simd>(columns: u64x8<S>) -> u64x8<S> {
    columns ^ (columns << 1 | columns >> 63)
}
