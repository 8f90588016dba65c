//! How the network for outlines learns.

mod backward;
mod play;
mod products;

use common::online::train::{Adam, Gradient, Learner, Memory, Trainer, scatter};
use common::search::Random;

use super::value::network::{CONTOUR, LAYER, Network, POINT, REGION};
use play::{Example, play};

const BATCH: usize = 128;
const REMEMBERED: usize = 40_000;
const LEARNING_RATE: f32 = 2e-3;
const WARM_UP_ROUNDS: f32 = 30.0;

/// Trains the network for outlines from random weights.
pub type OutlineTrainer = Trainer<Outlines>;

#[doc(hidden)]
pub struct Outlines {
    network: Network,
    adam: Adam,
    examples: Memory<Example, REMEMBERED>,
}

impl Learner for Outlines {
    type Game = (Vec<Example>, f32);

    const ROUNDS: u32 = 200;
    const GAMES_A_ROUND: u64 = 8;
    const BATCHES_A_ROUND: usize = 12;

    fn new(random: &mut Random) -> Self {
        let mut network = Network::from_bytes(&[]);
        for matrix in [POINT, CONTOUR, REGION, LAYER].map(|stage| stage.weights) {
            scatter(
                matrix.of_mut(&mut network.0),
                1.0 / matrix.rows as f64,
                random,
            );
        }
        Self {
            network,
            adam: Adam::default(),
            examples: Memory::EMPTY,
        }
    }

    fn weights(&self) -> &[f32] {
        &self.network.0
    }

    fn play(&self, random: Random) -> Self::Game {
        play(&self.network, random)
    }

    fn remember(&mut self, (examples, fill): Self::Game, _: &mut Random) -> Vec<f32> {
        self.examples.add(examples);
        vec![fill]
    }

    fn learn(&mut self, round: f32, rounds: f32, random: &mut Random) -> f32 {
        let (mut gradient, mut squares) = (Gradient::new(&self.network.0), 0.0);
        for Example { features, target } in self.examples.draw(BATCH, random) {
            squares += backward::value(&self.network, &mut gradient, features, *target).powi(2);
        }
        let rate = LEARNING_RATE * (round / WARM_UP_ROUNDS).min(1.0) * (1.01 - round / rounds);
        let gradient = gradient.sum;
        self.adam.step(&mut self.network.0, &gradient, rate);
        squares / BATCH as f32
    }
}
