//! Exact areas of outlines, for the figures and the checker. The search has geometry of its own.

use common::geometry::{self, Bounds, Point, Ring, along, bend, signed_area};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

/// Corners in counter-clockwise order.
pub(crate) type Triangle = [Point; 3];

fn edges(&[a, b, c]: &Triangle) -> [[Point; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

/// The area of `outline` that lies on the union of `others`.
pub(crate) fn covered_area(outline: &Ring, others: &[Ring]) -> f64 {
    let triangle = |ring: &Ring| Triangle::try_from(&ring[..]).ok();
    if let (Some(own), Some(others)) = (
        triangle(outline),
        others.iter().map(triangle).collect::<Option<Vec<_>>>(),
    ) {
        return covered_triangle(&own, &others);
    }
    let own = Bounds::of(outline);
    let is_near = |other: &&Ring| Bounds::of(other).is_near(&own, 0.0);
    let near: Vec<Ring> = others.iter().filter(is_near).cloned().collect();
    if near.is_empty() {
        return 0.0;
    }
    let shared = outline.overlay(&near, OverlayRule::Intersect, FillRule::NonZero);
    shared
        .iter()
        .flatten()
        .map(|ring| signed_area(ring))
        .sum::<f64>()
        + 0.0
}

/// The area of `outline` inside a convex ring.
pub(crate) fn area_within(outline: &[Point], convex: &[Point]) -> f64 {
    signed_area(
        &geometry::edges(convex).fold(outline.to_vec(), |rest, edge| left_part(&rest, edge)),
    )
}

fn covered_triangle(outline: &Triangle, others: &[Triangle]) -> f64 {
    let mut touching = others
        .iter()
        .filter(|other| !apart(outline, other))
        .peekable();
    if touching.peek().is_none() {
        return 0.0;
    }
    let mut uncovered = vec![outline.to_vec()];
    let mut covered = 0.0;
    for other in touching {
        for piece in std::mem::take(&mut uncovered) {
            let inside = edges(other)
                .iter()
                .fold(piece.clone(), |rest, &edge| left_part(&rest, edge));
            if signed_area(&inside) <= 0.0 {
                uncovered.push(piece);
                continue;
            }
            covered += signed_area(&inside);
            let mut rest = piece;
            for [from, to] in edges(other) {
                uncovered.push(left_part(&rest, [to, from]));
                rest = left_part(&rest, [from, to]);
            }
        }
        uncovered.retain(|piece| piece.len() >= 3);
    }
    covered
}

/// For each outline, its area that lies on earlier ones. They add up to the sum less the union.
pub(crate) fn own_overlaps(outlines: &[Ring]) -> impl Iterator<Item = f64> {
    (0..outlines.len()).map(|index| covered_area(&outlines[index], &outlines[..index]))
}

/// Whether the two share no area.
fn apart(one: &Triangle, other: &Triangle) -> bool {
    let beyond =
        |[a, b]: [Point; 2], corners: &Triangle| corners.iter().all(|&c| bend(a, b, c) <= 0.0);
    edges(one).into_iter().any(|edge| beyond(edge, other))
        || edges(other).into_iter().any(|edge| beyond(edge, one))
}

/// The part of a `polygon` to the left of an edge.
fn left_part(polygon: &[Point], [a, b]: [Point; 2]) -> Vec<Point> {
    let mut part = Vec::with_capacity(polygon.len() + 1);
    for [from, to] in geometry::edges(polygon) {
        let (before, after) = (bend(a, b, from), bend(a, b, to));
        if before > 0.0 {
            part.push(from);
        }
        if (before > 0.0) != (after > 0.0) {
            part.push(along([from, to], before / (before - after)));
        }
    }
    part
}
