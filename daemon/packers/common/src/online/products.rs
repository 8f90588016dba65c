//! The matrix product of a fully connected stage, the same on every instruction set.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

const LANES: usize = 16;

/// The rows and columns computed together, which keeps the adders busy.
const BLOCK: usize = 4;
const PANEL: usize = 2 * LANES;

/// Adds each row of `inputs` times `weights` to a row of `sums`, and raises those to `floor`.
pub fn add_products<const WIDTH: usize>(
    inputs: &[f32],
    weights: &[[f32; WIDTH]],
    floor: f32,
    sums: &mut [[f32; WIDTH]],
) {
    const { assert!(WIDTH.is_multiple_of(PANEL)) };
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
fn add_block<S: Simd, const ROWS: usize, const WIDTH: usize>(
    simd: S,
    inputs: &[f32],
    weights: &[[f32; WIDTH]],
    floor: f32,
    rows: &mut [[f32; WIDTH]; ROWS],
) {
    let inputs: [&[f32]; ROWS] =
        std::array::from_fn(|row| &inputs[row * weights.len()..][..weights.len()]);
    for panel in 0..WIDTH / PANEL {
        let start = panel * PANEL;
        let mut sums = [halves(simd, &rows[0][start..]); ROWS];
        for (sums, row) in sums.iter_mut().zip(&*rows) {
            *sums = halves(simd, &row[start..]);
        }
        for (index, weights) in weights.iter().enumerate() {
            let weights = halves(simd, &weights[start..]);
            for (sums, inputs) in sums.iter_mut().zip(inputs) {
                sums[0] += weights[0] * inputs[index];
                sums[1] += weights[1] * inputs[index];
            }
        }
        for (sums, row) in sums.iter().zip(&mut *rows) {
            let (first, second) = row[start..][..PANEL].split_at_mut(LANES);
            sums[0].max(floor).store_slice(first);
            sums[1].max(floor).store_slice(second);
        }
    }
}

#[inline(always)]
fn halves<S: Simd>(simd: S, row: &[f32]) -> [f32x16<S>; 2] {
    [
        f32x16::from_slice(simd, &row[..LANES]),
        f32x16::from_slice(simd, &row[LANES..PANEL]),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Random;

    #[test]
    fn every_instruction_set_gives_the_bits_of_plain_arithmetic() {
        let mut random = Random::new(1);
        let mut row = || -> [f32; 64] { std::array::from_fn(|_| random.normal() as f32) };
        let (inputs, weights) = (row(), [(); 16].map(|()| row()));
        let start = [(); BLOCK].map(|()| row());
        let mut expected = start;
        for (sums, inputs) in expected.iter_mut().zip(inputs.chunks(weights.len())) {
            for (at, sum) in sums.iter_mut().enumerate() {
                let products = weights
                    .iter()
                    .zip(inputs)
                    .map(|(row, input)| row[at] * input);
                *sum = products.fold(*sum, |sum, product| sum + product).max(0.0);
            }
        }
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(Level::new().as_avx2().map(Level::Avx2));
        levels.push(Level::new());
        for level in levels {
            let mut sums = start;
            dispatch!(level, simd => add_block(simd, &inputs, &weights, 0.0, &mut sums));
            assert_eq!(sums, expected);
        }
    }
}
