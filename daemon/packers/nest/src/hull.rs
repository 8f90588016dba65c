//! A part's convex hull, which gives its box at any rotation in logarithmic time.

use std::f64::consts::{PI, TAU};

use common::geometry::{Bounds, Point, Ring, Turn, convex_hull, distance, edges};
use common::search::sort;

use super::orientation::Orientation;

#[derive(Clone)]
pub(super) struct Hull {
    /// Counter-clockwise from the leftmost corner.
    pub(super) ring: Ring,
    /// The direction of the edge from each corner, rising from just past straight down.
    headings: Vec<f64>,
}

impl Hull {
    pub(super) fn new(points: &[Point]) -> Self {
        let ring = convex_hull(points.iter().map(|&[x, y]| [x + 0.0, y]).collect());
        let heading = |[a, b]: [Point; 2]| PI + libm::atan2(a[0] - b[0], b[1] - a[1]);
        let mut headings: Vec<f64> = edges(&ring).map(heading).collect();
        // Rounding must not wrap the last edge, which may point straight down, to the start.
        if let Some(last) = headings.last_mut().filter(|last| **last < PI / 2.0) {
            *last = TAU;
        }
        Self { ring, headings }
    }

    pub(super) fn bounds(&self, Orientation { mirrored, degrees }: Orientation) -> Bounds {
        if !mirrored {
            return self.turned_bounds(degrees);
        }
        let Bounds { low, high } = self.turned_bounds(-degrees);
        Bounds::around([low, high].map(|[x, y]| [-x, y]))
    }

    fn turned_bounds(&self, degrees: f64) -> Bounds {
        let turn = Turn::new(degrees);
        Bounds::around([0.0, 90.0, 180.0, 270.0].map(|side: f64| {
            let heading = (side - degrees).rem_euclid(360.0).to_radians();
            let corner = self.headings.partition_point(|&edge| edge < heading);
            turn.apply(self.ring[corner % self.ring.len()])
        }))
    }

    /// The rotations that lay an edge along x, for the longest edge first.
    pub(super) fn resting_angles(&self) -> Vec<f64> {
        let lengths = edges(&self.ring).map(|[a, b]| distance(b, a));
        let mut sides: Vec<(f64, &f64)> = lengths.zip(&self.headings).collect();
        sort::falling(&mut sides, |side| side.0);
        // Rounded, so that a right angle is exactly one.
        let angle = |heading: f64| ((90.0 - heading.to_degrees()) * 1e9).round() / 1e9;
        sides
            .iter()
            .map(|side| angle(*side.1).rem_euclid(360.0))
            .collect()
    }
}
