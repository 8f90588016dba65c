//! Annealing whose every move removes a few airings from a timetable and fills the room again.
//!
//! The timetable always keeps every rule, so this serves schedules with habits. It also tidies any
//! schedule: among those of one cost, it seeks the one that listeners can best follow.

mod clear;
mod draft;
mod pack;
mod prices;
mod refill;
mod subsets;

pub(super) use prices::Aim;

use common::search::{Meter, Random, STEPS_A_UNIT, Stop};

use super::best_schedule::BestSchedule;
use super::preference::Preference;
use crate::cost::Cost;
use crate::model::Model;
use draft::Draft;
use prices::Prices;

/// The temperature and the prices change once a sweep.
const MOVES_A_SWEEP: usize = 32;
/// A repair that strays is lost, so many short ones do better than a long one.
const UNITS_A_REPAIR: u64 = 4;
/// The units of tidying that each start time too many is worth, and the most for all.
const UNITS_A_TIME: u64 = 2;
const MOST_TIDYING: u64 = 80;

pub(super) struct Rebuilding<'a> {
    model: &'a Model,
    /// For each kind, how many airings are known to have no place.
    pub(super) surplus: Vec<usize>,
    random: Random,
    /// The first answer, which is as near to the previous schedule as can be.
    first: BestSchedule,
}

impl<'a> Rebuilding<'a> {
    pub(super) fn new(model: &'a Model, first: BestSchedule, seed: u64) -> Self {
        Self {
            model,
            surplus: vec![0; model.kinds.len()],
            random: Random::new(seed).fork(1),
            first,
        }
    }

    /// Works on one aim for so many units, or until the best schedule meets the bound in it.
    pub(super) fn pursue(
        &mut self,
        aim: Aim,
        units: u64,
        floor: &Cost,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let is_reached = |cost: &Cost| match aim {
            Aim::Room | Aim::Minutes => cost.unplaced <= floor.unplaced,
            _ => cost <= floor,
        };
        let lacks_room = best.cost.unplaced > floor.unplaced;
        let (rounds, units) = match aim {
            Aim::Repair if !self.model.is_replanning() => (0, 0),
            Aim::Repair => (2 * units / UNITS_A_REPAIR, UNITS_A_REPAIR),
            Aim::Minutes | Aim::Layout if lacks_room => (1, units.div_ceil(4)),
            _ => (1, units),
        };
        for _ in 0..rounds {
            if !is_reached(&best.cost) {
                self.round(aim, units, &is_reached, best, meter)?;
            }
        }
        Ok(())
    }

    /// Tidies for so many units, and in ever longer rounds as far as the repeats stand to gain.
    pub(super) fn tidy(
        &mut self,
        units: u64,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let mut before = Preference::of(&best.timetable(self.model));
        let worth = UNITS_A_TIME * (before.times as u64).max(u64::from(before.crowding > 0));
        let (mut units, mut left) = (units.max(1), worth.min(MOST_TIDYING));
        loop {
            let now = self.round(Aim::Tidy, units, &|_| false, best, meter)?;
            let is_settled = now.times == 0 && (now.crowding == 0 || now == before);
            (before, units) = (now, (units * 3).div_ceil(2));
            match left.checked_sub(units) {
                Some(rest) if !is_settled => left = rest,
                _ => return Ok(()),
            }
        }
    }

    /// One round, for a search that may be stopped at any time.
    pub(super) fn tidy_once(
        &mut self,
        units: u64,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        (self.round(Aim::Tidy, units, &|_| false, best, meter)).map(drop)
    }

    /// If the aim is to tidy, this gives the best schedule's preference.
    fn round(
        &mut self,
        aim: Aim,
        units: u64,
        is_reached: &dyn Fn(&Cost) -> bool,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<Preference, Stop> {
        let start = if aim == Aim::Repair {
            &self.first
        } else {
            &*best
        };
        let prices = Prices::new(self.model, aim, &mut self.random);
        let timetable = start.timetable(self.model);
        let mut draft = Draft::new(timetable, prices, &self.surplus, &mut self.random);
        let (mut spent, steps) = (0, units * STEPS_A_UNIT);
        let mut preference = draft.preference;
        while spent < steps && !(aim == Aim::Tidy && preference == Preference::default()) {
            let heat = draft.prices.heat(spent as f64 / steps as f64);
            for _ in 0..MOVES_A_SWEEP {
                let work = std::mem::take(&mut draft.work);
                spent += work as u64;
                meter.spend(work)?;
                draft.begin();
                draft.clear();
                draft.refill();
                let cost = draft.timetable.cost();
                if (cost, draft.preference) < (best.cost, preference) {
                    best.take(&draft.timetable, meter);
                    preference = draft.preference;
                    draft.work += 4 * (self.model.blocks.len() + self.model.kinds.len());
                    if is_reached(&cost) {
                        return Ok(preference);
                    }
                }
                let allowance = -heat * libm::log(1.0 - draft.random.unit());
                if draft.rise() > allowance {
                    draft.undo(0);
                }
            }
            draft.end_sweep();
            draft.prices.steer(draft.timetable.cost() > best.cost);
        }
        Ok(preference)
    }
}
