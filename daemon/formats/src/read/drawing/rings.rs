//! Joining loose lines and curves into closed outlines.

use std::collections::{HashMap, HashSet};

use packers::Invalid;

use super::{Sketch, Stroke, refuse};
use crate::contour::{Curve, Point, distance, reverse};

/// More ends than this in one spot are a blot, and not a joint.
const MAX_ENDS_AT_A_POINT: usize = 64;

impl Stroke {
    fn ends(&self) -> [Point; 2] {
        [
            self.curves[0].start(),
            self.curves[self.curves.len() - 1].end(),
        ]
    }

    /// Equal for two strokes that are drawn on top of each other, in either direction.
    fn signature(&self) -> Vec<[i64; 2]> {
        let points = self.curves.iter().flat_map(Curve::points);
        let mut points: Vec<_> = points
            .map(|point| point.map(|n| (n * 1e4).round() as i64))
            .collect();
        points.sort_unstable();
        points
    }
}

/// The ends of the open strokes, by the square of side `gap` that they lie in.
struct Ends {
    gap: f64,
    squares: HashMap<[i64; 2], Vec<(Point, usize, bool)>>,
}

impl Ends {
    fn square(&self, point: Point) -> [i64; 2] {
        point.map(|n| (n / self.gap).floor() as i64)
    }

    /// The ends within the gap, nearest first: their distance, their stroke, and whether it ends there.
    fn near(&self, point: Point) -> Vec<(f64, usize, bool)> {
        let [x, y] = self.square(point);
        let around =
            (0..9).filter_map(|index| self.squares.get(&[x - 1 + index % 3, y - 1 + index / 3]));
        let ends = around
            .flatten()
            .map(|&(end, stroke, last)| (distance(point, end), stroke, last));
        let mut ends: Vec<_> = ends.filter(|end| end.0 <= self.gap).collect();
        ends.sort_by(|a, b| a.0.total_cmp(&b.0));
        ends
    }
}

/// Every outline of the sketch, in the order of drawing. A stroke that is part of none is an error.
pub(super) fn close(sketch: &mut Sketch, gap: f64) -> Result<Vec<Stroke>, Invalid> {
    let (mut seen, mut strokes) = (HashSet::new(), Vec::new());
    let mut ends = Ends {
        gap,
        squares: HashMap::new(),
    };
    for stroke in std::mem::take(&mut sketch.strokes) {
        if !seen.insert(stroke.signature()) {
            sketch.skip("lines drawn twice");
            continue;
        }
        let [start, end] = stroke.ends();
        if distance(start, end) <= gap {
            // A sliver between two lines is no wider than the gap, so they are joined without it.
            if stroke
                .curves
                .iter()
                .flat_map(Curve::points)
                .all(|point| distance(point, start) <= gap)
            {
                continue;
            }
        } else {
            for (point, last) in [(start, false), (end, true)] {
                let square = ends.squares.entry(ends.square(point)).or_default();
                square.push((point, strokes.len(), last));
                if square.len() > MAX_ENDS_AT_A_POINT {
                    return Err(branches(sketch, &stroke, point));
                }
            }
        }
        strokes.push(Some(stroke));
    }

    let mut rings = Vec::new();
    for first in 0..strokes.len() {
        let Some(mut ring) = strokes[first].take() else {
            continue;
        };
        if !extend(&mut ring, &mut strokes, &ends, sketch)? {
            // The other way too, so that the message names both true ends.
            reverse(&mut ring.curves);
            extend(&mut ring, &mut strokes, &ends, sketch)?;
            let [from, to] = ring.ends().map(|end| sketch.spell(end));
            let cause = format!(
                "is open: its ends at {from} and {to} do not meet; --join closes small gaps, and --layers leaves lines out"
            );
            return Err(refuse(&ring.name, cause));
        }
        let mut end = ring.ends()[1];
        for curve in &mut ring.curves {
            curve.start_at(end);
            end = curve.end();
        }
        rings.push(ring);
    }
    Ok(rings)
}

/// Follows strokes from the ring's end, and says whether they lead back to its start.
fn extend(
    ring: &mut Stroke,
    strokes: &mut [Option<Stroke>],
    ends: &Ends,
    sketch: &Sketch,
) -> Result<bool, Invalid> {
    loop {
        let [start, end] = ring.ends();
        if distance(start, end) <= ends.gap {
            return Ok(true);
        }
        let mut near = ends.near(end);
        near.retain(|&(_, stroke, _)| strokes[stroke].is_some());
        let (next, backwards) = match near[..] {
            [] => return Ok(false),
            // The far end of a short line may be within the gap too, but it is clearly not the nearest.
            [(nearest, ..), (second, ..), ..] if second <= 2.0 * nearest + 1e-6 => {
                return Err(branches(sketch, ring, end));
            }
            [(_, stroke, last), ..] => (stroke, last),
        };
        let mut curves = strokes[next]
            .take()
            .map(|stroke| stroke.curves)
            .unwrap_or_default();
        if backwards {
            reverse(&mut curves);
        }
        ring.curves.extend(curves);
    }
}

fn branches(sketch: &Sketch, stroke: &Stroke, at: Point) -> Invalid {
    let cause = format!(
        "branches: more than two lines meet at {}; draw each part apart from the others",
        sketch.spell(at)
    );
    refuse(&stroke.name, cause)
}
