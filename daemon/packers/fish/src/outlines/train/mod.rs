//! Fits the network by self-play, the same on any thread count:
//!
//! ```sh
//! cargo test -p packers --lib --features train fit_outline_weights -- --ignored --nocapture
//! ```

mod backward;
mod play;
mod products;

use std::collections::VecDeque;

use common::search::{Random, parallel};

use super::value::Network;
use backward::Gradient;
use play::{Example, play};

const CELLS_A_ROUND: u64 = 8;
const BATCH: usize = 128;
const BATCHES_A_ROUND: usize = 12;
const REMEMBERED: usize = 40_000;
const LEARNING_RATE: f32 = 2e-3;

struct Trainer {
    network: Network,
    /// Adam's running means of the gradient and of its square.
    momentum: Network,
    energy: Network,
    examples: VecDeque<Example>,
    random: Random,
    round: u32,
    rounds: u32,
}

impl Trainer {
    fn new(rounds: u32) -> Self {
        let mut random = Random::new(1);
        let zero = Network::from_bytes(&[]);
        let mut network = zero.clone();
        for stage in &mut network.stages {
            let scale = (1.0 / stage.weights.len() as f64).sqrt();
            for weight in stage.weights.iter_mut().flatten() {
                *weight = (random.normal() * scale) as f32;
            }
        }
        Self {
            network,
            momentum: zero.clone(),
            energy: zero,
            examples: VecDeque::new(),
            random,
            round: 0,
            rounds,
        }
    }

    /// Plays and learns once. Returns the mean fill, and the mean squared error in fish.
    fn round(&mut self) -> (f32, f32) {
        let random = Random::new(self.random.bits());
        let played = parallel::map(0..CELLS_A_ROUND, |cell| {
            play(&self.network, random.fork(cell))
        });
        let mut fill = 0.0;
        for (examples, cell_fill) in played {
            self.examples.extend(examples);
            fill += cell_fill / CELLS_A_ROUND as f32;
        }
        self.examples
            .drain(..self.examples.len().saturating_sub(REMEMBERED));
        self.round += 1;
        let warmth = (self.round as f32 / 30.0).min(1.0);
        let rate = LEARNING_RATE * warmth * (1.01 - self.round as f32 / self.rounds as f32);
        let error: f32 = (0..BATCHES_A_ROUND).map(|_| self.learn(rate)).sum();
        (fill, error / BATCHES_A_ROUND as f32)
    }

    /// The contents of the weights file.
    fn weights(&mut self) -> Vec<u8> {
        let weights = self.network.rows_mut().flatten();
        weights.flat_map(|weight| weight.to_le_bytes()).collect()
    }

    /// One step of Adam, after Kingma and Ba.
    fn learn(&mut self, rate: f32) -> f32 {
        let mut gradient = Gradient::new(&self.network);
        let mut squared_error = 0.0;
        for _ in 0..BATCH {
            let example = &self.examples[self.random.below(self.examples.len())];
            let error = gradient.add(&example.features, example.target);
            squared_error += error * error / BATCH as f32;
        }
        let mut sum = gradient.sum;
        let means = self
            .momentum
            .rows_mut()
            .flatten()
            .zip(self.energy.rows_mut().flatten());
        let weights = self
            .network
            .rows_mut()
            .flatten()
            .zip(sum.rows_mut().flatten());
        for ((weight, &mut slope), (momentum, energy)) in weights.zip(means) {
            *momentum += 0.1 * (slope - *momentum);
            *energy += 0.005 * (slope * slope - *energy);
            *weight -= rate * (*momentum / (energy.sqrt() + 1e-4) + 0.01 * *weight);
        }
        squared_error
    }
}

/// The rounds that made the weights in the repository.
const ROUNDS: u32 = 200;
const REPORT_EVERY: u32 = 100;

#[test]
#[ignore = "takes minutes, and rewrites the weights"]
fn fit_outline_weights() {
    let mut trainer = Trainer::new(ROUNDS);
    for report in 1..=ROUNDS / REPORT_EVERY {
        let rounds = (0..REPORT_EVERY).map(|_| trainer.round());
        let (fill, error) =
            rounds.fold((0.0, 0.0), |sum, round| (sum.0 + round.0, sum.1 + round.1));
        let [fill, error] = [100.0 * fill, error].map(|sum| sum / REPORT_EVERY as f32);
        let round = report * REPORT_EVERY;
        println!(
            "round {round} of {ROUNDS}: fill {fill:.2}%, error {:.3} fish",
            error.sqrt()
        );
    }
    let path = "src/outlines/value/weights.bin";
    std::fs::write(path, trainer.weights()).unwrap();
}
