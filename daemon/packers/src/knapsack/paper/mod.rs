//! The paper's method: its grid model, solved by branch and bound.

mod linear_program;

pub use linear_program::linear_program;

use super::grid::{self, Grid, GridSearch, Pricing};
use super::model::{Model, X, Y};
use super::points::Points;
use super::record::Record;
use super::strips::Strips;
use crate::Invalid;
use crate::meter::{Meter, Stop};

const FIRST_QUOTA: u64 = 8;

/// The reduced raster points; with support the discretisation points, as the paper concludes.
fn grid(model: &Model) -> Result<Grid, Invalid> {
    let points = Points::sums(model, X)
        .zip(Points::sums(model, Y))
        .map(<[Points; 2]>::from);
    let points = points.map(|sums| {
        if model.support > 0.0 {
            sums
        } else {
            sums.map(|sums| sums.raster())
        }
    });
    points.and_then(|points| Grid::new(model, points)).ok_or_else(|| {
        let most = grid::MAX_PIECES;
        Invalid::new("method", format!("the paper's model of this problem has too many grid points, or more than {most} pieces"))
    })
}

/// Returns whether the model was solved.
pub(super) fn search(
    model: &Model,
    record: &mut Record,
    meter: &mut Meter,
) -> Result<bool, Invalid> {
    let grid = grid(model)?;
    let mut on_grid = record.clone();
    let solved = solve(model, &grid, &mut on_grid, record, meter).is_ok();
    record.take(&on_grid.pieces, on_grid.value);
    // Under support or balance, a better packing may lie off the grid.
    if model.support == 0.0 && !model.is_balanced_at_all() {
        record.limit(on_grid.bound);
    }
    Ok(solved)
}

fn solve(
    model: &Model,
    grid: &Grid,
    on_grid: &mut Record,
    anywhere: &mut Record,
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
            on_grid.close(|record, target| search.above(target, record, meter))
        })?;
        if !on_grid.is_closed() {
            meter.allow(quota, |meter| pricing.refine(meter))?;
        }
        quota = quota.saturating_mul(2);
    }
    Ok(())
}
