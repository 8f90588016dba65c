//! Two stages look at each point of a contour, one at each region, and one at the whole layer.

use std::sync::LazyLock;

use common::online::{Matrix, Stage, Weights};

use super::features::{Features, LAYER_FEATURES, POINT_FEATURES, REGION_FEATURES};

/// The outputs of every stage.
pub(in crate::outlines) const WIDTH: usize = 32;

pub(in crate::outlines) type Row = [f32; WIDTH];

pub(in crate::outlines) static TRAINED: LazyLock<Network> =
    LazyLock::new(|| Network::from_bytes(include_bytes!("weights.bin")));

/// The share of the area within the contours that the network's answer is added to.
const BASE_FILL: f32 = 0.85;

/// Keeps the sums along the contours about as large as the other outputs.
pub(in crate::outlines) const LENGTH_SCALE: f32 = 0.2;

/// The biases of every stage depend on the features of the whole layer.
pub(crate) const POINT: Stage<WIDTH> = Stage::at(0, POINT_FEATURES, LAYER_FEATURES);
pub(crate) const CONTOUR: Stage<WIDTH> = POINT.then(WIDTH);
pub(crate) const REGION: Stage<WIDTH> = CONTOUR.then(WIDTH + REGION_FEATURES);
pub(crate) const LAYER: Stage<WIDTH> = REGION.then(WIDTH);
/// What the second stage adds for each length of contour. As a plain sum, it holds on any floor.
pub(crate) const BY_LENGTH: Matrix<WIDTH> = LAYER.biases.then(1);
/// What the last stage adds.
pub(crate) const BY_LAYER: Matrix<WIDTH> = BY_LENGTH.then(1);

pub(in crate::outlines) struct Network(pub Weights);

/// What went into and came out of the stages.
#[allow(dead_code, reason = "only training reads the inputs")]
pub(in crate::outlines) struct Activity {
    pub outputs: [Vec<Row>; 4],
    pub region_inputs: Vec<f32>,
    pub layer_inputs: Row,
    pub along_contours: Row,
}

impl Network {
    pub(in crate::outlines) fn from_bytes(bytes: &[u8]) -> Self {
        Self(Weights::new(BY_LAYER.end(), bytes))
    }

    /// The area that the layer will take yet, in mean fish.
    pub(in crate::outlines) fn value(&self, features: &Features) -> f32 {
        self.answer(features, &self.activity(features))
    }

    pub(in crate::outlines) fn answer(&self, features: &Features, activity: &Activity) -> f32 {
        let dot = |a: &Row, b: &Row| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        BASE_FILL * features.area
            + dot(&BY_LENGTH.of(&self.0)[0], &activity.along_contours)
            + dot(&BY_LAYER.of(&self.0)[0], &activity.outputs[3][0])
    }

    pub(in crate::outlines) fn activity(&self, features: &Features) -> Activity {
        let first = POINT.run(&self.0, &features.layer, features.points.as_flattened());
        let second = CONTOUR.run(&self.0, &features.layer, first.as_flattened());
        let mut along_contours = [0.0; WIDTH];
        let mut region_inputs = Vec::with_capacity(features.regions.len() * 2 * WIDTH);
        for region in &features.regions {
            let mut sum = [0.0; WIDTH];
            for point in &second[region.points.clone()] {
                add(&mut sum, point, region.spacing);
            }
            add(&mut along_contours, &sum, LENGTH_SCALE);
            region_inputs.extend(sum.map(|part| part * region.damping));
            region_inputs.extend(region.features);
        }
        let third = REGION.run(&self.0, &features.layer, &region_inputs);
        let mut layer_inputs = [0.0; WIDTH];
        for (region, outputs) in features.regions.iter().zip(&third) {
            add(&mut layer_inputs, outputs, region.presence);
        }
        let fourth = LAYER.run(&self.0, &features.layer, &layer_inputs);
        Activity {
            outputs: [first, second, third, fourth],
            region_inputs,
            layer_inputs,
            along_contours,
        }
    }
}

pub(in crate::outlines) fn add(sum: &mut Row, row: &Row, factor: f32) {
    for (sum, part) in sum.iter_mut().zip(row) {
        *sum += part * factor;
    }
}
