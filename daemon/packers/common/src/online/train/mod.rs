//! Fits a packer's networks by self-play. The same rounds give the same bytes on any thread count.

mod descent;
mod gradient;
mod memory;

pub use descent::{Adam, Muon, scatter};
pub use gradient::{Gradient, softmax};
pub use memory::Memory;

use crate::search::{Random, parallel};

/// A packer's networks while they learn, with what they remember of their games.
pub trait Learner: Sync {
    /// What there is to learn from one game.
    type Game: Send;

    /// The rounds that made the packer's weights.
    const ROUNDS: u32;
    const GAMES_A_ROUND: u64;
    const BATCHES_A_ROUND: usize;

    /// With random weights.
    fn new(random: &mut Random) -> Self;

    fn weights(&self) -> &[f32];

    /// Packs an invented cell with the weights as they are.
    fn play(&self, random: Random) -> Self::Game;

    /// Keeps the game's samples, and returns the fill of each container or layer in it.
    fn remember(&mut self, game: Self::Game, random: &mut Random) -> Vec<f32>;

    /// One step on a batch from memory, in `round` (from 1) of `rounds`. Returns the value's mean squared error.
    fn learn(&mut self, round: f32, rounds: f32, random: &mut Random) -> f32;
}

/// Plays and learns round by round.
pub struct Trainer<L> {
    learner: L,
    random: Random,
    round: u32,
    rounds: u32,
}

impl<L: Learner> Trainer<L> {
    /// Starts from random weights. The learning rate falls to nothing over `rounds`.
    pub fn new(rounds: u32) -> Self {
        let mut random = Random::new(1);
        Self {
            learner: L::new(&mut random),
            random,
            round: 0,
            rounds,
        }
    }

    /// Plays and learns once. Returns the mean fill, and the value's mean squared error.
    pub fn round(&mut self) -> (f32, f32) {
        let Self {
            learner, random, ..
        } = self;
        // Each game has numbers of its own. From one generator, they would depend on which thread came first.
        let seeds = Random::new(random.bits());
        let games = parallel::map(0..L::GAMES_A_ROUND, |game| learner.play(seeds.fork(game)));
        let remember = |game| learner.remember(game, random);
        let fills: Vec<f32> = games.into_iter().flat_map(remember).collect();
        self.round += 1;
        let learn = |_| learner.learn(self.round as f32, self.rounds as f32, random);
        let error = (0..L::BATCHES_A_ROUND).map(learn).sum::<f32>() / L::BATCHES_A_ROUND as f32;
        (fills.iter().sum::<f32>() / fills.len() as f32, error)
    }

    /// The contents of the packer's `weights.bin`.
    pub fn weights(&self) -> Vec<u8> {
        let weights = self.learner.weights().iter();
        weights.flat_map(|weight| weight.to_le_bytes()).collect()
    }
}
