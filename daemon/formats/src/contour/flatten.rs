//! Curves as straight sides.

use common::geometry::left_turning;

use super::{Curve, Point, cross, distance, dot, minus};

/// One curve never becomes more than 2 to this power pieces.
const MAX_HALVINGS: u32 = 12;
/// The tangent of the widest notch that is closed, as its two covers could cross.
const SLIT: f64 = 0.01;

/// Where the sides lie.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    /// From point to point of the curve.
    Chords,
    /// Never to the left of the curve, so that they hold all of a part that lies on its left.
    Cover,
}

impl Curve {
    /// Adds corners within `tolerance` of the curve, from its start to just before its end.
    pub(crate) fn flatten(&self, tolerance: f64, fit: Fit, corners: &mut Vec<Point>) {
        self.flat_pieces(tolerance, &mut |piece, _| match fit {
            Fit::Chords => corners.push(piece.start()),
            Fit::Cover => corners.extend(piece.right_hull()),
        });
    }

    /// Visits stretches that lie within `tolerance` of their chords, each with its first and last parameter.
    pub(crate) fn flat_pieces(&self, tolerance: f64, visit: &mut dyn FnMut(&Self, [f64; 2])) {
        self.subdivide(tolerance, [0.0, 1.0], MAX_HALVINGS, visit);
    }

    fn subdivide(
        &self,
        tolerance: f64,
        [from, to]: [f64; 2],
        halvings: u32,
        visit: &mut dyn FnMut(&Self, [f64; 2]),
    ) {
        let (start, end) = (self.start(), self.end());
        let (chord, length) = (minus(end, start), distance(start, end));
        let along = |point: Point| dot(chord, minus(point, start));
        let near = |point: Point| {
            (0.0..=dot(chord, chord)).contains(&along(point))
                && cross(chord, minus(point, start)).abs() <= tolerance * length
                && (length > 0.0 || point == start)
        };
        if halvings == 0 || self.is_straight() || self.points().all(near) {
            return visit(self, [from, to]);
        }
        let ([first, second], middle) = (self.split(0.5), (from + to) / 2.0);
        first.subdivide(tolerance, [from, middle], halvings - 1, visit);
        second.subdivide(tolerance, [middle, to], halvings - 1, visit);
    }

    /// The hull of its control points on the right of its chord, without its end.
    fn right_hull(&self) -> Vec<Point> {
        let (start, chord) = (self.start(), minus(self.end(), self.start()));
        let along = |point: Point| dot(chord, minus(point, start));
        let mut right: Vec<_> = self
            .points()
            .filter(|&point| cross(chord, minus(point, start)) < 0.0)
            .collect();
        right.sort_by(|&a, &b| along(a).total_cmp(&along(b)));
        left_turning([start].into_iter().chain(right).chain([self.end()]))
    }
}

/// Points along a run of curves, with both its ends.
pub(crate) fn polyline(curves: &[Curve], tolerance: f64) -> Vec<Point> {
    let mut corners = Vec::new();
    for curve in curves {
        curve.flatten(tolerance, Fit::Chords, &mut corners);
    }
    corners.extend(curves.last().map(Curve::end));
    corners
}

/// A ring as a polygon, or nothing if it takes more than `most` corners.
pub(crate) fn polygon(ring: &[Curve], tolerance: f64, fit: Fit, most: usize) -> Option<Vec<Point>> {
    let mut corners = Vec::new();
    for curve in ring {
        curve.flatten(tolerance, fit, &mut corners);
        if corners.len() > most {
            return None;
        }
    }
    let curved = ring.iter().any(|curve| curve.points().len() > 2);
    Some(if curved && fit == Fit::Cover {
        without_idle_corners(corners)
    } else {
        corners
    })
}

/// Drops the corners in the middle of a side, and the tip of each slit where two curves meet at no angle.
fn without_idle_corners(corners: Vec<Point>) -> Vec<Point> {
    let idle = |a: Point, b: Point, c: Point| {
        let (turn, onward) = (
            cross(minus(b, a), minus(c, b)),
            dot(minus(b, a), minus(c, b)),
        );
        turn.abs() <= 1e-10 * onward.abs() || (turn < 0.0 && turn > SLIT * onward)
    };
    let mut kept = std::collections::VecDeque::new();
    for corner in corners {
        while kept.len() > 1 && idle(kept[kept.len() - 2], kept[kept.len() - 1], corner) {
            kept.pop_back();
        }
        kept.push_back(corner);
    }
    while kept.len() > 3 {
        let last = kept.len() - 1;
        if idle(kept[last - 1], kept[last], kept[0]) {
            kept.pop_back();
        } else if idle(kept[last], kept[0], kept[1]) {
            kept.pop_front();
        } else {
            break;
        }
    }
    kept.into()
}
