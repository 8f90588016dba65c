//! Ranks poses by their surroundings, so that only the promising ones need be valued.

use super::dense::{Dense, WIDTH, read_out};
use super::pose_features::POSE_FEATURES;

#[derive(Clone)]
pub(in crate::best) struct Score {
    pub(in crate::best) layers: [Dense; 3],
}

impl Score {
    pub(super) fn zeroed() -> Self {
        Self {
            layers: [POSE_FEATURES, WIDTH, WIDTH].map(Dense::zeroed),
        }
    }

    /// A score for each row of `features`, and the output of each layer.
    pub(in crate::best) fn forward(&self, features: &[f32]) -> (Vec<f32>, [Vec<f32>; 3]) {
        let first = self.layers[0].forward(features);
        let second = self.layers[1].forward(&first);
        let third = self.layers[2].forward(&second);
        let scores = third.chunks(WIDTH).map(read_out).collect();
        (scores, [first, second, third])
    }
}
