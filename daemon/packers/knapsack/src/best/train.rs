//! Runs the local search alone with given weights, for the `train_weights` example.

use common::request::Invalid;
use common::search::{Budget, Meter};

use super::improve::{FITTED, Improver, Weights};
use crate::Problem;
use crate::best_packing::BestPacking;
use crate::model::{Model, X, Y};
use crate::points::Points;

/// The shipped weights by name.
pub const WEIGHTS: [(&str, f64); 5] = [
    ("heat", FITTED.heat),
    ("owing", FITTED.owing),
    ("imbalance", FITTED.imbalance),
    ("noise", FITTED.noise),
    ("size_bias", FITTED.size_bias),
];

/// The value that these weights reach, over its bound.
pub fn score(problem: &Problem, weights: [f64; 5], budget: Budget) -> Result<f64, Invalid> {
    let [heat, owing, imbalance, noise, size_bias] = weights;
    let weights = Weights {
        heat,
        owing,
        imbalance,
        noise,
        size_bias,
    };
    let model = Model::new(problem)?;
    let lengths = [X, Y].map(|axis| Points::lengths(&model, axis));
    let mut best = BestPacking::new(&model);
    let _ =
        Improver::new(&model, &lengths, weights, 0).run(&[], &mut best, &mut Meter::new(budget));
    Ok(best.value.max(0) as f64 / best.bound.max(1) as f64)
}
