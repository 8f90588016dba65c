//! The search for a whole order, which may be far too large to search as one layout.
//!
//! A small order on one size of material goes straight to the [`best`](super::best) search. Otherwise:
//!
//! - Each kind with many copies is tried as a [`periodic`] layout.
//! - A strip repeats a short block, which [`blocks`] joins end to end.
//! - Sheets are chosen from a pool of [`patterns`] by a linear program, whose prices steer the
//!   search for better ones. This is Gilmore and Gomory's column generation, with a heuristic for pricing.
//! - The last few sheets are then shrunk together, or moved to a cheaper size.
//!
//! These take turns in phases that grow, so the result is good whenever the search is stopped.

mod blocks;
mod greedy;
mod patterns;
mod periodic;
mod planner;
mod rows;
mod sheets;
mod simplex;
mod tail;

pub(super) use sheets::Plan;

use common::search::{Budget, Random, Stop};

use super::model::Model;
use super::tuning::{
    BEAM_COPIES, FIRST_PHASE, IDLE_SHARE, PATTERN_KINDS, PHASE_GROWTH, TAIL_COPIES, TAIL_SHEETS,
};
use super::{Paper, paper};
use blocks::Blocks;
use patterns::Patterns;
use planner::Planner;

/// The best plan, and the effort that repeats it.
pub(super) fn search(
    model: &Model,
    paper: Option<&Paper>,
    random: Random,
    budget: Budget,
) -> (Plan, u64) {
    let mut planner = Planner::new(model, random, budget);
    // Running out of budget is an ordinary end: the planner holds what was reached.
    let _ = match paper {
        Some(settings) => planner.search_whole(usize::MAX, |model, random, shortest| {
            paper::search(model, settings, random, shortest)
        }),
        None => best(&mut planner),
    };
    (planner.best, planner.meter.finished())
}

fn best(planner: &mut Planner) -> Result<(), Stop> {
    let model = planner.model;
    let lattices = periodic::offer(planner)?;
    // Shrinking does better on as much as it can take at once.
    let sheets = planner.best.sheets().count();
    let is_large = sheets > TAIL_SHEETS || sheets > 3 && model.copies() > TAIL_COPIES;
    let repeats_sheets = is_large && model.copies() >= 4 * model.kinds.len();
    let whole = |planner: &mut Planner, units| planner.shrink_whole(units, true);
    if model.lattice.is_some() && model.copies() <= BEAM_COPIES {
        planner.shrink_whole(usize::MAX, false)
    } else if model.sheet_length.is_none()
        && let Some(mut blocks) = Blocks::new(model)
    {
        planner.shrink_whole(4, false)?;
        take_turns(
            planner,
            |planner, units| blocks.search(planner, units),
            whole,
        )
    } else if model.stock.len() > 1 || repeats_sheets {
        let first_fit = planner.try_first_fit()?;
        if model.kinds.len() > PATTERN_KINDS {
            return match model.stock.len() {
                1 => whole(planner, usize::MAX),
                _ => take_turns(planner, tail::search_each_size, tail::search),
            };
        }
        let parts = patterns::prepare(planner)?;
        let mut patterns = Patterns::new(&parts, planner, lattices.into_iter().chain(first_fit));
        let has_grid = (0..model.stock.len()).any(|stock| model.has_grid(stock));
        let fill = |planner: &mut Planner, units| {
            // On a grid, a beam over many sheets finds better ones than filling does.
            if has_grid {
                tail::search_each_size(planner, units)?;
            }
            patterns.search(planner, if has_grid { units / 2 } else { units })
        };
        take_turns(planner, fill, tail::search)
    } else {
        planner.shrink_whole(usize::MAX, false)
    }
}

/// Two searches, of which one that has just gained gets more of the next phase.
fn take_turns(
    planner: &mut Planner,
    mut first: impl FnMut(&mut Planner, usize) -> Result<bool, Stop>,
    mut second: impl FnMut(&mut Planner, usize) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let (mut phase, mut shares) = (FIRST_PHASE as f64, [1.0, IDLE_SHARE]);
    loop {
        let has_gained = first(planner, (phase * shares[0]) as usize)?;
        second(planner, (phase * shares[1]) as usize)?;
        shares = if has_gained {
            [1.0, IDLE_SHARE]
        } else {
            [IDLE_SHARE, 1.0]
        };
        phase = (phase * PHASE_GROWTH).min(1e6);
    }
}
