//! Writes decimal coordinates that survive a reader's floating-point sums.
//!
//! A reader who adds 0.2 to 0.1 gets a little more than 0.3, and would see a box at 0.3 overlap its
//! neighbour or sink into its support. So a box starts where that reader sees the last one end.

use std::collections::BTreeMap;

use common::physics::{Pile, X, Y, Z};
use common::request::NOISE;

use crate::cargo::model::Model;

/// Each body's corner nearest the origin, in the request's unit.
pub(super) fn corners(pile: &Pile, model: &Model) -> Vec<[f64; 3]> {
    let length = |steps: i32| model.scale.length(steps);
    let inwards = [-model.overhang, -model.overhang, 0];
    let mut corners: Vec<[f64; 3]> = pile
        .bodies
        .iter()
        .map(|b| b.moved(inwards).low.map(length))
        .collect();
    if length(1) == 1.0 || model.overhang > 0 {
        return corners;
    }
    let mut bodies: Vec<usize> = (0..corners.len()).collect();
    for axis in [X, Y] {
        bodies.sort_by_key(|&body| pile.bodies[body].low[axis]);
        let latest = latest_starts(pile, model, &bodies, axis);
        let mut ends: BTreeMap<i32, f64> = BTreeMap::new();
        for &body in &bodies {
            let cuboid = pile.bodies[body];
            let earliest = ends.get(&cuboid.low[axis]).copied().unwrap_or(0.0);
            let start = latest[&cuboid.low[axis]].max(earliest);
            let end = ends.entry(cuboid.high[axis]).or_default();
            *end = end.max(start + length(cuboid.side(axis)));
            corners[body][axis] = start;
        }
    }
    bodies.sort_by_key(|&body| pile.bodies[body].low[Z]);
    for body in bodies {
        let top = |holder: usize| corners[holder][Z] + length(pile.bodies[holder].side(Z));
        if let Some(top) = pile.holding(body).map(top).reduce(f64::max) {
            corners[body][Z] = top;
        }
    }
    // Over many thousands of boxes in line, the noise would grow into a length of its own.
    for (corner, cuboid) in corners.iter_mut().zip(&pile.bodies) {
        for axis in [X, Y, Z] {
            let round = length(cuboid.low[axis]);
            if (corner[axis] - round).abs() > length(model.hold.high[axis]) * NOISE / 2.0 {
                corner[axis] = round;
            }
        }
    }
    corners
}

/// For each coordinate at which `sorted` bodies start, the round number or the nearest below it
/// from which they, and those after them, are seen to end in time.
fn latest_starts(pile: &Pile, model: &Model, sorted: &[usize], axis: usize) -> BTreeMap<i32, f64> {
    let length = |steps: i32| model.scale.length(steps);
    let mut latest: BTreeMap<i32, f64> = BTreeMap::new();
    for cuboid in sorted.iter().rev().map(|&body| pile.bodies[body]) {
        let low = cuboid.low[axis];
        let high = cuboid.high[axis];
        let side = length(cuboid.side(axis));
        let end = latest.get(&high).copied().unwrap_or(length(high));
        let start = latest.entry(low).or_insert(length(low));
        if *start + side > end {
            let exact = end - side;
            *start = if exact + side > end {
                exact.next_down()
            } else {
                exact
            };
        }
    }
    latest
}
