//! Trains the pallet packer's networks: `train_pallet WEIGHTS_FILE [ROUNDS]`.

use std::error::Error;

use packers::pallet::Trainer;

/// The rounds that made the weights in the repository.
const ROUNDS: u32 = 8000;
const REPORTS: u32 = 20;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (path, rounds) = match &arguments[..] {
        [path] => (path, ROUNDS),
        [path, rounds] => (path, rounds.parse()?),
        _ => return Err("usage: train_pallet WEIGHTS_FILE [ROUNDS]".into()),
    };
    let each = rounds.div_ceil(REPORTS);
    let mut trainer = Trainer::new(each * REPORTS);
    for report in 1..=REPORTS {
        let (fills, errors): (Vec<f32>, Vec<f32>) = (0..each).map(|_| trainer.round()).unzip();
        let [fill, error] = [fills, errors].map(|all| all.iter().sum::<f32>() / each as f32);
        let (fill, error) = (100.0 * fill, 100.0 * error.sqrt());
        println!("{report} of {REPORTS}: utilisation {fill:.2}%, value error {error:.2}%");
        std::fs::write(path, trainer.weights())?;
    }
    Ok(())
}
