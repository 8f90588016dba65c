//! The matrix product of a fully connected stage.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use crate::fish::outlines::rough::LANES;

/// The outputs of every stage.
pub(in crate::fish::outlines) const WIDTH: usize = 2 * LANES;

pub(in crate::fish::outlines) type Row = [f32; WIDTH];

/// Rows computed together, which keeps the adders busy.
const BLOCK: usize = 4;

/// Adds each row of `inputs` times `weights` to a row of `sums`, and raises those to `floor`.
pub(in crate::fish::outlines) fn add_products(
    inputs: &[f32],
    weights: &[Row],
    floor: f32,
    sums: &mut [Row],
) {
    let (blocks, rest) = sums.as_chunks_mut::<BLOCK>();
    let (in_blocks, in_rest) = inputs.split_at(blocks.len() * BLOCK * weights.len());
    dispatch!(Level::new(), simd => {
        for (sums, inputs) in blocks.iter_mut().zip(in_blocks.chunks(BLOCK * weights.len())) {
            add_block(simd, inputs, weights, floor, sums);
        }
        for (sums, inputs) in rest.iter_mut().zip(in_rest.chunks(weights.len())) {
            add_block(simd, inputs, weights, floor, std::array::from_mut(sums));
        }
    });
}

#[inline(always)]
fn add_block<S: Simd, const ROWS: usize>(
    simd: S,
    inputs: &[f32],
    weights: &[Row],
    floor: f32,
    rows: &mut [Row; ROWS],
) {
    let inputs: [&[f32]; ROWS] =
        std::array::from_fn(|row| &inputs[row * weights.len()..][..weights.len()]);
    let mut sums = [halves(simd, &rows[0]); ROWS];
    for (sums, row) in sums.iter_mut().zip(&*rows) {
        *sums = halves(simd, row);
    }
    for (index, weights) in weights.iter().enumerate() {
        let weights = halves(simd, weights);
        for (sums, inputs) in sums.iter_mut().zip(inputs) {
            sums[0] += weights[0] * inputs[index];
            sums[1] += weights[1] * inputs[index];
        }
    }
    for (sums, row) in sums.iter().zip(rows) {
        sums[0].max(floor).store_slice(&mut row[..LANES]);
        sums[1].max(floor).store_slice(&mut row[LANES..]);
    }
}

#[inline(always)]
fn halves<S: Simd>(simd: S, row: &Row) -> [f32x16<S>; 2] {
    [
        f32x16::from_slice(simd, &row[..LANES]),
        f32x16::from_slice(simd, &row[LANES..]),
    ]
}
