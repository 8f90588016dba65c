//! MOSIBINPA, the modified simple bin packing algorithm of Amponsah, Darkwah and Awuah.
//!
//! A day is a bin, and its n-th block between fixed programmes is on level n.

use std::cmp::Reverse;

use common::search::Budget;

use super::model::Model;
use super::timetable::Timetable;
use super::{Problem, Solution, Status, Trial};

const DEFAULT_BETA: f64 = 3.0 / 5.0;
const SWEEP_STEPS: u64 = 20;

/// Each share of a sweep is one unit of effort.
pub(super) fn solve(problem: &Problem, model: &Model, budget: Budget) -> Solution {
    let mut best_beta = problem.beta.unwrap_or(DEFAULT_BETA);
    let mut best = pack(model, best_beta);
    let mut sweep = Vec::new();
    let steps = (0..=SWEEP_STEPS).take_while(|&step| step < budget.effort());
    for step in steps.take_while(|_| problem.sweep && !budget.interrupted()) {
        let beta = step as f64 / SWEEP_STEPS as f64;
        let timetable = pack(model, beta);
        let cost = timetable.cost();
        sweep.push(Trial {
            beta,
            unplaced_minutes: cost.unplaced_minutes() as u32,
            wasted_minutes: cost.layout.wasted as u32,
            free_stretches: cost.layout.stretches as u32,
        });
        if cost < best.cost() {
            (best, best_beta) = (timetable, beta);
        }
        let placed = model.minutes() - best.cost().unplaced_minutes();
        budget.report(step + 1, placed.into());
    }
    let effort = sweep.len() as u64;
    Solution {
        beta: Some(best_beta),
        sweep,
        ..Solution::new(problem, model, &best, Status::Feasible, effort)
    }
}

/// MOSIBINPA of Amponsah, Darkwah and Awuah, for one share `beta`.
fn pack(model: &Model, beta: f64) -> Timetable<'_> {
    let minutes = |kind: usize| model.rules(kind).minutes;
    let mut airings: Vec<(usize, usize)> = Vec::new();
    for (index, kind) in model.kinds.iter().enumerate() {
        airings.extend(kind.programmes.iter().map(|&programme| (index, programme)));
    }
    // Step 3. `after` and priorities are no part of the paper; without them this is by length alone.
    airings.sort_by_key(|&(kind, listed)| {
        let urgency = (model.depth(kind), model.rules(kind).tier);
        (urgency, Reverse(minutes(kind)), listed)
    });
    let share = beta * f64::from(model.minutes());
    let mut timetable = Timetable::new(model);
    let mut shuttle = Shuttle::new(model);
    let mut packed = 0;
    for (kind, _) in airings {
        // Steps 4 to 6, and then 7 and 8.
        let placed = f64::from(packed) < share && shuttle.place(&mut timetable, kind)
            || timetable.first_fit(kind);
        packed += if placed { minutes(kind) } else { 0 };
    }
    timetable
}

/// Goes from the first day to the last and back again, and leaves one programme at each.
struct Shuttle {
    /// For each level, the stops on the way out and back that have a block on it, with that block.
    levels: Vec<Vec<(usize, usize)>>,
    level: usize,
    next_stop: usize,
}

impl Shuttle {
    fn new(model: &Model) -> Self {
        let days = (0..model.spare.len()).filter(|&day| !model.spare[day]);
        let most = model.day_blocks.iter().map(ExactSizeIterator::len).max();
        let mut levels = vec![Vec::new(); most.unwrap_or_default()];
        for (stop, day) in days.clone().chain(days.rev()).enumerate() {
            for (level, block) in levels.iter_mut().zip(model.day_blocks[day].clone()) {
                level.push((stop, block));
            }
        }
        Self {
            levels,
            level: 0,
            next_stop: 0,
        }
    }

    /// Moves up a level only when no day has room on this one. After the top comes the first again.
    fn place(&mut self, timetable: &mut Timetable, kind: usize) -> bool {
        for level in (self.level..self.levels.len()).chain(0..self.level) {
            let stops = &self.levels[level];
            let (behind, ahead) =
                stops.split_at(stops.partition_point(|&(stop, _)| stop < self.next_stop));
            for &(stop, block) in ahead.iter().chain(behind) {
                if timetable.place_in(kind, block) {
                    (self.level, self.next_stop) = (level, stop + 1);
                    return true;
                }
            }
        }
        false
    }
}
