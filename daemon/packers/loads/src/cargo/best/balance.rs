//! Keeps the centre of mass in its envelope: by sliding the load, and by steering it as it grows.

use common::physics::{X, Y, Z};

use super::load::Totals;
use crate::cargo::model::Model;

/// The slide along the floor that balances the load best, and what is still amiss after it, as a
/// sum of shares of the sides.
pub(super) fn slide(model: &Model, totals: &Totals) -> ([i32; 3], f64) {
    let (mut shift, mut amiss) = ([0; 3], 0.0);
    let Some(hull) = totals.hull.filter(|_| totals.mass > 0.0) else {
        return (shift, amiss);
    };
    for axis in [X, Y, Z] {
        let Some([start, end]) = model.envelope(axis, totals.mass) else {
            continue;
        };
        let (centre, wall) = (totals.moment[axis] / totals.mass, model.hold.high[axis]);
        if model.slides[axis] {
            let wanted = (start - centre).max(0.0).ceil() + (end - centre).min(0.0).floor();
            shift[axis] = (wanted as i32).clamp(-hull.low[axis], wall - hull.high[axis]);
        }
        let centre = centre + f64::from(shift[axis]);
        amiss += (start - centre).max(centre - end).max(0.0) / f64::from(wall);
    }
    (shift, amiss)
}

/// How far off the middle of its envelope the centre of mass would end, in shares of the sides, if
/// the rest of the container were filled evenly at the cargo's mean `density`.
pub(super) fn drift(model: &Model, totals: &Totals, density: f64) -> f64 {
    let room = model.hold.volume();
    let mass = totals.mass + density * (room - totals.volume);
    let along = |axis: usize| {
        let [start, end] = model.envelope(axis, mass.min(model.payload))?;
        let wall = f64::from(model.hold.high[axis]);
        let moment =
            totals.moment[axis] + density * (room * wall / 2.0 - totals.volume_moment[axis]);
        Some((moment / mass - (start + end) / 2.0).abs() / wall)
    };
    // A load without mass gives 0 / 0, which `max` passes over.
    (X..=Z).filter_map(along).sum::<f64>().max(0.0)
}
