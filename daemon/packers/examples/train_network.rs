//! Trains the networks of an online packer from random weights.

use std::error::Error;

use common::online::train::{Learner, Trainer};
use packers::{fish, pallet};

const USAGE: &str = "usage: train_network triangles|outlines|pallet WEIGHTS_FILE [ROUNDS]";
const REPORT_EVERY: u32 = 100;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [packer, path, rest @ ..] = &arguments[..] else {
        return Err(USAGE.into());
    };
    let rounds = rest.first().map(|rounds| rounds.parse()).transpose()?;
    match packer.as_str() {
        "triangles" => train(fish::Trainer::new, path, rounds),
        "outlines" => train(fish::OutlineTrainer::new, path, rounds),
        "pallet" => train(pallet::Trainer::new, path, rounds),
        _ => Err(USAGE.into()),
    }
}

fn train<L: Learner>(
    start: fn(u32) -> Trainer<L>,
    path: &str,
    rounds: Option<u32>,
) -> Result<(), Box<dyn Error>> {
    let rounds = rounds.unwrap_or(L::ROUNDS);
    let mut trainer = start(rounds);
    for done in (0..rounds).step_by(REPORT_EVERY as usize) {
        let count = REPORT_EVERY.min(rounds - done);
        let (fills, errors): (Vec<f32>, Vec<f32>) = (0..count).map(|_| trainer.round()).unzip();
        let [fill, error] = [fills, errors].map(|all| all.iter().sum::<f32>() / count as f32);
        let (round, fill, error) = (done + count, 100.0 * fill, error.sqrt());
        println!("round {round} of {rounds}: fill {fill:.2}%, value error {error:.4}");
        std::fs::write(path, trainer.weights())?;
    }
    Ok(())
}
