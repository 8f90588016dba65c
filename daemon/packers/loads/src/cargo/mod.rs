//! Loads boxes into containers so that the load stands up and can be loaded.
//!
//! z points up, and the door is at x = length. Support, load bearing and balance are those of
//! Gonçalves and de Queiroz, "The Knapsack Problem with Three Practical Constraints".
//!
//! ```
//! # use {common::{request::Method, search::Budget}, packers_loads::cargo};
//! let problem = serde_json::from_str(r#"{
//!     "container": {"length": 4, "width": 2, "height": 2},
//!     "boxes": [{"id": "cube", "length": 2, "width": 2, "height": 2, "count": 3}]
//! }"#)?;
//! let solution = cargo::solve(&problem, Method::Best, 0, Budget::new(10))?;
//! assert_eq!((solution.utilisation, solution.left[0].count), (1.0, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod best;
mod check;
mod finish;
mod interlock;
mod model;
mod problem;
mod shipment;
mod solution;
mod stowage;
mod validate;
mod vehicle;

pub use crate::load_order::{Access, Placement};
#[cfg(feature = "train")]
#[doc(hidden)]
pub use best::train;
pub use check::check;
pub use common::request::{Axle, Container, Door, MaxPressure, Side};
pub use problem::{Balance, BoxType, Problem, Units};
pub use solution::{ContainerFigures, Left, Obstacle, Solution};
pub use vehicle::Vehicle;

use common::request::{Invalid, Method};
use common::search::Budget;

use shipment::Shipment;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 3;

/// Loads as much volume as it can into as few or as cheap containers as it can, and checks the result.
///
/// Neither paper packs in three dimensions, so [`Method::Paper`] is the greedy first answer alone,
/// put in order by OVERDIAG-3D.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let shipment = Shipment::new(problem, method)?;
    if problem.interlock {
        return interlock::solve(problem, &shipment);
    }
    let (plan, effort) = match method {
        Method::Best => best::search(&shipment, seed, budget),
        Method::Paper => best::greedy(&shipment, budget),
    };
    let solution = finish::solution(problem, &shipment, plan, effort)?;
    check(problem, &solution)?;
    Ok(solution)
}
