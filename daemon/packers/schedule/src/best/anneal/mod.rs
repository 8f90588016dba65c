//! Simulated annealing over which block each airing is in, and where in its order.

mod exchange;
mod lineup;
mod openings;
mod plan;
mod prices;
mod side;

pub(super) use prices::Aim;

use common::search::{Meter, Random, Stop};

use super::best_schedule::BestSchedule;
use super::lower_bound::LowerBound;
use crate::cost::Cost;
use crate::model::Model;
use exchange::{Exchange, RoundState};
use openings::Openings;
use plan::Plan;
use prices::Prices;

/// For each airing and block. The temperature and the prices change once a sweep.
const MOVES_A_SWEEP: usize = 20;
/// The meter's steps for a move that is turned down before any timing.
const STEPS_A_MOVE: usize = 28;
/// A repair that strays is lost, so many short ones do better than a long one.
const SWEEPS_A_REPAIR: usize = 6;

pub(super) struct Annealing<'a> {
    model: &'a Model,
    bound: &'a LowerBound<'a>,
    openings: Openings<'a>,
    random: Random,
    /// The first answer, which is as near to the previous schedule as can be.
    first: BestSchedule,
}

impl<'a> Annealing<'a> {
    pub(super) fn new(
        model: &'a Model,
        bound: &'a LowerBound,
        first: BestSchedule,
        seed: u64,
    ) -> Self {
        Self {
            model,
            bound,
            openings: Openings::new(model, bound),
            random: Random::new(seed),
            first,
        }
    }

    /// Works on one aim for about so many sweeps, or until the best schedule meets the bound in it.
    pub(super) fn pursue(
        &mut self,
        aim: Aim,
        sweeps: usize,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (rounds, sweeps) = match aim {
            Aim::Repair if self.model.is_replanning() => {
                (3 * sweeps / SWEEPS_A_REPAIR, SWEEPS_A_REPAIR)
            }
            Aim::Repair => (0, 0),
            _ => (1, sweeps),
        };
        for _ in 0..rounds {
            if !is_reached(aim, &best.cost, &self.bound.floor) {
                self.round(aim, sweeps, best, meter)?;
            }
        }
        Ok(())
    }

    fn round(
        &mut self,
        aim: Aim,
        sweeps: usize,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (model, bound) = (self.model, self.bound);
        let start = if aim == Aim::Repair {
            &self.first
        } else {
            &*best
        };
        let mut state = RoundState {
            model,
            plan: Plan::new(model, start, |kind| !bound.last_fits[kind].is_empty()),
            prices: Prices::new(model, aim, &mut self.random),
            random: &mut self.random,
        };
        let mut exchange = Exchange::default();
        let moves = MOVES_A_SWEEP * (model.airings().count() + model.blocks.len());
        for sweep in 0..sweeps {
            let heat = state.prices.heat(sweep as f64 / sweeps as f64);
            // Drawn ahead, since a logarithm takes as long as a move.
            let allowances: [f64; 256] =
                std::array::from_fn(|_| -heat * libm::log(1.0 - state.random.unit()));
            for _ in 0..moves {
                meter.spend(STEPS_A_MOVE + std::mem::take(&mut state.plan.work))?;
                let Some(opening) = self.openings.draw(&state.plan, aim, state.random) else {
                    continue;
                };
                let allowance = allowances[state.random.below(allowances.len())];
                let made = exchange.attempt(&mut state, opening, allowance).is_some();
                if made && state.plan.cost < best.cost {
                    state.plan.save(best, meter);
                    if is_reached(aim, &best.cost, &bound.floor) {
                        return Ok(());
                    }
                }
            }
            state.prices.end_sweep(&state.plan.waiting);
        }
        Ok(())
    }
}

fn is_reached(aim: Aim, cost: &Cost, floor: &Cost) -> bool {
    match aim {
        Aim::Room | Aim::Minutes => cost.unplaced <= floor.unplaced,
        Aim::Repair | Aim::Rebuild | Aim::Polish => cost <= floor,
    }
}
