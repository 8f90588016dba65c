//! The area that two polygons share, with no special case for edges that touch.
//!
//! A polygon is the signed sum of the regions under its edges, so the shared area is a signed sum
//! over pairs of edges. All of it cancels but half the area between the two edges of each pair.

use common::geometry::{Bounds, Point, edges};

/// A counter-clockwise polygon, as its edges from left to right.
pub(super) struct Edges {
    pub(super) bounds: Bounds,
    edges: Vec<Edge>,
}

struct Edge {
    left: Point,
    right: Point,
    /// 1 for an edge under the polygon, and -1 for one over it.
    sign: f64,
}

impl Edges {
    pub(super) fn new(ring: &[Point]) -> Self {
        let edge = |[a, b]: [Point; 2]| {
            let (left, right, sign) = if a[0] < b[0] {
                (a, b, 1.0)
            } else {
                (b, a, -1.0)
            };
            (left[0] < right[0]).then_some(Edge { left, right, sign })
        };
        let mut edges: Vec<_> = edges(ring).filter_map(edge).collect();
        edges.sort_by(|a, b| a.left[0].total_cmp(&b.left[0]));
        Self {
            bounds: Bounds::of(ring),
            edges,
        }
    }

    pub(super) fn shared_area(&self, other: &Self) -> f64 {
        if !self.bounds.is_near(&other.bounds, 0.0) {
            return 0.0;
        }
        let (mut these, mut those) = (&self.edges[..], &other.edges[..]);
        let mut sum = 0.0;
        // The edge that begins first meets those of the other polygon that begin before it ends.
        while let ([edge, rest @ ..], [next, ..]) = (these, those) {
            if next.left[0] < edge.left[0] {
                (these, those) = (those, these);
                continue;
            }
            for later in those
                .iter()
                .take_while(|later| later.left[0] < edge.right[0])
            {
                sum -= edge.sign * later.sign * edge.area_to(later);
            }
            these = rest;
        }
        (sum / 2.0).max(0.0)
    }
}

impl Edge {
    fn height(&self, x: f64) -> f64 {
        let share = (x - self.left[0]) / (self.right[0] - self.left[0]);
        self.left[1] + (self.right[1] - self.left[1]) * share
    }

    /// The area between this edge and one that begins above or below it.
    fn area_to(&self, later: &Self) -> f64 {
        let (from, to) = (later.left[0], self.right[0].min(later.right[0]));
        let (first, last) = (
            self.height(from) - later.left[1],
            self.height(to) - later.height(to),
        );
        let both = first.abs() + last.abs();
        let gaps = if first * last < 0.0 {
            (first * first + last * last) / both
        } else {
            both
        };
        gaps * (to - from) / 2.0
    }
}
