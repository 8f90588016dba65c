//! The exact search under support, balance and load bearing.

use common::search::{Meter, Stop};

use super::settle;
use crate::best_packing::BestPacking;
use crate::grid::Grid;
use crate::grid_search::{GridSearch, Pricing};
use crate::model::{Model, X, Y};
use crate::points::Points;

/// The fewest points that still lose no packing under the constraints, if there are any.
pub(super) fn grid(model: &Model, sums: &[Option<Points>; 2]) -> Option<Grid> {
    model.is_constrained().then_some(())?;
    let points = |axis: usize| match (model.support > 0.0, axis) {
        // An item that rests on another is as high as a sum of heights.
        (true, Y) => sums[Y].clone(),
        (false, _) if model.envelope[axis].is_none() => sums[axis].as_ref().map(Points::raster),
        _ => Points::every(model, axis),
    };
    Grid::new(model, [points(X)?, points(Y)?])
}

pub(super) struct Proof<'a> {
    model: &'a Model,
    grid: &'a Grid,
    pricing: Pricing<'a>,
    /// Full support is far quicker to search without load bearing and balance along x.
    /// That gives a bound, and its optimum mostly keeps those rules anyway.
    eased: Option<(Model, BestPacking)>,
}

impl<'a> Proof<'a> {
    pub(super) fn new(model: &'a Model, grid: &'a Grid) -> Self {
        let forbids_sliding = model.fragile || model.envelope[X].is_some();
        let eased = (model.support >= 1.0 && forbids_sliding).then(|| {
            let mut eased = model.clone();
            (eased.fragile, eased.envelope[X]) = (false, None);
            (eased, BestPacking::new(model))
        });
        Self {
            model,
            grid,
            pricing: Pricing::new(model, grid),
            eased,
        }
    }

    pub(super) fn close(
        &mut self,
        best: &mut BestPacking,
        quota: u64,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.allow(quota / 2, |meter| self.pricing.refine(meter))?;
        let close = |model: &Model, best: &mut BestPacking, meter: &mut Meter| {
            let mut exact = GridSearch::new(model, self.grid, &self.pricing.best, meter)?;
            meter.allow(3 * quota, |meter| {
                best.close(|best, target| exact.above(target, best, meter))
            })
        };
        if let Some((model, eased)) = self.eased.as_mut().filter(|(_, eased)| !eased.is_closed()) {
            eased.take_from(best);
            eased.limit(best.bound);
            let closing = close(model, eased, meter);
            settle::offer_loose(self.model, eased.pieces.clone(), true, best);
            best.limit(eased.bound);
            if closing?.is_none() {
                return Ok(());
            }
        }
        close(self.model, best, meter).map(drop)
    }
}
