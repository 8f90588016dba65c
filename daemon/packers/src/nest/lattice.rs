//! Finds the grid that block figures lie on.

use super::model::{FIT, Model, Pose};
use super::plane::{Point, edges, minus, plus};

/// The most steps that the largest part, or the width, may have.
const MAX_STEPS: f64 = 1e6;
/// Lengths this close, as a share of the largest part's size, are the same.
const NOISE: f64 = 1e-10;
const SNAP_TRIES: u32 = 16;

/// A square grid. The spacing is whole steps too, and counts as part of each figure and sheet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Lattice {
    pub(super) step: f64,
    pub(super) rows: usize,
    /// The columns of a sheet; for a strip, more than any layout takes.
    pub(super) sheet_columns: usize,
    /// Whether some shortest layout lies on the grid. Slanted parts or corners that keep their
    /// spacing diagonally might do better off it.
    pub(super) loses_nothing: bool,
}

pub(super) const ENDLESS: usize = 1 << 40;

impl Lattice {
    pub(super) fn find(model: &Model) -> Option<Self> {
        let noise = NOISE * model.largest;
        let mut lengths = vec![model.spacing];
        for kind in &model.kinds {
            if kind.angles.iter().any(|degrees| degrees % 90.0 != 0.0) {
                return None;
            }
            for [a, b] in kind.rings.iter().flat_map(|ring| edges(ring)) {
                if minus(a, b).iter().all(|side| side.abs() > noise) {
                    return None;
                }
                lengths.extend(minus(a, kind.rings[0][0]).map(f64::abs));
            }
        }
        let step = common_step(
            &lengths,
            noise,
            model.largest.max(model.spacing) / MAX_STEPS,
        )?;
        let steps = |length: f64| ((length + model.spacing) / step * (1.0 + 2.0 * FIT)).floor();
        (steps(model.width) <= MAX_STEPS).then(|| Self {
            step,
            rows: steps(model.width) as usize,
            sheet_columns: model
                .sheet_length
                .map_or(ENDLESS, |length| (steps(length) as usize).min(ENDLESS)),
            loses_nothing: model.spacing == 0.0
                && !model.kinds.iter().any(|kind| kind.turns_freely),
        })
    }

    /// The length of the columns that the parts' area fills, without spacing.
    pub(super) fn least_length(&self, model: &Model) -> f64 {
        let cells = model.area / (self.step * self.step);
        self.length(
            model,
            (cells / self.rows as f64 * (1.0 - FIT)).ceil() as usize,
        )
    }

    /// The length of a layout that takes this many columns, at least one, over all its sheets.
    pub(super) fn length(&self, model: &Model, columns: usize) -> f64 {
        let full_sheets = columns.saturating_sub(1) / self.sheet_columns;
        let last = (columns - full_sheets * self.sheet_columns) as f64 * self.step - model.spacing;
        full_sheets as f64 * model.sheet_length.unwrap_or_default() + last
    }

    /// Moves parts that overlap by `tolerance` at most down and left onto the grid. Whole steps
    /// between them survive, as long as no corner is near the threshold of rounding.
    pub(super) fn snap(&self, model: &Model, poses: &[Pose], tolerance: f64) -> Option<Vec<Pose>> {
        let corner = |pose: &Pose| {
            plus(
                pose.centre,
                model.kinds[pose.kind].hull.bounds(pose.degrees).low,
            )
        };
        let corners: Vec<Point> = poses.iter().map(corner).collect();
        let whole = |length: f64| (length / self.step).floor();
        let is_safe = |&lift: &f64| {
            let is_clear = |&at: &f64| {
                whole(at + lift - 2.0 * tolerance) == whole(at + lift + 2.0 * tolerance)
            };
            corners.iter().flatten().all(is_clear)
                && whole(model.width + lift + tolerance) == self.rows as f64
                && (model.sheet_length).is_none_or(|length| {
                    whole(length + lift + tolerance) == self.sheet_columns as f64
                })
        };
        let lift = (1..=SNAP_TRIES)
            .map(|times| f64::from(4 * times) * tolerance)
            .find(is_safe)?;
        let snapped = |(pose, corner): (&Pose, Point)| {
            let corner = corner.map(|at| whole(at + lift) * self.step);
            model.pose(pose.kind, pose.degrees, corner, pose.sheet as usize)
        };
        Some(poses.iter().zip(corners).map(snapped).collect())
    }

    /// The most columns that a layout may take to be shorter than `length`.
    pub(super) fn columns_below(&self, model: &Model, length: f64) -> usize {
        let shorter = length - 1e-3 * self.step;
        let full_sheets = model
            .sheet_length
            .map_or(0.0, |sheet| (shorter / sheet).floor());
        let last = shorter - full_sheets * model.sheet_length.unwrap_or_default();
        let columns = ((last + model.spacing) / self.step) as usize;
        full_sheets as usize * self.sheet_columns + columns.min(self.sheet_columns)
    }
}

/// The greatest step, of at least `finest`, of which all `lengths` are multiples within `noise`.
fn common_step(lengths: &[f64], noise: f64, finest: f64) -> Option<f64> {
    let longest = lengths.iter().copied().fold(0.0, f64::max);
    let is_multiple =
        |length: f64, step: f64| (length - (length / step).round() * step).abs() <= noise;
    // Kept as a whole fraction of the longest length, so that rounding does not add up.
    let mut parts = 1.0;
    for &length in lengths {
        let divided = (1..).map(|times| parts * f64::from(times));
        parts = (divided.take_while(|parts| longest / parts >= finest))
            .find(|parts| is_multiple(length, longest / parts))?;
    }
    Some(longest / parts)
}
