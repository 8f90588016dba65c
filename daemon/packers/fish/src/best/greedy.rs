//! One step of packing: the best few places for a fish, each with the value of what it leaves.

use super::learned::Networks;
use super::learned::pose_features::pose_features;
use super::learned::space_features::SpaceFeatures;
use super::poses;
use super::setting::Setting;
use super::shape::{Place, Shape};
use super::space::Layer;

#[derive(Clone, Copy)]
pub(super) struct Greedy<'a> {
    pub(super) setting: &'a Setting,
    pub(super) networks: &'a Networks,
}

/// A layer and the area it is expected to take yet, in mean fish.
#[derive(Clone)]
pub(super) struct Valued {
    pub(super) layer: Layer,
    pub(super) value: f32,
}

impl Greedy<'_> {
    /// The legal places for `shape`, best first by the quick score.
    pub(super) fn ranked(&self, layer: &Layer, shape: &Shape) -> Vec<Place> {
        let places = poses::places(self.setting, layer, shape);
        if places.len() < 2 {
            return places;
        }
        let features = pose_features(self.setting, layer, shape, &places);
        let (scores, _) = self.networks.scores(&features);
        let mut order: Vec<usize> = (0..places.len()).collect();
        order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        order.into_iter().map(|index| places[index]).collect()
    }

    pub(super) fn valued(&self, layer: Layer) -> Valued {
        let space = SpaceFeatures::of(self.setting, &layer);
        let value = self.networks.value(&space);
        Valued { layer, value }
    }

    pub(super) fn after(&self, layer: &Layer, shape: &Shape, place: &Place) -> Valued {
        self.valued(layer.with(self.setting, shape, place))
    }
}
