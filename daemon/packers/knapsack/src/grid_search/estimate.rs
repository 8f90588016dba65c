//! The most that a partial packing on the grid can still come to, in value and in balance.

use common::search::{Meter, Stop};

use super::prices::GridPrices;
use crate::grid::{Grid, Spot, Sums};
use crate::model::{Model, X, Y};
use crate::rules::SLACK;
use crate::strips::Strips;

/// One end of the envelope: the moment about it, towards the inside, must end at 0 or more.
struct Edge {
    axis: usize,
    at: f64,
    inward: f64,
    /// The most moment that each cell can still add.
    cells: Sums,
}

/// What a partial packing has, and the most that it can still come to.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub(super) value: i64,
    pub(super) free_area: i64,
    /// Under each set of prices.
    priced: [f64; 3],
    moments: [f64; 4],
    /// The row of pieces in hand began after a gap, and has not reached the wall that it must lean on.
    pub(super) after_gap: bool,
}

impl Estimate {
    pub(super) fn most(&self) -> f64 {
        self.priced.into_iter().fold(f64::INFINITY, f64::min)
    }
}

pub(super) struct Estimator<'a> {
    model: &'a Model,
    grid: &'a Grid,
    prices: [GridPrices; 3],
    edges: Vec<Edge>,
    /// What rounding may have taken from a sum of prices.
    rounding: f64,
}

impl<'a> Estimator<'a> {
    pub(super) fn new(
        model: &'a Model,
        grid: &'a Grid,
        prices: &GridPrices,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let strips = Strips::new(model, &grid.points, meter)?;
        let prices = [
            prices.clone(),
            GridPrices::of_strips(model, grid, &strips, X),
            GridPrices::of_strips(model, grid, &strips, Y),
        ];
        let density = model.densest(|shape| shape.mass);
        let mut edges = Vec::new();
        for (axis, interval) in model.envelope.into_iter().enumerate() {
            for (share, inward) in interval.into_iter().flatten().zip([1.0, -1.0]) {
                let at = (share - 2.0 * SLACK * inward) * f64::from(model.bin[axis]);
                let cells = Sums::new(grid, |cell| {
                    let arms = [0, 1].map(|side| {
                        inward * (f64::from(grid.points[axis][cell[axis] + side]) - at)
                    });
                    let area = grid.area(cell, cell.map(|index| index + 1)) as f64;
                    density * area * (arms[0].max(0.0) + arms[1].max(0.0)) / 2.0
                });
                edges.push(Edge {
                    axis,
                    at,
                    inward,
                    cells,
                });
            }
        }
        let rounding = prices.iter().map(|set| set.total * 1e-10).sum::<f64>() + 1e-6;
        Ok(Self {
            model,
            grid,
            prices,
            edges,
            rounding,
        })
    }

    /// The estimate of the empty bin.
    pub(super) fn start(&self) -> Estimate {
        let (all, mut moments) = (self.grid.cells(), [0.0; 4]);
        for (edge, moment) in self.edges.iter().zip(&mut moments) {
            *moment = edge.cells.up_to(all) * (1.0 + SLACK);
        }
        let priced = self.prices.each_ref().map(|set| set.total);
        Estimate {
            value: 0,
            free_area: self.grid.area([0, 0], all),
            priced,
            moments,
            after_gap: false,
        }
    }

    /// The estimate once a spot is taken.
    #[inline]
    pub(super) fn with(&self, estimate: &Estimate, spot: Spot) -> Estimate {
        let shape = &self.model.shapes[spot.shape];
        let mut after = self.without(estimate, spot.low, spot.high);
        after.value += shape.value;
        for (set, priced) in self.prices.iter().zip(&mut after.priced) {
            *priced += shape.value as f64 - set.items[shape.item];
        }
        for (edge, moment) in self.edges.iter().zip(&mut after.moments) {
            let centre = f64::from(self.grid.points[edge.axis][spot.low[edge.axis]])
                + f64::from(shape.size[edge.axis]) / 2.0;
            *moment += shape.mass * edge.inward * (centre - edge.at);
        }
        after
    }

    /// The estimate once a block of cells is no longer free.
    #[inline]
    pub(super) fn without(
        &self,
        estimate: &Estimate,
        low: [usize; 2],
        high: [usize; 2],
    ) -> Estimate {
        let mut less = *estimate;
        less.free_area -= self.grid.area(low, high);
        for (set, priced) in self.prices.iter().zip(&mut less.priced) {
            *priced -= set.cells.over(low, high);
        }
        for (edge, moment) in self.edges.iter().zip(&mut less.moments) {
            *moment -= edge.cells.over(low, high);
        }
        less
    }

    /// Whether it can still be balanced and worth more than `target`.
    #[inline]
    pub(super) fn passes(&self, estimate: &Estimate, target: i64) -> bool {
        estimate.most() + self.rounding >= (target + 1) as f64
            && estimate.moments.iter().all(|&moment| moment >= 0.0)
    }
}
