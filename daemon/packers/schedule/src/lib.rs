//! Arranges a station's programmes around its fixed ones, so that no air time is wasted.
//!
//! The problem is that of Amponsah, Darkwah and Awuah, "Optimal packing of FM station programmes
//! case study: Kaase FM station, Kumasi, Ghana". Times are minutes after a day's midnight.
//!
//! ```
//! # use {common::{request::Method, search::Budget}, packers_schedule as schedule};
//! let problem = serde_json::from_str(r#"{
//!     "days": ["mon"], "open": "06:00", "close": "08:00",
//!     "fixed": [{"name": "News", "day": "mon", "start": "06:00", "minutes": 30}],
//!     "programmes": [{"name": "Music", "minutes": 90}]
//! }"#)?;
//! let solution = schedule::solve(&problem, Method::Best, 0, Budget::new(10))?;
//! assert_eq!(solution.slots[1].start, "06:30");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

#[macro_use]
extern crate common;

mod best;
mod calendar;
mod check;
mod clashes;
mod clock;
mod cost;
mod day;
mod frame;
mod habits;
mod model;
mod moved;
mod paper;
mod problem;
mod reasons;
mod recurrence;
mod report;
mod solution;
mod timetable;
mod validate;

pub use calendar::{Calendar, Part, Series};
pub use check::check;
pub use common::request::Status;
pub use day::{Day, airtime};
pub use problem::{Presented, Presenter, Problem, Programme, Slot};
pub use recurrence::Recurrence;
pub use solution::{Moved, Solution, Stretch, Trial, Unplaced};

use common::request::{Invalid, Method};
use common::search::Budget;

use model::Model;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 2;

/// Searches until the best schedule is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let model = Model::new(problem)?;
    let solution = match method {
        Method::Best if problem.sweep || problem.beta.is_some() => {
            let field = if problem.sweep { "sweep" } else { "beta" };
            return Err(Invalid::new(field, "goes with the method `paper`"));
        }
        Method::Best => best::solve(problem, &model, seed, budget),
        Method::Paper => paper::solve(problem, &model, budget),
    };
    check(problem, &solution)?;
    Ok(solution)
}
