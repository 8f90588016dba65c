//! Looks ahead in passes of growing size.

use super::beam::beam;
use super::planner::{Candidate, Planner};
use super::race::race;
use crate::search::{Budget, Random, Stop, poll};

/// The effort of each pass. Every cell's search so ends at the same efforts.
pub const PASSES: [u64; 8] = [13, 52, 208, 832, 3328, 13_312, 53_248, 212_992];

/// The answer of the last pass that finished, or else `best`, and the effort that repeats it.
///
/// `pass` is given its effort, the answer so far, and random numbers of its own.
pub fn passes<T: Copy>(
    budget: Budget,
    random: &Random,
    mut best: T,
    mut pass: impl FnMut(f32, T, &Random) -> Result<T, Stop>,
) -> (T, u64) {
    let mut effort = 0;
    for size in PASSES {
        // A pass is never shrunk to fit the budget. If it were, a replay that is given the effort
        // which a deadline allowed would run other passes, and answer differently.
        if effort + size > budget.effort() || poll(budget).is_err() {
            break;
        }
        // How far an interrupted pass came depends on the threads, so all of it is dropped.
        let Ok(answer) = pass(size as f32, best, &random.fork(size)) else {
            break;
        };
        (best, effort) = (answer, effort + size);
    }
    (best, effort)
}

/// Places about `steps` items in thought after each first move's plan: those known to be `ahead`, and then
/// imagined ones. `plans` come best first. Returns the numbers of the best, in their new order.
pub fn rank<P: Planner>(
    planner: &P,
    ahead: &[P::Item],
    plans: impl Iterator<Item = P::Plan>,
    steps: usize,
    random: &Random,
    budget: Budget,
) -> Result<Vec<usize>, Stop> {
    let numbered = |(first_move, plan)| Candidate { first_move, plan };
    let plans = plans.enumerate().map(numbered).collect();
    // The beam's share has a limit, or a long belt would leave no work to test its plans against
    // the items that nobody has seen.
    let share = (ahead.len() as f32 * P::BEAM.share_an_item).min(P::BEAM.most_share);
    let for_beam = (steps as f32 * share) as usize;
    let beam_steps = (for_beam as f32 / P::BEAM.step_cost) as usize;
    let plans = beam(planner, ahead, plans, beam_steps, budget)?;
    race(planner, plans, steps - for_beam, random, budget)
}
