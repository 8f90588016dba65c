//! Trains the fish packer's networks: `train_fish WEIGHTS_FILE [ROUNDS]`.

use std::error::Error;

use packers::fish::Trainer;

/// The rounds that made the weights in the repository.
const ROUNDS: u32 = 1800;
const REPORT_EVERY: u32 = 100;

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments
        .next()
        .ok_or("usage: train_fish WEIGHTS_FILE [ROUNDS]")?;
    let rounds = arguments
        .next()
        .map_or(Ok(ROUNDS), |rounds| rounds.parse())?;
    let mut trainer = Trainer::new(rounds);
    let (mut fill, mut error) = (0.0, 0.0);
    for round in 1..=rounds {
        let figures = trainer.round();
        fill += figures.0 / REPORT_EVERY as f32;
        error += figures.1 / REPORT_EVERY as f32;
        if round % REPORT_EVERY == 0 {
            println!(
                "round {round} of {rounds}: fill {:.2}%, value error {:.3} fish",
                100.0 * fill,
                error.sqrt()
            );
            (fill, error) = (0.0, 0.0);
            std::fs::write(&path, trainer.weights())?;
        }
    }
    Ok(std::fs::write(path, trainer.weights())?)
}
