//! A closed outline, which may turn out a part, a hole or a mark.

use packers::Invalid;

use super::Finder;
use crate::contour::boolean::size_of;
use crate::contour::{
    Curve, Fit, Point, Region, Ring, along, bounds, distance, minus, polygon, sides, signed_area,
};
use crate::read::drawing::sketch::{Stroke, refuse};

const MAX_RINGS: usize = 50_000;
const MAX_CORNERS: usize = 2_000_000;
/// A small outline keeps its shape: its polygon stays within this share of its diagonal.
const FINEST_SHARE: f64 = 0.002;

pub(super) struct Shape {
    /// The closed ring, with the name and pen of its first line.
    pub(super) edge: Stroke,
    /// What was drawn, where that is not the ring itself.
    pub(super) drawn: Option<Vec<Stroke>>,
    /// Whether it was drawn as loose lines, which may as well bound several parts.
    pub(super) is_joined: bool,
    pub(super) tolerance: f64,
    pub(super) corners: Vec<Point>,
    pub(super) region: Region,
    pub(super) area: f64,
    pub(super) is_clockwise: bool,
}

impl Shape {
    pub(super) fn new(edge: Stroke, finder: &mut Finder) -> Result<Self, Invalid> {
        let [low, high] = edge.bounds();
        let tolerance = finder.tolerance().min(distance(low, high) * FINEST_SHARE);
        let corners = finder.flatten(&edge, tolerance)?;
        finder.measured[0] += 1;
        if finder.measured[0] > MAX_RINGS {
            let cause = format!("is past the limit of {MAX_RINGS} outlines");
            return Err(Invalid::new("drawing", cause));
        }
        let (signed, [length, width]) = (signed_area(&corners), minus(high, low));
        // The halves of a figure of eight cancel each other.
        let area = match signed.abs() < 0.01 * length * width {
            true => size_of(&finder.boolean().union(std::slice::from_ref(&corners), &[])),
            false => signed.abs(),
        };
        Ok(Self {
            edge,
            drawn: None,
            is_joined: false,
            tolerance,
            region: Region::new(&corners, &finder.work),
            corners,
            area,
            is_clockwise: signed < 0.0,
        })
    }

    pub(super) fn pen(&self) -> usize {
        self.edge.pen
    }

    pub(super) fn size(&self) -> Point {
        minus(self.region.bounds[1], self.region.bounds[0])
    }

    pub(super) fn centre(&self) -> Point {
        along(self.region.bounds, 0.5)
    }

    pub(super) fn perimeter(&self) -> f64 {
        sides(&self.corners).map(|[a, b]| distance(a, b)).sum()
    }

    /// Whether it is a speck, or a line drawn there and back.
    pub(super) fn is_flat(&self) -> bool {
        2.0 * self.area <= 0.02 * self.perimeter() || self.size().iter().all(|&side| side < 0.3)
    }

    /// Upright, and perhaps with slightly rounded corners.
    pub(super) fn is_rectangle(&self) -> bool {
        self.area >= 0.998 * self.size()[0] * self.size()[1]
    }

    pub(super) fn is_circle(&self) -> bool {
        let (centre, radius) = (self.centre(), self.size()[0] / 2.0);
        let is_on = |&corner: &Point| (distance(corner, centre) - radius).abs() < 0.03 * radius;
        self.corners.len() > 8 && self.corners.iter().all(is_on)
    }

    /// How far its true curves may lie from its corners' polygon.
    pub(super) fn slack(&self) -> f64 {
        match self.edge.curves.iter().all(Curve::is_straight) {
            true => 0.0,
            false => self.tolerance,
        }
    }

    pub(super) fn into_strokes(self) -> Vec<Stroke> {
        self.drawn.unwrap_or_else(|| vec![self.edge])
    }

    /// Its ring with the part on the left.
    pub(super) fn oriented(&self, is_hole: bool) -> Ring {
        let mut ring = self.edge.curves.clone();
        if self.is_clockwise != is_hole {
            crate::contour::reverse(&mut ring);
        }
        ring
    }

    /// The polygon that lies off the part everywhere.
    pub(super) fn cover(&self, is_hole: bool) -> Result<Vec<Point>, Invalid> {
        polygon(
            &self.oriented(is_hole),
            self.tolerance,
            Fit::Cover,
            MAX_CORNERS,
        )
        .ok_or_else(|| too_fine(&self.edge))
    }
}

impl Finder<'_> {
    /// A stroke's corners without its end, counted against the limit.
    fn flatten(&mut self, stroke: &Stroke, tolerance: f64) -> Result<Vec<Point>, Invalid> {
        let room = MAX_CORNERS.saturating_sub(self.measured[1]);
        let corners = polygon(&stroke.curves, tolerance, Fit::Chords, room);
        let corners = corners.ok_or_else(|| too_fine(stroke))?;
        self.measured[1] += corners.len();
        Ok(corners)
    }

    /// Points along a stroke, with both its ends.
    pub(super) fn points(&self, stroke: &Stroke, tolerance: f64) -> Result<Vec<Point>, Invalid> {
        const COST_OF_POINT: usize = 50;
        let points = polygon(&stroke.curves, tolerance, Fit::Chords, MAX_CORNERS);
        let mut points = points.ok_or_else(|| too_fine(stroke))?;
        points.push(stroke.ends()[1]);
        self.work.add(COST_OF_POINT * points.len());
        self.check_work().map(|()| points)
    }
}

pub(super) fn length(points: &[Point]) -> f64 {
    points.windows(2).map(|two| distance(two[0], two[1])).sum()
}

pub(super) fn diagonal(points: &[Point]) -> f64 {
    let [low, high] = bounds(points.iter().copied());
    distance(low, high)
}

fn too_fine(stroke: &Stroke) -> Invalid {
    let cause = format!(
        "takes the drawing past the limit of {MAX_CORNERS} corners; a wider --tolerance makes fewer"
    );
    refuse(&stroke.name, cause)
}
