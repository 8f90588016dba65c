//! What the features of poses and of free space have in common.

use crate::best::lanes::{Lanes, Simd};
use crate::best::setting::Setting;
use crate::best::space::Layer;
use crate::best::tuning::MEAN_AREA;

/// The number of features that describe the rules, the catch and the layer as a whole.
pub(super) const CONTEXT: usize = 8;

pub(super) fn context(setting: &Setting, layer: &Layer) -> [f32; CONTEXT] {
    let typical = &setting.typical.sides[2];
    let (free, allowance) = (layer.free_area() / MEAN_AREA, layer.allowance / MEAN_AREA);
    let overlap = layer.overlap_limit(setting, &setting.typical);
    [
        (setting.spread.min(0.35) - 0.16) * 8.0,
        ((typical.length / typical.apex.y).clamp(0.3, 0.9) - 0.55) * 5.0,
        overlap.min(0.1 * MEAN_AREA) / (0.05 * MEAN_AREA),
        2.0 * allowance / (allowance + 0.3),
        f32::from(setting.has_spare),
        setting
            .gripper
            .map_or(0.0, |gripper| 1.0 + gripper.least_cosine),
        2.0 * free / (free.abs() + 3.0) - 1.0,
        2.0 * free / (free.abs() + 15.0) - 1.0,
    ]
}

/// Maps a length to -1..1, with `middle` at 0.
#[inline(always)]
pub(super) fn squash<S: Simd>(length: Lanes<S>, middle: f32) -> Lanes<S> {
    let length = length.max(0.0);
    (length - middle) / (length + middle)
}

/// Appends a row for each of the first `count` lanes: its `columns`, then `shared`.
#[inline(always)]
pub(super) fn append_rows<S: Simd>(
    rows: &mut Vec<f32>,
    count: usize,
    columns: &[Lanes<S>],
    shared: &[f32],
) {
    for lane in 0..count {
        rows.extend(columns.iter().map(|column| column.numbers()[lane]));
        rows.extend_from_slice(shared);
    }
}
