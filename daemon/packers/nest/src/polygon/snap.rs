//! Puts a layout of block figures back on their grid.

use common::geometry::{Point, plus};

use crate::lattice::Lattice;
use crate::model::{Model, Pose};

const SNAP_TRIES: u32 = 16;

/// Moves parts that overlap by `tolerance` at most down and left onto the grid. Whole steps
/// between them survive, as long as no corner is near the threshold of rounding.
pub(super) fn snap(
    lattice: Lattice,
    model: &Model,
    poses: &[Pose],
    tolerance: f64,
) -> Option<Vec<Pose>> {
    let corner = |pose: &Pose| {
        plus(
            pose.centre,
            model.kinds[pose.kind].hull.bounds(pose.orientation).low,
        )
    };
    let corners: Vec<Point> = poses.iter().map(corner).collect();
    let whole = |length: f64| (length / lattice.step).floor();
    let is_safe = |&lift: &f64| {
        let is_clear =
            |&at: &f64| whole(at + lift - 2.0 * tolerance) == whole(at + lift + 2.0 * tolerance);
        corners.iter().flatten().all(is_clear)
            && whole(model.width + lift + tolerance) == lattice.rows as f64
            && (model.sheet_length).is_none_or(|length| {
                whole(length + lift + tolerance) == lattice.sheet_columns as f64
            })
    };
    let lift = (1..=SNAP_TRIES)
        .map(|times| f64::from(4 * times) * tolerance)
        .find(is_safe)?;
    let snapped = |(pose, corner): (&Pose, Point)| {
        let corner = corner.map(|at| whole(at + lift) * lattice.step);
        model.pose(pose.kind, pose.orientation, corner, pose.sheet as usize)
    };
    Some(poses.iter().zip(corners).map(snapped).collect())
}
