//! The paper's method: its grid model, solved by branch and bound.

mod linear_program;

pub use linear_program::linear_program;

use common::request::Invalid;
use common::search::{Meter, Stop};

use super::best_packing::BestPacking;
use super::grid::Grid;
use super::grid_search::{GridSearch, Pricing};
use super::model::Model;
use super::strips::Strips;

const FIRST_QUOTA: u64 = 8;

/// Solves the grid model of Gonçalves and de Queiroz, their equations 1 to 8. Returns whether it did.
pub(super) fn search(
    model: &Model,
    best: &mut BestPacking,
    meter: &mut Meter,
) -> Result<bool, Invalid> {
    let grid = Grid::of_paper(model)?;
    let mut on_grid = best.clone();
    let solved = solve(model, &grid, &mut on_grid, best, meter).is_ok();
    best.take_from(&on_grid);
    // Under support or balance, a better packing may lie off the grid.
    if model.support == 0.0 && !model.is_balanced_at_all() {
        best.limit(on_grid.bound);
    }
    Ok(solved)
}

fn solve(
    model: &Model,
    grid: &Grid,
    on_grid: &mut BestPacking,
    anywhere: &mut BestPacking,
    meter: &mut Meter,
) -> Result<(), Stop> {
    anywhere.limit(Strips::new(model, &grid.points, meter)?.bound(&grid.points));
    let (mut pricing, mut quota) = (Pricing::new(model, grid), FIRST_QUOTA);
    while !on_grid.is_closed() {
        // The prices know no constraint, so they bound every packing.
        anywhere.limit(pricing.best.bound());
        on_grid.limit(anywhere.bound);
        let mut search = GridSearch::new(model, grid, &pricing.best, meter)?;
        if let Some(bound) = meter.allow(quota / 4, |meter| search.above(-1, on_grid, meter))? {
            on_grid.limit(bound);
        }
        meter.allow(quota, |meter| {
            on_grid.close(|best, target| search.above(target, best, meter))
        })?;
        if !on_grid.is_closed() {
            meter.allow(quota, |meter| pricing.refine(meter))?;
        }
        quota = quota.saturating_mul(2);
    }
    Ok(())
}
