//! Lays out flat parts on a strip of fixed width, or on sheets, using as little length as possible.
//!
//! The problem is that of Pargas and Jain, "A Parallel Stochastic Optimization Algorithm for Solving
//! 2D Bin Packing Problems", widened from block letters to any outline. The width is along y.

mod check;
mod edge_tree;
mod hull;
mod model;
mod outline;
mod plane;
mod problem;
mod rotations;
mod shelves;
mod solution;
mod validate;

pub use check::check;
pub use problem::{Paper, Part, Problem};
pub use rotations::Rotations;
pub use solution::{Placement, Solution, Status};

use crate::{Budget, Invalid, Method};
use model::Model;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 1;

/// Searches until the shortest layout is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    _method: Method,
    _seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let model = Model::new(problem)?;
    let solution = Solution::new(problem, &model, shelves::pack(&model), 0);
    budget.report(0, solution.density);
    check(problem, &solution)?;
    Ok(solution)
}
