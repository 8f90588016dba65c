//! packd's own method: annealing and an exact search take turns, until one meets the bound or ends.

mod anneal;
mod best_schedule;
mod exact;
mod fills;
mod first;
mod lower_bound;
mod order;
mod timing;

use super::model::Model;
use super::{Problem, Solution, Status};
use crate::Budget;
use crate::meter::{Meter, Stop};
use anneal::Aim::{Minutes, Polish, Rebuild, Repair, Room};
use anneal::Annealing;
use best_schedule::BestSchedule;
use exact::Exact;
use lower_bound::LowerBound;

const FIRST_SWEEPS: usize = 8;
const MOST_SWEEPS: usize = 2_000;

pub(super) fn solve(problem: &Problem, model: &Model, seed: u64, budget: Budget) -> Solution {
    let mut meter = Meter::new(budget);
    let mut best = BestSchedule::new(model, &first::answer(model));
    best.lower_to(best.cost, &mut meter);
    let status = match search(model, seed, &mut best, &mut meter) {
        Ok(()) => Status::Optimal,
        Err(Stop) => Status::Feasible,
    };
    let mut timetable = best.timetable(model);
    debug_assert!(timetable.cost().unplaced == best.cost.unplaced);
    first::fill(&mut timetable, &first::hardest_first(model));
    Solution::new(problem, model, &timetable, status, meter.effort())
}

/// If this returns, the best schedule is optimal.
fn search(
    model: &Model,
    seed: u64,
    best: &mut BestSchedule,
    meter: &mut Meter,
) -> Result<(), Stop> {
    meter.spend(1)?;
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
        sweeps = (sweeps * 3 / 2).min(MOST_SWEEPS);
    }
    Ok(())
}

#[cfg(test)]
mod tests;
