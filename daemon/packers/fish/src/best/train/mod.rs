//! How the networks for triangles learn.

mod backward;
mod cell;
mod play;

use common::online::train::{self, Adam, Gradient, Learner, Memory, scatter};
use common::search::{Random, parallel};

use super::learned::networks::*;
use super::learned::space_features::SpaceFeatures;
use play::{Samples, play};

const CELLS_A_GAME: usize = 3;
/// The samples kept of each kind, and those in each half of a batch.
const REMEMBERED: usize = 30_000;
const VALUES: usize = 128;
const SCORES: usize = 40;
const LEARNING_RATE: f32 = 2e-3;
const WARM_UP_ROUNDS: f32 = 10.0;

/// Trains the networks for triangles from random weights.
pub type Trainer = train::Trainer<Triangles>;

#[doc(hidden)]
pub struct Triangles {
    networks: Networks,
    adam: Adam,
    values: Memory<(SpaceFeatures, f32), REMEMBERED>,
    scores: Memory<(Vec<f32>, Vec<f32>), REMEMBERED>,
}

impl Learner for Triangles {
    type Game = Samples;

    const ROUNDS: u32 = 1800;
    const GAMES_A_ROUND: u64 = 24;
    const BATCHES_A_ROUND: usize = 16;

    fn new(random: &mut Random) -> Self {
        let mut networks = Networks::from_bytes(&[]);
        let value = [
            CORNER,
            NEIGHBOURHOOD,
            POCKET,
            POCKET_WASTE,
            WHOLE,
            WHOLE_WASTE,
        ];
        for stage in SCORE.into_iter().chain(value) {
            let variance = 1.0 / stage.weights.rows as f64;
            scatter(stage.weights.of_mut(&mut networks.0), variance, random);
            scatter(stage.biases.of_mut(&mut networks.0), variance, random);
        }
        Self {
            networks,
            adam: Adam::default(),
            values: Memory::EMPTY,
            scores: Memory::EMPTY,
        }
    }

    fn weights(&self) -> &[f32] {
        &self.networks.0
    }

    fn play(&self, mut random: Random) -> Samples {
        let mut samples = Samples::default();
        (0..CELLS_A_GAME).for_each(|_| play(&self.networks, &mut random, &mut samples));
        samples
    }

    fn remember(&mut self, game: Samples, random: &mut Random) -> Vec<f32> {
        self.values.add_anywhere(game.values, random);
        self.scores.add_anywhere(game.scores, random);
        game.fills
    }

    fn learn(&mut self, round: f32, rounds: f32, random: &mut Random) -> f32 {
        // Always two halves: split by the number of threads, the sums would round differently on each machine.
        let seeds = Random::new(random.bits());
        let halves = parallel::map(0..2, |half| self.gradient(&mut seeds.fork(half)));
        // The offset keeps the moments of an idle weight from decaying into denormal numbers.
        let pairs = halves[0].0.iter().zip(&halves[1].0);
        let gradient: Vec<f32> = pairs.map(|(a, b)| a + b + 1e-12).collect();
        let rate =
            LEARNING_RATE * (round / WARM_UP_ROUNDS).min(1.0) * (1.0 - (round - 1.0) / rounds);
        self.adam.step(&mut self.networks.0, &gradient, rate);
        (halves[0].1 + halves[1].1) / 2.0
    }
}

impl Triangles {
    /// The gradient over some of the samples, and the value's mean squared error on them.
    fn gradient(&self, random: &mut Random) -> (Vec<f32>, f32) {
        let (mut gradient, mut error) = (Gradient::new(&self.networks.0), 0.0);
        for (features, wanted) in self.scores.draw(SCORES, random) {
            backward::score(&self.networks, &mut gradient, features, wanted);
        }
        for (space, wanted) in self.values.draw(VALUES, random) {
            error += backward::value(&self.networks, &mut gradient, space, *wanted);
        }
        (gradient.sum, error / VALUES as f32)
    }
}
