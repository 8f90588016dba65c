//! Two small networks: a quick score for poses, and the value of the free space a pose leaves.

pub(super) mod dense;
pub(super) mod pose_features;
pub(super) mod score;
pub(super) mod space_features;
pub(super) mod value;

use std::sync::LazyLock;

use super::lanes::{Lanes, Simd};
use super::setting::Setting;
use super::space::Layer;
use super::tuning::MEAN_AREA;
use dense::Dense;
use score::Score;
use value::Value;

/// What the `train_fish` example wrote: every weight in order, as a little-endian `f32`.
pub(super) static WEIGHTS: &[u8] = include_bytes!("weights.bin");

pub(super) static TRAINED: LazyLock<Networks> = LazyLock::new(|| {
    let mut networks = Networks::zeroed();
    for (weight, bytes) in networks.weights_mut().zip(WEIGHTS.as_chunks().0) {
        *weight = f32::from_le_bytes(*bytes);
    }
    networks
});

#[derive(Clone)]
pub(super) struct Networks {
    pub(super) score: Score,
    pub(super) value: Value,
}

impl Networks {
    pub(super) fn zeroed() -> Self {
        Self {
            score: Score::zeroed(),
            value: Value::zeroed(),
        }
    }

    pub(super) fn layers_mut(&mut self) -> impl Iterator<Item = &mut Dense> {
        self.score.layers.iter_mut().chain(&mut self.value.layers)
    }

    pub(super) fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.layers_mut().flat_map(Dense::weights_mut)
    }
}

/// The number of features that describe the rules, the catch and the layer as a whole.
pub(super) const CONTEXT: usize = 8;

fn context(setting: &Setting, layer: &Layer) -> [f32; CONTEXT] {
    let typical = &setting.typical.sides[2];
    let (free, allowance) = (layer.free_area() / MEAN_AREA, layer.allowance / MEAN_AREA);
    [
        (setting.spread.min(0.35) - 0.16) * 8.0,
        ((typical.length / typical.apex.y).clamp(0.3, 0.9) - 0.55) * 5.0,
        layer
            .overlap_limit(setting, &setting.typical)
            .min(0.1 * MEAN_AREA)
            / (0.05 * MEAN_AREA),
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
fn squash<S: Simd>(length: Lanes<S>, middle: f32) -> Lanes<S> {
    let length = length.max(0.0);
    (length - middle) / (length + middle)
}

/// Appends a row for each of the first `count` lanes: its `columns`, then `shared`.
#[inline(always)]
fn append_rows<S: Simd>(rows: &mut Vec<f32>, count: usize, columns: &[Lanes<S>], shared: &[f32]) {
    for lane in 0..count {
        rows.extend(columns.iter().map(|column| column.numbers()[lane]));
        rows.extend_from_slice(shared);
    }
}
