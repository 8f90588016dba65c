//! Keeping only some stretches of a stroke, with their true curves.

use super::TOUCH;
use crate::contour::{Curve, Point, Region, along, distance};
use crate::read::drawing::sketch::Stroke;

/// How closely the places of the cuts follow a curve.
pub(super) const FINE: f64 = TOUCH / 2.0;

/// Cuts it where it meets the region's edge, and keeps the stretches whose middles `keeps` accepts.
pub(super) fn clip(
    stroke: &Stroke,
    region: &Region,
    slack: f64,
    keeps: impl Fn(Point) -> bool,
) -> Vec<Stroke> {
    keep(stroke, 3.0 * slack, |chord| {
        let mut stretches = region.stretches(chord, slack);
        stretches.retain(|[from, to]| keeps(along(chord, (from + to) / 2.0)));
        stretches
    })
}

/// `kept` gives the shares that stay of each chord along the stroke. Shreds smaller than `least` go.
pub(super) fn keep(
    stroke: &Stroke,
    least: f64,
    kept: impl Fn([Point; 2]) -> Vec<[f64; 2]>,
) -> Vec<Stroke> {
    let mut runs: Vec<Vec<Curve>> = Vec::new();
    let (mut goes_on, mut is_whole) = (false, true);
    for curve in &stroke.curves {
        let mut spans: Vec<[f64; 2]> = Vec::new();
        curve.flat_pieces(FINE, &mut |piece, [from, to]| {
            for shares in kept([piece.start(), piece.end()]) {
                let span = shares.map(|share| from * (1.0 - share) + to * share);
                match spans.last_mut().filter(|last| span[0] - last[1] < 1e-9) {
                    Some(last) => last[1] = span[1],
                    None => spans.push(span),
                }
            }
        });
        is_whole &= spans == [[0.0, 1.0]];
        spans.retain(|[from, to]| to - from > 1e-7);
        for &[from, to] in &spans {
            match runs.last_mut().filter(|_| goes_on && from < 1e-9) {
                Some(run) => run.push(curve.between(from, to)),
                None => runs.push(vec![curve.between(from, to)]),
            }
        }
        goes_on = spans.last().is_some_and(|last| last[1] > 1.0 - 1e-9);
    }
    let is_long =
        |stroke: &Stroke| is_whole || distance(stroke.bounds()[0], stroke.bounds()[1]) > least;
    let strokes = runs.into_iter().map(|curves| stroke.with(curves));
    strokes.filter(is_long).collect()
}
