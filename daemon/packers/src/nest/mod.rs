//! Lays out flat parts on a strip of fixed width, or on sheets, using as little length as possible.
//!
//! The problem is that of Pargas and Jain, "A Parallel Stochastic Optimization Algorithm for Solving
//! 2D Bin Packing Problems", widened from block letters to any outline. The width is along y.
//!
//! ```
//! # use packers::{Budget, Method, nest};
//! let problem = serde_json::from_str(r#"{
//!     "width": 2,
//!     "parts": [{"id": "ell", "outline": [[0,0], [2,0], [2,1], [1,1], [1,2], [0,2]], "count": 2}]
//! }"#)?;
//! let solution = nest::solve(&problem, Method::Best, 0, Budget::new(10))?;
//! assert_eq!((solution.length, solution.density), (3.0, 1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best;
mod best_layout;
mod bit_array;
mod check;
mod edge_tree;
mod first_fit;
mod grid;
mod hull;
mod kind;
mod lattice;
mod model;
mod outline;
mod paper;
mod polygon;
mod problem;
mod raster;
mod rotations;
mod shelves;
mod solution;
mod tuning;
mod validate;
mod worker;

pub use crate::status::Status;
pub use check::check;
pub use problem::{Paper, Part, Problem};
pub use rotations::Rotations;
pub use solution::{Placement, Solution};

use crate::random::Random;
use crate::{Budget, Invalid, Method};
use best_layout::BestLayout;
use check::Checker;
use model::Model;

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
    let mut shortest = BestLayout::new(&model, budget, shelves::pack(&model));
    let random = Random::new(seed);
    // Running out of budget is an ordinary end: `shortest` holds what was reached.
    let _ = match method {
        Method::Best => best::search(&model, &random, &mut shortest),
        Method::Paper => paper::search(&model, &problem.paper, random, &mut shortest),
    };
    let solution = Solution::new(problem, &model, shortest.poses, shortest.meter.finished());
    checker.check(&solution)?;
    Ok(solution)
}
