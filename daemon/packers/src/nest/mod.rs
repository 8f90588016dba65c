//! Lays out flat parts on a strip of fixed width, or on sheets, using as little length as possible.
//!
//! The problem is that of Pargas and Jain, "A Parallel Stochastic Optimization Algorithm for Solving
//! 2D Bin Packing Problems", widened from block letters to any outline. The width is along y.

mod best;
mod check;
mod edge_tree;
mod first_fit;
mod grid;
mod hull;
mod lattice;
mod model;
mod outline;
mod paper;
mod plane;
mod polygon;
mod problem;
mod raster;
mod record;
mod rotations;
mod shelves;
mod solution;
mod tuning;
mod validate;

pub use check::check;
pub use problem::{Paper, Part, Problem};
pub use rotations::Rotations;
pub use solution::{Placement, Solution, Status};

use crate::random::Random;
use crate::{Budget, Invalid, Method};
use check::Checker;
use model::Model;
use record::Record;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 1;

/// Searches until the shortest layout is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let model = Model::new(problem)?;
    let checker = Checker::new(problem)?;
    let mut record = Record::new(&model, budget, shelves::pack(&model));
    let random = Random::new(seed);
    // Running out of budget is an ordinary end: the record holds what was reached.
    let _ = match method {
        Method::Best => best::search(&model, &random, &mut record),
        Method::Paper => paper::search(&model, &problem.paper, random, &mut record),
    };
    let solution = Solution::new(problem, &model, record.poses, record.effort);
    checker.check(&solution)?;
    Ok(solution)
}
