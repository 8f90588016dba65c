//! A bound from one-dimensional knapsacks: no line through the bin crosses more than its length of items.

use common::search::{Meter, Stop};

use super::model::{Model, X, Y, whole_bound};
use super::points::Points;

pub(super) struct Strips {
    /// For each axis and point, the most value in a strip of that length and one step thick.
    pub(super) worth: [Vec<f64>; 2],
}

impl Strips {
    /// `points` are the sums or the raster points.
    pub(super) fn new(
        model: &Model,
        points: &[Points; 2],
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let mut worth = [Vec::new(), Vec::new()];
        for (axis, worth) in worth.iter_mut().enumerate() {
            for index in 0..points[axis].len() {
                meter.spend(model.shapes.len())?;
                let with = model.shapes.iter().filter_map(|shape| {
                    let rest: f64 = worth[points[axis].less(index, shape.size[axis])?];
                    Some(rest + shape.value as f64 / f64::from(shape.size[1 - axis]))
                });
                worth.push(with.fold(0.0, f64::max));
            }
        }
        Ok(Self { worth })
    }

    pub(super) fn bound(&self, points: &[Points; 2]) -> i64 {
        let along = |axis: usize| {
            self.worth[axis][points[axis].len() - 1] * f64::from(points[1 - axis].last())
        };
        whole_bound(along(X).min(along(Y)))
    }
}
