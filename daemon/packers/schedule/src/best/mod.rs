//! packd's own method: annealing and an exact search take turns, until one meets the bound or ends.
//!
//! 1. The fixed programmes cut the days into blocks. Subset sums say what each block can hold, and
//!    a dynamic program over the blocks turns that into a bound on every part of the cost.
//! 2. Annealing exchanges programmes between blocks, often for one that fills a block exactly. An
//!    airing that waits grows dearer, so the awkward ones get their turn.
//! 3. For a block's programmes in a given order, another dynamic program gives the best starts.
//! 4. Bin completion tries every set and order of programmes, block by block, under the bound.
//!
//! Those treat each block alone, so a schedule with habits has a search of its own. Either
//! schedule is then tidied.

mod anneal;
mod best_schedule;
mod enumerate;
mod exact;
mod fills;
mod first;
mod lower_bound;
mod order;
mod preference;
mod rebuild;
mod squeeze;
mod timing;
mod with_habits;

use common::search::{Budget, Meter, Stop};

use super::model::Model;
use super::{Problem, Solution, Status};
use anneal::Aim::{Minutes, Polish, Rebuild, Repair, Room};
use anneal::Annealing;
use best_schedule::BestSchedule;
use exact::Exact;
use lower_bound::LowerBound;
use rebuild::Rebuilding;

const FIRST_SWEEPS: usize = 8;
const MOST_SWEEPS: usize = 2_000;
/// A search that has come this far may well run to its deadline, so it tidies along the way.
const SWEEPS_TO_TIDY: usize = 40;
/// The search gets this many times the work that tidying does.
const TIDYING_SHARE: u64 = 4;

pub(super) fn solve(problem: &Problem, model: &Model, seed: u64, budget: Budget) -> Solution {
    let mut meter = Meter::new(budget);
    let mut best = BestSchedule::new(model, &first::answer(model));
    best.lower_to(best.cost, &mut meter);
    let mut rebuilding = Rebuilding::new(model, best.clone(), seed);
    let proof = meter.spend(1).and_then(|()| match model.has_habits() {
        true => with_habits::search(model, seed, &mut rebuilding, &mut best, &mut meter),
        false => search(model, seed, &mut rebuilding, &mut best, &mut meter),
    });
    if proof.is_ok() {
        // The proof stands, however far this gets.
        let _ = rebuilding.tidy(meter.effort() / TIDYING_SHARE, &mut best, &mut meter);
    }
    // The searches do not know of bulletins, so an airing that one would hide is placed anew here.
    let mut timetable = best.timetable(model);
    let is_whole = timetable.cost().unplaced == best.cost.unplaced;
    debug_assert!(is_whole || !problem.bulletins.is_empty());
    first::fill(&mut timetable, &first::hardest_first(model));
    let status = match proof.is_ok() && (is_whole || timetable.cost() <= best.cost) {
        true => Status::Optimal,
        false => Status::Feasible,
    };
    Solution::new(problem, model, &timetable, status, meter.effort())
}

/// If this returns, the best schedule is optimal.
fn search(
    model: &Model,
    seed: u64,
    rebuilding: &mut Rebuilding,
    best: &mut BestSchedule,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let bound = LowerBound::new(model, meter)?;
    let mut annealing = Annealing::new(model, &bound, best.clone(), seed);
    let mut exact = Exact::new(model, &bound);
    let mut sweeps = FIRST_SWEEPS;
    while best.cost > bound.floor {
        let began = meter.effort();
        for aim in [Repair, Room, Minutes, Rebuild, Polish] {
            annealing.pursue(aim, sweeps, best, meter)?;
        }
        let share = (meter.effort() - began) / 4 + 1;
        if let Some(exact) = &mut exact
            && meter
                .allow(share, |meter| exact.prove(best, meter))?
                .is_some()
        {
            break;
        }
        if best.cost > bound.floor && sweeps >= SWEEPS_TO_TIDY {
            rebuilding.tidy_once(share, best, meter)?;
        }
        sweeps = (sweeps * 3 / 2).min(MOST_SWEEPS);
    }
    Ok(())
}

#[cfg(test)]
mod tests;
