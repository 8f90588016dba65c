//! Lines that are drawn on top of each other, wholly or in part. A cutter would burn them twice.

use std::collections::HashSet;

use packers::Invalid;

use super::clip::{FINE, keep};
use super::shape::Shape;
use super::{Finder, TOUCH};
use crate::contour::{BoxTree, Curve, Point, along, bounds, cross, distance, dot, grown, minus};
use crate::read::drawing::sketch::Stroke;

pub(super) const DRAWN_TWICE: &str = "took a line that is drawn twice once";
/// Lines this far apart are one, if they stay so for longer than the second.
const APART: f64 = 2.0 * TOUCH;
const SHORTEST_OVERLAP: f64 = 2.0 * APART;

/// Without the strokes that have the very points of an earlier one.
pub(super) fn without_copies(mut strokes: Vec<Stroke>, finder: &mut Finder) -> Vec<Stroke> {
    let mut seen = HashSet::new();
    strokes.retain(|stroke| {
        let points = stroke.curves.iter().flat_map(Curve::points);
        let mut points: Vec<_> =
            (points.map(|point| point.map(|n| (n * 1e4).round() as i64))).collect();
        points.sort_unstable();
        let is_new = seen.insert((finder.pens.tools[stroke.pen], points));
        if !is_new {
            finder.findings.remark(DRAWN_TWICE, stroke.ends()[0]);
        }
        is_new
    });
    strokes
}

/// Without the stretches that follow a closed shape or a larger stroke of the same tool.
pub(super) fn without_overlaps(
    loose: Vec<Stroke>,
    shapes: &[Shape],
    finder: &mut Finder,
) -> Result<Vec<Stroke>, Invalid> {
    let near = BoxTree::new(loose.iter().map(Stroke::bounds), &finder.work);
    let rings = shapes
        .iter()
        .filter(|shape| !near.meeting(grown(shape.region.bounds, APART)).is_empty());
    let size = |stroke: &Stroke| distance(stroke.bounds()[0], stroke.bounds()[1]);
    // Each side with its tool and its rank, of which the higher stays.
    let mut sides = Vec::new();
    let ranked = loose
        .iter()
        .enumerate()
        .map(|(index, stroke)| (stroke, (size(stroke), loose.len() - index)));
    let ranked: Vec<_> = ranked.collect();
    for (stroke, rank) in rings
        .map(|shape| (&shape.edge, (f64::MAX, 0)))
        .chain(ranked.iter().copied())
    {
        let (points, tool) = (finder.points(stroke, FINE)?, finder.pens.tools[stroke.pen]);
        sides.extend(points.windows(2).map(|two| ([two[0], two[1]], tool, rank)));
    }
    let boxes = BoxTree::new(sides.iter().map(|side| bounds(side.0)), &finder.work);
    let mut kept = Vec::new();
    for (stroke, rank) in ranked {
        let uncovered = |chord: [Point; 2]| {
            let others = boxes
                .meeting(grown(bounds(chord), APART))
                .into_iter()
                .map(|index| sides[index]);
            let others =
                others.filter(|other| other.1 == finder.pens.tools[stroke.pen] && other.2 > rank);
            gaps(
                others.filter_map(|other| overlap(chord, other.0)).collect(),
                distance(chord[0], chord[1]),
            )
        };
        let rest = keep(stroke, SHORTEST_OVERLAP, uncovered);
        if !matches!(&rest[..], [same] if same.curves == stroke.curves) {
            finder.findings.remark(DRAWN_TWICE, stroke.ends()[0]);
        }
        kept.extend(rest);
        finder.check_work()?;
    }
    Ok(kept)
}

/// The shares of `line` between which `other` runs along it.
fn overlap([from, to]: [Point; 2], other: [Point; 2]) -> Option<[f64; 2]> {
    let length = distance(from, to);
    let direction = minus(to, from).map(|n| n / length);
    let [a, b] = other.map(|end| dot(minus(end, from), direction));
    let span = [a.min(b).max(0.0), a.max(b).min(length)];
    let is_close =
        |&at: &f64| cross(direction, minus(along(other, (at - a) / (b - a)), from)).abs() <= APART;
    let is_parallel = (b - a).abs() > 0.98 * distance(other[0], other[1]);
    (span[0] < span[1] && is_parallel && span.iter().all(is_close))
        .then(|| span.map(|at| at / length))
}

/// The shares of a line of this length that are not in a long enough run of `covered`.
fn gaps(mut covered: Vec<[f64; 2]>, length: f64) -> Vec<[f64; 2]> {
    covered.sort_by(|a, b| a[0].total_cmp(&b[0]));
    covered.dedup_by(|next, run| {
        let joins = (next[0] - run[1]) * length < TOUCH;
        run[1] = if joins { run[1].max(next[1]) } else { run[1] };
        joins
    });
    covered.retain(|[from, to]| (to - from) * length > SHORTEST_OVERLAP || to - from > 0.9);
    let ends: Vec<_> = [0.0]
        .into_iter()
        .chain(covered.into_iter().flatten())
        .chain([1.0])
        .collect();
    let is_whole = ends.len() == 2;
    let gaps = ends.as_chunks().0.iter().copied();
    gaps.filter(|[from, to]: &[f64; 2]| is_whole || (to - from) * length > TOUCH)
        .collect()
}
