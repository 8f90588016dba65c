//! The exact search under support, balance and load bearing.

use super::settle;
use crate::knapsack::grid::{Grid, GridSearch, Pricing};
use crate::knapsack::model::{Model, X, Y};
use crate::knapsack::points::Points;
use crate::knapsack::record::Record;
use crate::meter::{Meter, Stop};

/// The fewest points that still lose no packing under the constraints.
pub(super) fn grid(model: &Model, sums: &[Option<Points>; 2]) -> Option<Grid> {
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
    /// Full support is far quicker to search without balance along x, and its optimum is mostly balanced anyway.
    eased: Option<(Model, Record)>,
}

impl<'a> Proof<'a> {
    pub(super) fn new(model: &'a Model, grid: &'a Grid) -> Self {
        let eased = (model.support >= 1.0 && model.envelope[X].is_some()).then(|| {
            let mut eased = model.clone();
            eased.envelope[X] = None;
            (eased, Record::new(model))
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
        record: &mut Record,
        quota: u64,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.allow(quota / 2, |meter| self.pricing.refine(meter))?;
        let close = |model: &Model, record: &mut Record, meter: &mut Meter| {
            let mut exact = GridSearch::new(model, self.grid, &self.pricing.best, meter)?;
            meter.allow(3 * quota, |meter| {
                record.close(|record, target| exact.above(target, record, meter))
            })
        };
        if let Some((model, eased)) = self.eased.as_mut().filter(|(_, eased)| !eased.is_closed()) {
            eased.take(&record.pieces, record.value);
            eased.limit(record.bound);
            let closing = close(model, eased, meter);
            settle::offer(self.model, eased.pieces.clone(), record);
            record.limit(eased.bound);
            if closing?.is_none() {
                return Ok(());
            }
        }
        close(self.model, record, meter).map(drop)
    }
}
