//! packd's own method: annealing and an exact search take turns, until one meets the bound or ends.

mod anneal;
mod exact;
mod fills;
mod first;
mod order;
mod outlook;
mod record;
mod timing;

use super::model::Model;
use super::{Problem, Solution, Status};
use crate::Budget;
use crate::meter::{Meter, Stop};
use anneal::{Aim, Annealing};
use exact::Exact;
use outlook::Outlook;
use record::Record;

const FIRST_SWEEPS: usize = 8;
const MOST_SWEEPS: usize = 2_000;

pub(super) fn solve(problem: &Problem, model: &Model, seed: u64, budget: Budget) -> Solution {
    let mut meter = Meter::new(budget, 1.0);
    let mut record = Record::new(model, &first::answer(model));
    record.lower_to(record.cost, &mut meter);
    let status = match search(model, seed, &mut record, &mut meter) {
        Ok(()) => Status::Optimal,
        Err(Stop) => Status::Feasible,
    };
    let mut timetable = record.timetable(model);
    first::fill(&mut timetable, &first::hardest_first(model));
    Solution::new(problem, model, &timetable, status, meter.effort())
}

/// If this returns, the record is optimal.
fn search(model: &Model, seed: u64, record: &mut Record, meter: &mut Meter) -> Result<(), Stop> {
    meter.spend(1)?;
    let outlook = Outlook::new(model, meter)?;
    let mut annealing = Annealing::new(model, &outlook, record.clone(), seed);
    let mut exact = Exact::new(model, &outlook);
    let mut sweeps = FIRST_SWEEPS;
    while record.cost > outlook.floor {
        let began = meter.effort();
        for aim in [
            Aim::Repair,
            Aim::Room,
            Aim::Minutes,
            Aim::Rebuild,
            Aim::Polish,
        ] {
            annealing.pursue(aim, sweeps, record, meter)?;
        }
        let share = (meter.effort() - began) / 4 + 1;
        if let Some(exact) = &mut exact
            && meter
                .allow(share, |meter| exact.prove(record, meter))?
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
