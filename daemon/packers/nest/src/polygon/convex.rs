//! Cuts a shape with holes into few convex pieces.

use common::geometry::{
    Bounds, Point, Ring, bend, distance, norm, signed_area, without_idle_corners,
};
use common::search::sort;

use super::corners::{Corner, link, unlink};
use super::shape::SIDES;

/// The sine of an angle that counts as straight.
const STRAIGHT: f64 = 1e-9;
/// A cut counts as this many times shorter for each reflex corner that it resolves.
const MERIT: f64 = 4.0;

/// Convex rings of at most [`SIDES`] corners that make up `rings`, unless those are degenerate.
pub(super) fn pieces(rings: &[Ring]) -> Option<Vec<Ring>> {
    let mut corners = link(rings);
    while let Some(reflex) = (0..corners.len()).find(|&at| is_reflex(&corners, at)) {
        let other = best_cut(&corners, reflex)?;
        cut(&mut corners, reflex, other);
    }
    let convex = unlink(corners);
    if convex.iter().any(|ring| signed_area(ring) < 0.0) {
        return None;
    }
    Some(convex.into_iter().flat_map(split).collect())
}

/// Halves a convex ring until no piece has more than [`SIDES`] corners.
pub(super) fn split(ring: Ring) -> Vec<Ring> {
    let noise = STRAIGHT * norm(Bounds::of(&ring).size());
    let ring = without_idle_corners(ring.into_iter(), noise);
    match ring.len() {
        0..3 => Vec::new(),
        3..=SIDES => vec![ring],
        count => {
            let first = ring[..=count / 2].to_vec();
            let second = [&ring[count / 2..], &ring[..1]].concat();
            [first, second].into_iter().flat_map(split).collect()
        }
    }
}

/// 1 if the way from `a` over `b` to `c` bends left, -1 if right and 0 if neither.
fn side(a: Point, b: Point, c: Point) -> i8 {
    let (bend, noise) = (bend(a, b, c), STRAIGHT * distance(b, a) * distance(c, b));
    i8::from(bend > noise) - i8::from(bend < -noise)
}

fn around(corners: &[Corner], at: usize) -> [Point; 3] {
    [corners[at].previous, at, corners[at].next].map(|at| corners[at].point)
}

fn is_reflex(corners: &[Corner], at: usize) -> bool {
    let [a, b, c] = around(corners, at);
    side(a, b, c) < 0
}

/// If a cut towards `target` starts into the material: whether it resolves a reflex corner.
fn start_of_cut(corners: &[Corner], at: usize, target: Point) -> Option<bool> {
    let [a, b, c] = around(corners, at);
    let (before, after) = (side(a, b, target), side(target, b, c));
    if is_reflex(corners, at) {
        (before > 0 || after > 0).then_some(before >= 0 && after >= 0)
    } else {
        (before > 0 && after > 0).then_some(false)
    }
}

fn best_cut(corners: &[Corner], from: usize) -> Option<usize> {
    let start = corners[from].point;
    let cost = |(to, corner): (usize, &Corner)| {
        let here = start_of_cut(corners, from, corner.point)?;
        let there = start_of_cut(corners, to, start)?;
        let merit = |resolves| if resolves { MERIT } else { 1.0 };
        let length = distance(corner.point, start);
        Some((length / (merit(here) * merit(there)), to))
    };
    let mut cuts: Vec<(f64, usize)> = corners.iter().enumerate().filter_map(cost).collect();
    sort::rising(&mut cuts, |cut| cut.0);
    let is_clear = |&to: &usize| {
        let cut = [start, corners[to].point];
        !corners
            .iter()
            .any(|corner| blocks([corner.point, corners[corner.next].point], cut))
    };
    cuts.into_iter().map(|(_, to)| to).find(is_clear)
}

/// Whether an edge crosses the cut, starts on it or already joins its ends.
fn blocks([a, b]: [Point; 2], cut @ [start, end]: [Point; 2]) -> bool {
    if cut.contains(&a) {
        return cut.contains(&b);
    }
    match side(start, a, end) {
        0 => distance(start, a).max(distance(a, end)) < distance(start, end),
        first => first * side(start, b, end) < 0 && bend(a, b, start) * bend(a, b, end) <= 0.0,
    }
}

/// Joins two corners both ways, which splits their ring, or merges their two rings.
fn cut(corners: &mut Vec<Corner>, a: usize, b: usize) {
    let (second_a, second_b) = (corners.len(), corners.len() + 1);
    let (after_a, before_b) = (corners[a].next, corners[b].previous);
    corners.extend([corners[a], corners[b]]);
    for (from, to) in [
        (a, b),
        (before_b, second_b),
        (second_b, second_a),
        (second_a, after_a),
    ] {
        corners[from].next = to;
        corners[to].previous = from;
    }
}
