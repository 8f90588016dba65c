//! Finds room for everything in a full schedule with habits, by way of schedules that break rules.
//!
//! Every airing is in the order of some block, even an overfull one, and each series has one time.
//! Annealing exchanges airings and moves series to lessen the overrun and the broken ties. What
//! stays wrong grows dearer, as in the breakout method of Morris.

mod jumps;
mod moves;
mod order;
mod orders;
mod series;
mod start;
mod ties;

use common::search::{Meter, Random, STEPS_A_UNIT, Stop};

use super::best_schedule::BestSchedule;
use crate::timetable::Timetable;
use orders::Orders;

/// Of airings times blocks.
const MAX_SIZE: usize = 1_000_000;
/// The weights change once a sweep.
const MOVES_A_SWEEP: usize = 256;
/// The sweeps without a new low after which a series jumps. The last few faults get longer.
const PATIENCE: i32 = 150;
const FEW_FAULTS: i32 = 40;
/// The chance that one more series jumps with it.
const FURTHER_JUMP: f64 = 0.6;

pub(super) struct Squeezing<'a> {
    orders: Orders<'a>,
    random: Random,
    /// The fewest faults so far.
    least: i32,
    /// The fewest since the last jump, and the sweeps since there were that few.
    low: (i32, i32),
}

impl<'a> Squeezing<'a> {
    /// `surplus` is left out, for each kind. None if more is wanted than the blocks can hold, or
    /// if this search does not suit the schedule.
    pub(super) fn new(timetable: &Timetable<'a>, surplus: &[usize], seed: u64) -> Option<Self> {
        let model = timetable.model;
        let size = model.airings().count() * model.blocks.len();
        (size <= MAX_SIZE && !model.crosses_days()).then_some(())?;
        let mut random = Random::new(seed).fork(2);
        Some(Self {
            orders: Orders::new(timetable, surplus, &mut random)?,
            random,
            least: i32::MAX,
            low: (i32::MAX, 0),
        })
    }

    /// Gives every series an easy time, wherever it was.
    pub(super) fn arrange_series(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        let count = self.orders.series.len();
        for series in (0..count).chain(0..count) {
            self.orders.jump(series, false, &mut self.random);
            meter.spend(std::mem::take(&mut self.orders.work))?;
        }
        Ok(())
    }

    /// Goes on for so many units, or until everything airs.
    pub(super) fn pursue(
        &mut self,
        units: u64,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        // Drawn ahead, since a logarithm takes as long as a move.
        let allowances: [f64; 256] = std::array::from_fn(|_| -libm::log(1.0 - self.random.unit()));
        let mut spent = 0;
        while spent < units * STEPS_A_UNIT && self.least > 0 {
            for _ in 0..MOVES_A_SWEEP {
                let allowance = allowances[self.random.below(allowances.len())];
                self.orders.attempt(&mut self.random, allowance);
                if self.orders.faults() < self.least {
                    self.least = self.orders.faults();
                    let timetable = self.orders.timetable();
                    if timetable.cost() < best.cost {
                        best.take(&timetable, meter);
                    }
                }
                let work = std::mem::take(&mut self.orders.work);
                spent += work as u64;
                meter.spend(work)?;
            }
            self.orders.end_sweep();
            self.jump_if_stuck();
        }
        Ok(())
    }

    fn jump_if_stuck(&mut self) {
        let (orders, random) = (&mut self.orders, &mut self.random);
        self.low = match orders.faults() < self.low.0 {
            true => (orders.faults(), 0),
            false => (self.low.0, self.low.1.saturating_add(1)),
        };
        if self.low.1 > PATIENCE + PATIENCE * FEW_FAULTS / self.low.0.max(1)
            && let Some(series) = orders.most_in_the_way(random)
        {
            orders.jump(series, true, random);
            while random.unit() < FURTHER_JUMP {
                orders.jump(random.below(orders.series.len()), false, random);
            }
            self.low = (i32::MAX, 0);
        }
    }
}
