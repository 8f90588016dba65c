//! A pose on an empty floor, for a fish that fits too tightly for the grid to show.

use common::geometry::{Bounds, Point, Ring, dot, edges, minus, outward, plus, times};

use super::placing::{Placing, rounded_angle, rounded_shift};
use crate::outlines::outline::clipped;

/// The first whole degree, or end of the range, at which the fish fits; with room to spare if any has.
pub(in crate::outlines) fn lone_placing(
    floor: &[Point],
    fish: &[Point],
    range: Option<[f64; 2]>,
) -> Option<Placing> {
    let [low, high] = range.unwrap_or([0.0, 359.0]);
    let whole = (0..360)
        .map(|step| low.ceil() + f64::from(step))
        .take_while(|&angle| angle <= high);
    let angles = whole
        .chain([low, high])
        .map(|angle| rounded_angle(angle, range));
    let fits = |spare| {
        angles
            .clone()
            .find_map(|angle| centred(floor, fish, angle, spare))
    };
    fits(0.002).or_else(|| fits(-1e-9))
}

/// The middle of the shifts that keep the turned fish on the floor, if it is `spare` from the walls.
fn centred(floor: &[Point], fish: &[Point], angle: f64, spare: f64) -> Option<Placing> {
    let turned = Placing {
        shift: [0.0; 2],
        angle,
    }
    .ring(fish);
    let Bounds { low, high } = Bounds::of(floor).moved(times(turned[0], -1.0)).grown(1.0);
    let mut shifts: Ring = vec![low, [high[0], low[1]], high, [low[0], high[1]]];
    let mut bounds = Vec::with_capacity(floor.len());
    for wall in edges(floor) {
        let normal = outward(wall);
        let reach = turned
            .iter()
            .map(|&point| dot(normal, point))
            .fold(f64::MIN, f64::max)
            + spare;
        shifts = clipped(&shifts, wall.map(|end| minus(end, times(normal, reach))));
        shifts.first()?;
        bounds.push((normal, dot(normal, wall[0]) - reach));
    }
    let sum = shifts.iter().fold([0.0; 2], |sum, &shift| plus(sum, shift));
    let shift = rounded_shift(times(sum, 1.0 / shifts.len() as f64));
    let inside = bounds
        .iter()
        .all(|&(normal, most)| dot(normal, shift) <= most);
    inside.then_some(Placing { shift, angle })
}
