//! Two stages look at each free space, and two at their sums and maxima with the whole load.
//! Two more, which are narrower, score a spot.

use std::sync::LazyLock;

use common::online::{Matrix, Stage, Weights};

use super::features::{Features, LOAD_FEATURES, SPACE_FEATURES, Whole};
use crate::best::rect::greater;
use crate::best::spots::{SPOT_FEATURES, Spots};

pub(in crate::best) static TRAINED: LazyLock<Networks> =
    LazyLock::new(|| Networks::from_bytes(include_bytes!("weights.bin")));

pub(in crate::best) const WIDTH: usize = 64;
const SCORE_WIDTH: usize = 32;

/// The sums over the spaces, their maxima, and the load's own features.
const POOLED: usize = 2 * WIDTH + LOAD_FEATURES;

/// The share of the free volume that an answer of 0 stands for, and what an answer of 1 adds.
const BASE_FILL: f32 = 0.4;
const FILL_SCALE: f32 = 0.2;

/// Up to this many spaces add up. More are averaged, so that small boxes look like large ones.
const SUMMED_SPACES: usize = 40;

pub(crate) const SPACE: Stages<WIDTH> = Stages::at(0, SPACE_FEATURES);
pub(crate) const LOAD: Stages<WIDTH> = Stages::at(SPACE.answer.end(), POOLED);
pub(crate) const SPOT: Stages<SCORE_WIDTH> = Stages::at(LOAD.answer.end(), SPOT_FEATURES);

pub(in crate::best) struct Networks(pub Weights);

/// Two stages, and the weights that sum their outputs to an answer.
#[derive(Clone, Copy)]
pub(crate) struct Stages<const OUTPUTS: usize> {
    pub first: Stage<OUTPUTS>,
    pub second: Stage<OUTPUTS>,
    pub answer: Matrix<OUTPUTS>,
}

impl<const OUTPUTS: usize> Stages<OUTPUTS> {
    const fn at(start: usize, inputs: usize) -> Self {
        // One of the inputs is always 1, so the first stage needs no biases.
        let first = Stage::at(start, inputs, 0);
        let second = Stage::at(first.biases.end(), OUTPUTS, 1);
        let answer = second.biases.then(1);
        Self {
            first,
            second,
            answer,
        }
    }

    /// The outputs of both stages for each row of `inputs`.
    pub(crate) fn run(self, weights: &[f32], inputs: &[f32]) -> [Vec<[f32; OUTPUTS]>; 2] {
        let first = self.first.run(weights, &[], inputs);
        let second = self.second.run(weights, &[], first.as_flattened());
        [first, second]
    }

    pub(crate) fn answer(self, weights: &[f32], outputs: &[f32; OUTPUTS]) -> f32 {
        let mut sums = [0.0; 8];
        let weights = self.answer.of(weights)[0].as_chunks::<8>().0;
        for (outputs, weights) in outputs.as_chunks::<8>().0.iter().zip(weights) {
            sums = std::array::from_fn(|at| sums[at] + outputs[at] * weights[at]);
        }
        sums.iter().sum()
    }
}

impl Networks {
    pub(in crate::best) fn from_bytes(bytes: &[u8]) -> Self {
        Self(Weights::new(SPOT.answer.end(), bytes))
    }

    /// Higher for a spot that is more likely to be the best.
    pub(in crate::best) fn scores(&self, spots: &Spots) -> Vec<f32> {
        let [_, outputs] = SPOT.run(&self.0, spots.features.as_flattened());
        outputs
            .iter()
            .map(|row| SPOT.answer(&self.0, row))
            .collect()
    }

    /// For each load, the share of the pallet's volume that it will take yet.
    pub(in crate::best) fn values(&self, features: &Features) -> Vec<f32> {
        let [_, spaces] = SPACE.run(&self.0, features.spaces.as_flattened());
        let [_, outputs] = LOAD.run(&self.0, Self::pooled(features, &spaces).as_flattened());
        let value = |(load, row): (&Whole, _)| self.value(load.free, row).0;
        features.loads.iter().zip(&outputs).map(value).collect()
    }

    /// A load's value from the outputs of its last stage, and its slope by their answer.
    pub(in crate::best) fn value(&self, free: f32, outputs: &[f32; WIDTH]) -> (f32, f32) {
        let slope = FILL_SCALE * free;
        (
            BASE_FILL * free + slope * LOAD.answer(&self.0, outputs),
            slope,
        )
    }

    /// What each of so many spaces counts in their sum.
    pub(in crate::best) fn weight_in_sum(spaces: usize) -> f32 {
        4.0 / spaces.max(SUMMED_SPACES) as f32
    }

    /// The inputs of the stages that look at whole loads.
    pub(in crate::best) fn pooled(
        features: &Features,
        mut spaces: &[[f32; WIDTH]],
    ) -> Vec<[f32; POOLED]> {
        let mut rows = vec![[0.0; POOLED]; features.loads.len()];
        for (row, load) in rows.iter_mut().zip(&features.loads) {
            let (mut sums, mut maxima) = ([0.0; WIDTH], [0.0; WIDTH]);
            for outputs in spaces.split_off(..load.spaces).unwrap_or_default() {
                for at in 0..WIDTH {
                    sums[at] += outputs[at];
                    maxima[at] = greater(maxima[at], outputs[at]);
                }
            }
            row[..WIDTH].copy_from_slice(&sums.map(|sum| sum * Self::weight_in_sum(load.spaces)));
            row[WIDTH..2 * WIDTH].copy_from_slice(&maxima);
            row[2 * WIDTH..].copy_from_slice(&load.features);
        }
        rows
    }
}
