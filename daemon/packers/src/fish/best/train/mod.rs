//! Learns the weights by self-play. The same rounds give the same bytes on any machine.

mod backward;
mod cell;
mod play;

use rayon::prelude::*;

use super::learned::Networks;
use crate::random::Random;
use backward::Backward;
use play::{Lessons, play};

/// Work is split this many ways whatever the thread count, so sums keep their order.
const PLAY_SHARDS: u64 = 24;
const GRADIENT_SHARDS: u64 = 2;
const CELLS_A_SHARD: usize = 3;
/// Poses valued for each fish: the best by score, and some of the rest.
const VALUED_POSES: usize = 5;
const RANDOM_POSES: usize = 2;
/// The share of fish placed by chance, so that the value also knows poor layers.
const EXPLORATION: f64 = 0.08;
const TRACE_DECAY: f32 = 0.5;
/// The loss of value, in mean fish, that makes a pose e times less wanted.
const POSE_TEMPERATURE: f32 = 0.04;
/// Lessons kept for replay.
const MEMORY: usize = 30_000;
const STEPS_A_ROUND: usize = 16;
const VALUES_A_SHARD: usize = 128;
const SCORES_A_SHARD: usize = 40;
const LEARNING_RATE: f32 = 2e-3;

/// Trains the fish packer's networks from random weights.
pub struct Trainer {
    networks: Networks,
    /// Adam's running mean and mean square of each weight's gradient, after Kingma and Ba.
    moments: Vec<[f32; 2]>,
    memory: Lessons,
    random: Random,
    round: u32,
    rounds: u32,
}

impl Trainer {
    /// A trainer whose learning rate falls to zero over `rounds`.
    pub fn new(rounds: u32) -> Self {
        let (mut networks, mut random) = (Networks::zeroed(), Random::new(1));
        for layer in networks.layers_mut() {
            let deviation = (1.0 / layer.weights.len() as f64).sqrt();
            layer
                .weights_mut()
                .for_each(|weight| *weight = (deviation * random.normal()) as f32);
        }
        let moments = vec![[0.0; 2]; networks.weights_mut().count()];
        Self {
            networks,
            moments,
            memory: Lessons::default(),
            random,
            round: 0,
            rounds,
        }
    }

    /// Packs about ninety layers and learns from them. Returns their mean fill and the value's
    /// mean squared error.
    pub fn round(&mut self) -> (f32, f32) {
        let played = self.in_shards(PLAY_SHARDS, |trainer, random| {
            let mut lessons = Lessons::default();
            (0..CELLS_A_SHARD).for_each(|_| play(&trainer.networks, random, &mut lessons));
            lessons
        });
        let mut fills = Vec::new();
        for lessons in played {
            remember(&mut self.memory.values, lessons.values, &mut self.random);
            remember(&mut self.memory.scores, lessons.scores, &mut self.random);
            fills.extend(lessons.fills);
        }
        let error: f32 = (0..STEPS_A_ROUND).map(|_| self.step()).sum();
        self.round += 1;
        (
            fills.iter().sum::<f32>() / fills.len() as f32,
            error / STEPS_A_ROUND as f32,
        )
    }

    /// The contents of `weights.bin`.
    pub fn weights(&self) -> Vec<u8> {
        self.networks
            .clone()
            .weights_mut()
            .flat_map(|weight| weight.to_le_bytes())
            .collect()
    }

    fn in_shards<T: Send>(
        &mut self,
        shards: u64,
        work: impl Fn(&Self, &mut Random) -> T + Sync,
    ) -> Vec<T> {
        let random = Random::new(self.random.bits());
        (0..shards)
            .into_par_iter()
            .map(|shard| work(self, &mut random.fork(shard)))
            .collect()
    }

    fn step(&mut self) -> f32 {
        let shards = self.in_shards(GRADIENT_SHARDS, Self::gradient);
        let warm_up = ((self.round + 1) as f32 / 10.0).min(1.0);
        let rate = LEARNING_RATE * warm_up * (1.0 - self.round as f32 / self.rounds as f32);
        for (index, (weight, [mean, square])) in self
            .networks
            .weights_mut()
            .zip(&mut self.moments)
            .enumerate()
        {
            // The offset keeps the moments of an idle weight from decaying into denormal numbers.
            let slope = shards
                .iter()
                .map(|(gradient, _)| gradient[index])
                .sum::<f32>()
                + 1e-12;
            *mean += 0.1 * (slope - *mean);
            *square += 0.005 * (slope * slope - *square);
            *weight -= rate * (*mean / (square.sqrt() + 1e-4) + 0.01 * *weight);
        }
        shards.iter().map(|(_, error)| error).sum::<f32>() / GRADIENT_SHARDS as f32
    }

    /// The gradient over a sample of the lessons, and the value's mean squared error on it.
    fn gradient(&self, random: &mut Random) -> (Vec<f32>, f32) {
        let Networks { score, value } = &self.networks;
        let mut of_score: Vec<_> = score
            .layers
            .iter()
            .zip([0, 1, 1])
            .map(|(layer, blocks)| Backward::new(layer, blocks))
            .collect();
        let mut of_value: Vec<_> = value
            .layers
            .iter()
            .zip([0, 3, 1, 1, 1, 1])
            .map(|(layer, blocks)| Backward::new(layer, blocks))
            .collect();
        for _ in 0..SCORES_A_SHARD {
            let (features, wanted) = &self.memory.scores[random.below(self.memory.scores.len())];
            backward::score(score, &mut of_score, features, wanted);
        }
        let mut error = 0.0;
        for _ in 0..VALUES_A_SHARD {
            let (space, wanted) = &self.memory.values[random.below(self.memory.values.len())];
            error += backward::value(value, &mut of_value, space, *wanted);
        }
        let layers = of_score.iter_mut().chain(&mut of_value);
        (
            layers
                .flat_map(|layer| layer.gradient.weights_mut())
                .map(|slope| *slope)
                .collect(),
            error / VALUES_A_SHARD as f32,
        )
    }
}

/// Adds `new` lessons, each in the place of a random old one once the memory is full.
fn remember<T>(memory: &mut Vec<T>, new: Vec<T>, random: &mut Random) {
    for lesson in new {
        if memory.len() < MEMORY {
            memory.push(lesson);
        } else {
            memory[random.below(MEMORY)] = lesson;
        }
    }
}
