//! Two stages look at each free space, and two at their sums and maxima with the whole load.
//! Two more, which are narrower, score a spot.

use std::sync::LazyLock;

use common::online::add_products;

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

#[derive(Clone)]
pub(in crate::best) struct Networks {
    pub space: Stages<WIDTH>,
    pub load: Stages<WIDTH>,
    pub spot: Stages<SCORE_WIDTH>,
}

/// Two fully connected stages with rectified outputs, and the weights that sum those to an answer.
#[derive(Clone)]
pub(in crate::best) struct Stages<const OUTPUTS: usize> {
    /// One of the inputs is always 1, so this stage needs no biases.
    pub first: Vec<[f32; OUTPUTS]>,
    pub second: Vec<[f32; OUTPUTS]>,
    pub biases: [f32; OUTPUTS],
    pub answer: [f32; OUTPUTS],
}

impl<const OUTPUTS: usize> Stages<OUTPUTS> {
    fn zero(inputs: usize) -> Self {
        Self {
            first: vec![[0.0; OUTPUTS]; inputs],
            second: vec![[0.0; OUTPUTS]; OUTPUTS],
            biases: [0.0; OUTPUTS],
            answer: [0.0; OUTPUTS],
        }
    }

    pub(in crate::best) fn parts_mut(&mut self) -> [&mut [f32]; 4] {
        let (first, second) = (
            self.first.as_flattened_mut(),
            self.second.as_flattened_mut(),
        );
        [first, second, &mut self.biases, &mut self.answer]
    }

    /// The outputs of both stages for each row of `inputs`.
    pub(in crate::best) fn run(&self, inputs: &[f32]) -> [Vec<[f32; OUTPUTS]>; 2] {
        let rows = inputs.len() / self.first.len();
        let (mut first, mut second) = (vec![[0.0; OUTPUTS]; rows], vec![self.biases; rows]);
        add_products(inputs, &self.first, 0.0, &mut first);
        add_products(first.as_flattened(), &self.second, 0.0, &mut second);
        [first, second]
    }

    pub(in crate::best) fn answer(&self, outputs: &[f32; OUTPUTS]) -> f32 {
        let mut sums = [0.0; 8];
        let pairs = outputs
            .as_chunks::<8>()
            .0
            .iter()
            .zip(self.answer.as_chunks::<8>().0);
        for (outputs, weights) in pairs {
            sums = std::array::from_fn(|at| sums[at] + outputs[at] * weights[at]);
        }
        sums.iter().sum()
    }
}

impl Networks {
    /// From little-endian numbers in the order of [`Self::parts_mut`]; those missing are 0.
    pub(in crate::best) fn from_bytes(bytes: &[u8]) -> Self {
        let mut networks = Self {
            space: Stages::zero(SPACE_FEATURES),
            load: Stages::zero(POOLED),
            spot: Stages::zero(SPOT_FEATURES),
        };
        for (weight, bytes) in networks.parts_mut().flatten().zip(bytes.as_chunks().0) {
            *weight = f32::from_le_bytes(*bytes);
        }
        networks
    }

    pub(in crate::best) fn parts_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let (space, load, spot) = (&mut self.space, &mut self.load, &mut self.spot);
        [space.parts_mut(), load.parts_mut(), spot.parts_mut()]
            .into_iter()
            .flatten()
    }

    /// Higher for a spot that is more likely to be the best.
    pub(in crate::best) fn scores(&self, spots: &Spots) -> Vec<f32> {
        let [_, outputs] = self.spot.run(spots.features.as_flattened());
        outputs.iter().map(|row| self.spot.answer(row)).collect()
    }

    /// For each load, the share of the pallet's volume that it will take yet.
    pub(in crate::best) fn values(&self, features: &Features) -> Vec<f32> {
        let [_, spaces] = self.space.run(features.spaces.as_flattened());
        let [_, outputs] = self
            .load
            .run(Self::pooled(features, &spaces).as_flattened());
        let value = |(load, row): (&Whole, _)| self.value(load.free, row).0;
        features.loads.iter().zip(&outputs).map(value).collect()
    }

    /// A load's value from the outputs of its last stage, and its slope by their answer.
    pub(in crate::best) fn value(&self, free: f32, outputs: &[f32; WIDTH]) -> (f32, f32) {
        let slope = FILL_SCALE * free;
        (BASE_FILL * free + slope * self.load.answer(outputs), slope)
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
