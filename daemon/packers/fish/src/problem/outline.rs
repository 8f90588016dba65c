//! A fish's true shape, as a camera sees it.

use std::sync::Arc;

use common::geometry::{
    Bounds, Point, Ring, bend, cross, edges, minus, plus, signed_area, times, without_idle_corners,
};
use common::request::{Invalid, measures, require};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::float::simplify::SimplifyShape;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const MAX_POINTS: usize = 1000;
const MAX_COORDINATE: f64 = 6000.0;
/// A traced contour may cross itself in loops that hold up to this share of its area. They are cut off.
const MAX_LOOPS: f64 = 0.03;
/// Loops that hold less than this share are left as they are.
const HARMLESS_LOOPS: f64 = 1e-4;

/// A closed shape in millimetres, as it lies at angle 0 about the point that a pose places.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "Vec<[f64; 2]>")]
pub struct Outline(Arc<[[f64; 2]]>);

impl TryFrom<Vec<Point>> for Outline {
    type Error = String;

    fn try_from(points: Vec<Point>) -> Result<Self, String> {
        Self::new(&points).map_err(|why| why.cause)
    }
}

impl Outline {
    /// Takes 3 to 1,000 points in either direction. The last may repeat the first.
    ///
    /// # Errors
    /// When the points enclose no area, or cross themselves in more than small loops.
    pub fn new(points: &[[f64; 2]]) -> Result<Self, Invalid> {
        let count = points.len();
        require((3..=MAX_POINTS).contains(&count), "outline", || {
            format!("must have 3 to {MAX_POINTS} points, not {count}")
        })?;
        for &coordinate in points.iter().flatten() {
            measures(
                "outline",
                coordinate,
                [-MAX_COORDINATE, MAX_COORDINATE],
                " mm",
            )?;
        }
        let mut ring = without_idle_corners(points.iter().copied(), 1e-9);
        require(ring.len() >= 3, "outline", || "encloses no area")?;
        if signed_area(&ring) < 0.0 {
            ring.reverse();
        }
        let (largest, whole) = largest_part(&ring);
        require(whole > 0.0, "outline", || "encloses no area")?;
        if (signed_area(&ring) - whole).abs() > HARMLESS_LOOPS * whole {
            let is_traced = signed_area(&largest) >= (1.0 - MAX_LOOPS) * whole
                && (signed_area(&ring) - whole).abs() <= 2.0 * MAX_LOOPS * whole;
            require(
                is_traced,
                "outline",
                || "crosses itself; its points must follow the edge in order",
            )?;
            ring = largest;
        }
        Ok(Self(ring.into()))
    }

    /// Its corners, counter-clockwise.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.0
    }

    /// With each x and y multiplied by a positive factor.
    pub fn stretched(&self, [along, across]: [f64; 2]) -> Self {
        Self(
            self.0
                .iter()
                .map(|&[x, y]| [x * along, y * across])
                .collect(),
        )
    }

    pub(super) fn size(&self) -> Point {
        Bounds::of(&self.0).size()
    }

    /// Stretched to this length and width, about its centroid.
    pub(super) fn fitted(&self, length: f64, width: f64) -> Self {
        let [own_length, own_width] = self.size();
        let Self(ring) = self.stretched([length / own_length, width / own_width]);
        let moment = edges(&ring).fold([0.0; 2], |sum, [a, b]| {
            plus(sum, times(plus(a, b), cross(a, b)))
        });
        let centroid = times(moment, 1.0 / (6.0 * signed_area(&ring)));
        let centred = ring
            .iter()
            .map(|&point| minus(point, centroid).map(|mm| (mm * 100.0).round() / 100.0));
        Self(without_idle_corners(centred, 1e-9).into())
    }

    /// Without its least corners, after Visvalingam and Whyatt.
    pub(super) fn simplified(&self, most: usize) -> Ring {
        let mut ring = self.0.to_vec();
        while ring.len() > most {
            let count = ring.len();
            let worth = |at: usize| {
                bend(
                    ring[(at + count - 1) % count],
                    ring[at],
                    ring[(at + 1) % count],
                )
                .abs()
            };
            let least = (0..count).min_by(|&a, &b| worth(a).total_cmp(&worth(b)));
            ring.remove(least.unwrap_or(0));
        }
        ring
    }
}

/// The outer ring of the largest piece that `ring` encloses, and the area of all pieces.
pub(super) fn largest_part(ring: &Ring) -> (Ring, f64) {
    let shapes = ring.simplify_shape(FillRule::NonZero);
    let outer: Vec<Ring> = shapes
        .into_iter()
        .filter_map(|shape| shape.into_iter().next())
        .collect();
    let whole = outer.iter().map(|ring| signed_area(ring)).sum();
    let largest = outer
        .into_iter()
        .max_by(|a, b| signed_area(a).total_cmp(&signed_area(b)));
    (largest.unwrap_or_default(), whole)
}
