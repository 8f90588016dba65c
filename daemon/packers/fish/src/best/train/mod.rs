//! Learns the weights by self-play. The same rounds give the same bytes on any machine.

mod backward;
mod cell;
mod play;

use common::search::{Random, parallel};

use super::learned::Networks;
use super::learned::dense::Dense;
use backward::Backward;
use play::{Samples, play};

/// Work is split this many ways whatever the thread count, so sums keep their order.
const PLAY_SHARDS: u64 = 24;
const GRADIENT_SHARDS: u64 = 2;
const CELLS_A_SHARD: usize = 3;
/// Samples kept for replay.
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
    memory: Samples,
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
            memory: Samples::default(),
            random,
            round: 0,
            rounds,
        }
    }

    /// Packs about ninety layers and learns from them. Returns their mean fill and the value's
    /// mean squared error.
    pub fn round(&mut self) -> (f32, f32) {
        let played = self.in_shards(PLAY_SHARDS, |trainer, random| {
            let mut samples = Samples::default();
            (0..CELLS_A_SHARD).for_each(|_| play(&trainer.networks, random, &mut samples));
            samples
        });
        let mut fills = Vec::new();
        for samples in played {
            remember(&mut self.memory.values, samples.values, &mut self.random);
            remember(&mut self.memory.scores, samples.scores, &mut self.random);
            fills.extend(samples.fills);
        }
        let error: f32 = (0..STEPS_A_ROUND).map(|_| self.step()).sum();
        self.round += 1;
        let fill = fills.iter().sum::<f32>() / fills.len() as f32;
        (fill, error / STEPS_A_ROUND as f32)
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
        parallel::map(0..shards, |shard| work(self, &mut random.fork(shard)))
    }

    fn step(&mut self) -> f32 {
        let shards = self.in_shards(GRADIENT_SHARDS, Self::gradient);
        let warm_up = ((self.round + 1) as f32 / 10.0).min(1.0);
        let rate = LEARNING_RATE * warm_up * (1.0 - self.round as f32 / self.rounds as f32);
        let weights = self.networks.weights_mut().zip(&mut self.moments);
        for (index, (weight, [mean, square])) in weights.enumerate() {
            // The offset keeps the moments of an idle weight from decaying into denormal numbers.
            let slopes = shards.iter().map(|(gradient, _)| gradient[index]);
            let slope = slopes.sum::<f32>() + 1e-12;
            *mean += 0.1 * (slope - *mean);
            *square += 0.005 * (slope * slope - *square);
            *weight -= rate * (*mean / (square.sqrt() + 1e-4) + 0.01 * *weight);
        }
        shards.iter().map(|(_, error)| error).sum::<f32>() / GRADIENT_SHARDS as f32
    }

    /// The gradient over some of the samples, and the value's mean squared error on them.
    fn gradient(&self, random: &mut Random) -> (Vec<f32>, f32) {
        let Networks { score, value } = &self.networks;
        let passes = |layers: &[Dense], blocks: &[usize]| -> Vec<_> {
            let pass = |(layer, &blocks)| Backward::new(layer, blocks);
            layers.iter().zip(blocks).map(pass).collect()
        };
        let mut of_score = passes(&score.layers, &[0, 1, 1]);
        let mut of_value = passes(&value.layers, &[0, 3, 1, 1, 1, 1]);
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
        let slopes = layers.flat_map(|layer| layer.gradient.weights_mut());
        let gradient = slopes.map(|slope| *slope).collect();
        (gradient, error / VALUES_A_SHARD as f32)
    }
}

/// Adds `new` samples, each in the place of a random old one once the memory is full.
fn remember<T>(memory: &mut Vec<T>, new: Vec<T>, random: &mut Random) {
    for sample in new {
        if memory.len() < MEMORY {
            memory.push(sample);
        } else {
            memory[random.below(MEMORY)] = sample;
        }
    }
}
