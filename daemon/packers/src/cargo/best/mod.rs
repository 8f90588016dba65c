//! Block building with beam search over maximal spaces, in ever wider rounds.

mod balance;
mod beam;
mod bounds;
mod builder;
mod catalog;
mod choose;
mod contact;
mod first_answer;
mod fleet;
mod limits;
mod load;
mod lowering;
mod prices;
mod rounds;
mod shortlist;
mod styles;
#[cfg(feature = "train")]
pub mod train;
mod trials;
mod tuning;

use super::model::{Model, Plan};
use crate::Budget;
use crate::meter::Meter;
use first_answer::first_answer;
use rounds::Rounds;

/// The first answer and the effort it took.
pub(super) fn greedy(model: &Model, budget: Budget) -> (Plan, u64) {
    let mut meter = Meter::new(budget);
    (first_answer(model, &mut meter).plan, meter.finished())
}

/// The best plan found and the effort it took.
pub(super) fn search(model: &Model, seed: u64, budget: Budget) -> (Plan, u64) {
    let mut meter = Meter::new(budget);
    let best = first_answer(model, &mut meter);
    let (mut best, effort) = Rounds::new(model, meter, best, seed).run(styles::all(model));
    lowering::lower(model, &mut best);
    (best.plan, effort)
}
