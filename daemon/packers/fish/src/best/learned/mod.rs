//! Two small networks: a quick score for poses, and the value of the free space a pose leaves.

pub(super) mod dense;
mod features;
pub(super) mod pose_features;
pub(super) mod score;
pub(super) mod space_features;
pub(super) mod value;

use std::sync::LazyLock;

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
