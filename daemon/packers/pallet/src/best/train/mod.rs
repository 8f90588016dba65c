//! Fits the networks by self-play on invented products, the same on any thread count.
//!
//! The value learns by temporal differences, and the scores learn to foresee the value.

mod backward;
mod descent;
mod play;
mod products;

use std::collections::VecDeque;

use common::search::{Random, parallel};

use super::learned::{Networks, Stages};
use play::{Outcome, Ranking, play};

const PRODUCTS_A_ROUND: u64 = 32;
const BATCHES_A_ROUND: usize = 7;
const OUTCOMES_A_BATCH: usize = 256;
const RANKINGS_A_BATCH: usize = 64;
const OUTCOMES_REMEMBERED: usize = 32_000;
const RANKINGS_REMEMBERED: usize = 8_000;
const LEARNING_RATE: f32 = 2.5e-3;

/// Plays and learns round by round.
pub struct Trainer {
    networks: Networks,
    /// The running mean of the gradient.
    momentum: Networks,
    outcomes: VecDeque<Outcome>,
    rankings: VecDeque<Ranking>,
    random: Random,
    round: u32,
    rounds: u32,
}

fn scatter<const OUTPUTS: usize>(stages: &mut Stages<OUTPUTS>, random: &mut Random) {
    for weights in [&mut stages.first, &mut stages.second] {
        let scale = (1.5 / weights.len() as f64).sqrt();
        (weights.as_flattened_mut()).fill_with(|| (random.normal() * scale) as f32);
    }
}

fn draw<'a, T>(from: &'a VecDeque<T>, count: usize, random: &mut Random) -> Vec<&'a T> {
    (0..count)
        .map(|_| &from[random.below(from.len())])
        .collect()
}

impl Trainer {
    /// The learning rate falls to nothing over `rounds`.
    pub fn new(rounds: u32) -> Self {
        let (zero, mut random) = (Networks::from_bytes(&[]), Random::new(1));
        let mut networks = zero.clone();
        scatter(&mut networks.space, &mut random);
        scatter(&mut networks.load, &mut random);
        scatter(&mut networks.spot, &mut random);
        Self {
            networks,
            momentum: zero,
            outcomes: VecDeque::new(),
            rankings: VecDeque::new(),
            random,
            round: 0,
            rounds,
        }
    }

    /// Plays and learns once. Returns the mean utilisation, and the value's mean squared error.
    pub fn round(&mut self) -> (f32, f32) {
        let random = Random::new(self.random.bits());
        let mut filled = Vec::new();
        for samples in parallel::map(0..PRODUCTS_A_ROUND, |at| {
            play(&self.networks, random.fork(at))
        }) {
            self.outcomes.extend(samples.outcomes);
            self.rankings.extend(samples.rankings);
            filled.extend(samples.filled);
        }
        (self.outcomes).drain(..self.outcomes.len().saturating_sub(OUTCOMES_REMEMBERED));
        (self.rankings).drain(..self.rankings.len().saturating_sub(RANKINGS_REMEMBERED));
        self.round += 1;
        let warmth = (self.round as f32 / 10.0).min(1.0);
        let rate = LEARNING_RATE * warmth * (1.005 - self.round as f32 / self.rounds as f32);
        let error: f32 = (0..BATCHES_A_ROUND).map(|_| self.learn(rate)).sum();
        (
            filled.iter().sum::<f32>() / filled.len() as f32,
            error / (BATCHES_A_ROUND * OUTCOMES_A_BATCH) as f32,
        )
    }

    /// The contents of the weights file.
    pub fn weights(&mut self) -> Vec<u8> {
        let weights = self.networks.parts_mut().flatten();
        weights.flat_map(|weight| weight.to_le_bytes()).collect()
    }

    /// One step on a batch drawn from memory. Returns the sum of the value's squared errors.
    fn learn(&mut self, rate: f32) -> f32 {
        let mut gradient = Networks::from_bytes(&[]);
        let outcomes = draw(&self.outcomes, OUTCOMES_A_BATCH, &mut self.random);
        let error = backward::of_values(&self.networks, &outcomes, &mut gradient);
        let rankings = draw(&self.rankings, RANKINGS_A_BATCH, &mut self.random);
        backward::of_scores(&self.networks, &rankings, &mut gradient);
        let (Networks { space, load, spot }, means) = (&mut self.networks, &mut self.momentum);
        space.descend(&mut gradient.space, &mut means.space, rate);
        load.descend(&mut gradient.load, &mut means.load, rate);
        spot.descend(&mut gradient.spot, &mut means.spot, rate);
        error
    }
}
