//! Writes decimal coordinates that survive a reader's floating-point sums.
//!
//! A reader who adds 0.2 to 0.1 gets a little more than 0.3, and would see a box at 0.3 overlap its
//! neighbour or sink into its support. So a box starts where that reader sees the last one end.

use std::collections::BTreeMap;

use crate::cargo::model::Model;
use crate::physics::{Pile, X, Y, Z};

/// Each body's corner nearest the origin, in the request's unit.
pub(super) fn corners(pile: &Pile, model: &Model) -> Vec<[f64; 3]> {
    let length = |steps: i32| model.scale.length(steps);
    let mut corners: Vec<[f64; 3]> = pile.bodies.iter().map(|b| b.low.map(length)).collect();
    if length(1) == 1.0 {
        return corners;
    }
    let mut bodies: Vec<usize> = (0..corners.len()).collect();
    for axis in [X, Y] {
        bodies.sort_by_key(|&body| pile.bodies[body].low[axis]);
        // Round numbers where they do no harm; failing that, the lowest that keep boxes apart.
        for prefer_round in [true, false] {
            let mut ends: BTreeMap<i32, f64> = BTreeMap::new();
            for &body in &bodies {
                let cuboid = pile.bodies[body];
                let round = length(cuboid.low[axis]);
                let seen = ends.get(&cuboid.low[axis]).copied().unwrap_or(round);
                let start = if prefer_round { seen.max(round) } else { seen };
                let end = ends.entry(cuboid.high[axis]).or_default();
                *end = end.max(start + length(cuboid.side(axis)));
                corners[body][axis] = start;
            }
            let wall = model.hold.high[axis];
            if ends.get(&wall).is_none_or(|&end| end <= length(wall)) {
                break;
            }
        }
    }
    bodies.sort_by_key(|&body| pile.bodies[body].low[Z]);
    for body in bodies {
        let top = |holder: usize| corners[holder][Z] + length(pile.bodies[holder].side(Z));
        if let Some(top) = pile.holding(body).map(top).reduce(f64::max) {
            corners[body][Z] = top;
        }
    }
    corners
}
