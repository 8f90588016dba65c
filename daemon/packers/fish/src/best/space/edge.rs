//! The boundary of the free space.

use std::ops::Range;

use crate::best::vector::Vector;

#[derive(Debug, Clone, Copy)]
pub(in crate::best) struct Edge {
    pub(in crate::best) from: Vector,
    pub(in crate::best) to: Vector,
    /// A unit vector.
    pub(in crate::best) along: Vector,
    pub(in crate::best) length: f32,
    pub(in crate::best) border: Border,
}

/// What lies behind an edge.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::best) enum Border {
    Wall,
    Fish,
    /// A passage too narrow for more than the tip of a fish.
    Neck,
}

/// One closed ring of edges. A ring around an island of fish has negative area.
#[derive(Debug, Clone)]
pub(in crate::best) struct Pocket {
    pub(in crate::best) edges: Range<usize>,
    pub(in crate::best) area: f32,
}

impl Edge {
    pub(super) fn new(from: Vector, to: Vector, border: Border) -> Self {
        Self {
            from,
            to,
            along: (to - from).unit(),
            length: (to - from).length(),
            border,
        }
    }
}

/// Whether `point` lies in the free space that `edges` bound.
pub(super) fn is_free(edges: &[Edge], point: Vector) -> bool {
    let crossed = edges.iter().filter(|edge| {
        let rising = edge.to.y > point.y;
        (edge.from.y > point.y) != rising && (edge.along.cross(point - edge.from) > 0.0) == rising
    });
    crossed.count() % 2 == 1
}
