//! Fewer corners for the search, only ever by adding material.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use common::geometry::{Point, Ring, bend, cross, dot, minus, plus, times};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;

use super::corners::{Corner, link, unlink};

/// An outline this simple is kept as it is.
const FEW_CORNERS: usize = 12;

/// Rings with the material on their left that cover `rings`. They have about `most` corners at most,
/// and fewer as long as no more than `allowance` is added to the area.
pub(crate) fn cover(rings: Vec<Ring>, most: usize, mut allowance: f64) -> Vec<Ring> {
    let mut corners = link(&rings);
    // The bits of a positive float order as it does.
    let entry =
        |corners: &[Corner], at: usize| Some(Reverse((removal(corners, at)?.0.to_bits(), at)));
    let mut cheapest: BinaryHeap<_> = (0..corners.len())
        .filter_map(|at| entry(&corners, at))
        .collect();
    let mut left = corners.len();
    while let Some(Reverse((bits, at))) = cheapest.pop() {
        let Some((added, next_point)) = removal(&corners, at).filter(|now| now.0.to_bits() == bits)
        else {
            continue;
        };
        allowance -= added;
        if left <= FEW_CORNERS || (left <= most && allowance < 0.0) {
            break;
        }
        let Corner { previous, next, .. } = corners[at];
        let closes_a_hole = corners[next].next == previous;
        for gone in &[at, previous, next][..if closes_a_hole { 3 } else { 1 }] {
            corners[*gone].is_gone = true;
            left -= 1;
        }
        corners[previous].next = next;
        corners[next].previous = previous;
        corners[next].point = next_point;
        let (before, after) = (corners[previous].previous, corners[next].next);
        let changed = [before, previous, next, after];
        cheapest.extend(changed.into_iter().filter_map(|at| entry(&corners, at)));
    }
    if left == corners.len() {
        return rings;
    }
    // An added triangle may reach over other edges, but it only ever raises the winding number.
    let shapes = unlink(corners).simplify_shape(FillRule::Positive);
    shapes.into_iter().flatten().collect()
}

/// The area that removing a corner adds, and where the next corner then lies.
fn removal(corners: &[Corner], at: usize) -> Option<(f64, Point)> {
    let corner = Some(corners[at]).filter(|corner| !corner.is_gone)?;
    let next = corners[corner.next];
    let [a, b, c, d] =
        [corners[corner.previous], corner, next, corners[next.next]].map(|corner| corner.point);
    if bend(a, b, c) <= 0.0 {
        return Some((bend(a, b, c).abs() / 2.0, c));
    }
    // Between two convex corners, the edges on either side are extended until they meet.
    let (before, after) = (minus(b, a), minus(d, c));
    if bend(b, c, d) <= 0.0 || cross(before, after) <= 0.0 {
        return None;
    }
    let reach = cross(minus(c, b), after) / cross(before, after);
    let apex = plus(b, times(before, reach));
    let added = bend(b, apex, c).abs() / 2.0;
    // A needle from nearly parallel edges adds little area, but is much in the way.
    let is_blunt = dot(before, after) >= 0.0;
    (is_blunt && added.is_finite()).then_some((added, apex))
}
