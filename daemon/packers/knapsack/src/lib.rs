//! Chooses and places the most valuable rectangles in one bin, and proves how good that is.
//!
//! The problem is that of Gonçalves and de Queiroz, "The Knapsack Problem with Three Practical
//! Constraints". y points up. Positions are whole steps of the finest unit that the lengths use.
//!
//! ```
//! # use {common::{request::Method, search::Budget}, packers_knapsack as knapsack};
//! let problem = serde_json::from_str(r#"{
//!     "bin": {"length": 5, "height": 5},
//!     "items": [{"id": "tile", "length": 3, "height": 2, "rotate": true}]
//! }"#)?;
//! let solution = knapsack::solve(&problem, Method::Best, 0, Budget::new(10))?;
//! assert_eq!((solution.value, solution.status), (24.0, knapsack::Status::Optimal));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

#[macro_use]
extern crate common;

mod best;
mod best_packing;
mod check;
mod grid;
mod grid_search;
mod model;
mod paper;
mod points;
mod problem;
mod rules;
mod solution;
mod strips;
mod validate;

#[cfg(feature = "train")]
#[doc(hidden)]
pub use best::train;
pub use check::check;
pub use paper::linear_program;
pub use problem::{Balance, Bin, Item, Problem};
pub use solution::{Placement, Solution, Status};

use common::request::{Invalid, Method};
use common::search::{Budget, Meter};

use best_packing::BestPacking;
use model::Model;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 3;

/// Searches until the best packing is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let model = Model::new(problem)?;
    let mut meter = Meter::new(budget);
    meter.value_scale = model.value_scale;
    let mut best = BestPacking::new(&model);
    let model_solved = match method {
        Method::Best => {
            // Running out of budget is an ordinary end: `best` holds what was reached.
            let _ = best::search(&model, seed, &mut best, &mut meter);
            None
        }
        Method::Paper => Some(paper::search(&model, &mut best, &mut meter)?),
    };
    let solution = Solution::new(problem, &model, &best, model_solved, meter.effort());
    check(problem, &solution)?;
    Ok(solution)
}
