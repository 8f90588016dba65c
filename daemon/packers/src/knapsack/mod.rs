//! Chooses and places the most valuable rectangles in one bin, and proves how good that is.
//!
//! The problem is that of Gonçalves and de Queiroz, "The Knapsack Problem with Three Practical
//! Constraints". y points up. Positions are whole steps of the finest unit that the lengths use.

mod best;
mod check;
mod grid;
mod model;
mod paper;
mod points;
mod problem;
mod record;
mod rules;
mod solution;
mod strips;
mod validate;

pub use check::check;
pub use paper::linear_program;
pub use problem::{Balance, Bin, Item, Problem};
pub use solution::{Placement, Solution, Status};

use crate::meter::Meter;
use crate::{Budget, Invalid, Method};
use model::Model;
use record::Record;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 1;

/// Searches until the best packing is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let model = Model::new(problem)?;
    let mut meter = Meter::new(budget, model.value_scale);
    let mut record = Record::new(&model);
    let model_solved = match method {
        Method::Best => {
            // Running out of budget is an ordinary end: the record holds what was reached.
            let _ = best::search(&model, seed, &mut record, &mut meter);
            None
        }
        Method::Paper => Some(paper::search(&model, &mut record, &mut meter)?),
    };
    let solution = Solution::new(problem, &model, &record, model_solved, meter.effort());
    check(problem, &solution)?;
    Ok(solution)
}
