//! A nest with all that an order may ask for: mirrored parts, a margin, and several sizes of sheet.
//!
//! ```
//! # use {common::{request::Method, search::Budget}, packers_nest::order};
//! let problem = serde_json::from_str(r#"{
//!     "stock": [{"length": 100, "width": 100}, {"length": 30, "width": 30, "count": 1}],
//!     "margin": 5,
//!     "parts": [{"id": "tile", "outline": [[0,0], [20,0], [20,20], [0,20]]}]
//! }"#)?;
//! let solution = order::solve(&problem, Method::Best, 0, Budget::new(10))?;
//! assert_eq!(solution.sheet_stock, [1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use super::check::check;
pub use super::problem::{Part, Problem, Stock};
pub use super::solution::{Placement, Solution};

use common::request::{Invalid, Method, require};
use common::search::{Budget, Random};

use super::check::Checker;
use super::model::Model;
use super::plan;

/// Searches until the best layout is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let model = Model::new(problem)?;
    let checker = Checker::new(problem)?;
    let is_possible = method == Method::Best || model.stock.len() == 1;
    require(
        is_possible,
        "method",
        || "`paper` takes only one size of sheet",
    )?;
    let paper = (method == Method::Paper).then_some(&problem.paper);
    let (plan, effort) = plan::search(&model, paper, Random::new(seed), budget);
    let solution = Solution::new(problem, &model, &plan, effort)?;
    checker.check(&solution)?;
    Ok(solution)
}
