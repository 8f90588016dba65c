//! How the networks learn: the value by temporal differences, and the scores to foresee the value.

mod backward;
mod play;
mod products;

use common::online::train::{self, Gradient, Learner, Memory, Muon, scatter};
use common::search::Random;

use super::learned::{LOAD, Networks, SPACE, SPOT, Stages};
use play::{Outcome, Ranking, Samples, play};

const OUTCOMES_A_BATCH: usize = 256;
const RANKINGS_A_BATCH: usize = 64;
const OUTCOMES_REMEMBERED: usize = 32_000;
const RANKINGS_REMEMBERED: usize = 8_000;
const LEARNING_RATE: f32 = 2.5e-3;
const WARM_UP_ROUNDS: f32 = 10.0;

/// Trains the pallet packer's networks from random weights.
pub type Trainer = train::Trainer<Pallets>;

#[doc(hidden)]
pub struct Pallets {
    networks: Networks,
    muon: Muon,
    outcomes: Memory<Outcome, OUTCOMES_REMEMBERED>,
    rankings: Memory<Ranking, RANKINGS_REMEMBERED>,
}

impl<const OUTPUTS: usize> Stages<OUTPUTS> {
    fn scatter(self, weights: &mut [f32], random: &mut Random) {
        for matrix in [self.first.weights, self.second.weights] {
            scatter(matrix.of_mut(weights), 1.5 / matrix.rows as f64, random);
        }
    }

    fn descend(self, learner: &mut Pallets, gradient: &mut [f32], rate: f32) {
        let Self { first, second, .. } = self;
        for matrix in [first.weights, second.weights, second.biases, self.answer] {
            (learner.muon).step(matrix, &mut learner.networks.0, gradient, rate);
        }
    }
}

impl Learner for Pallets {
    type Game = Samples;

    const ROUNDS: u32 = 8000;
    const GAMES_A_ROUND: u64 = 32;
    const BATCHES_A_ROUND: usize = 7;

    fn new(random: &mut Random) -> Self {
        let mut networks = Networks::from_bytes(&[]);
        SPACE.scatter(&mut networks.0, random);
        LOAD.scatter(&mut networks.0, random);
        SPOT.scatter(&mut networks.0, random);
        Self {
            networks,
            muon: Muon::default(),
            outcomes: Memory::EMPTY,
            rankings: Memory::EMPTY,
        }
    }

    fn weights(&self) -> &[f32] {
        &self.networks.0
    }

    fn play(&self, random: Random) -> Samples {
        play(&self.networks, random)
    }

    fn remember(&mut self, game: Samples, _: &mut Random) -> Vec<f32> {
        self.outcomes.add(game.outcomes);
        self.rankings.add(game.rankings);
        game.filled
    }

    fn learn(&mut self, round: f32, rounds: f32, random: &mut Random) -> f32 {
        let mut gradient = Gradient::new(&self.networks.0);
        let outcomes = self.outcomes.draw(OUTCOMES_A_BATCH, random);
        let squares = backward::of_values(&self.networks, &outcomes, &mut gradient);
        let rankings = self.rankings.draw(RANKINGS_A_BATCH, random);
        backward::of_scores(&self.networks, &rankings, &mut gradient);
        let rate = LEARNING_RATE * (round / WARM_UP_ROUNDS).min(1.0) * (1.005 - round / rounds);
        let mut gradient = gradient.sum;
        SPACE.descend(self, &mut gradient, rate);
        LOAD.descend(self, &mut gradient, rate);
        SPOT.descend(self, &mut gradient, rate);
        squares / OUTCOMES_A_BATCH as f32
    }
}
