//! Two stages look at each point of a contour, one at each region, and one at the whole layer.

use std::sync::LazyLock;

use common::online::add_products;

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

#[derive(Clone)]
pub(in crate::outlines) struct Network {
    pub stages: [Stage; 4],
    /// What the second stage adds for each length of contour. As a plain sum, it holds on any floor.
    pub by_length: Row,
    /// What the last stage adds.
    pub by_layer: Row,
}

/// Fully connected, with rectified outputs.
#[derive(Clone)]
pub(in crate::outlines) struct Stage {
    pub weights: Vec<Row>,
    /// The biases depend on the features of the whole layer.
    pub biases: Vec<Row>,
}

/// What went into and came out of the stages.
#[allow(dead_code, reason = "only training reads the inputs")]
pub(in crate::outlines) struct Activity {
    pub outputs: [Vec<Row>; 4],
    pub region_inputs: Vec<f32>,
    pub layer_inputs: Row,
    pub along_contours: Row,
}

impl Stage {
    fn run(&self, features: &Features, inputs: &[f32]) -> Vec<Row> {
        let mut bias = [[0.0; WIDTH]];
        add_products(&features.layer, &self.biases, f32::MIN, &mut bias);
        let mut outputs = vec![bias[0]; inputs.len() / self.weights.len()];
        add_products(inputs, &self.weights, 0.0, &mut outputs);
        outputs
    }
}

impl Network {
    /// From little-endian numbers in the order of [`Self::rows_mut`]; those missing are 0.
    pub(in crate::outlines) fn from_bytes(bytes: &[u8]) -> Self {
        let stage = |inputs| Stage {
            weights: vec![[0.0; WIDTH]; inputs],
            biases: vec![[0.0; WIDTH]; LAYER_FEATURES],
        };
        let mut network = Self {
            stages: [POINT_FEATURES, WIDTH, WIDTH + REGION_FEATURES, WIDTH].map(stage),
            by_length: [0.0; WIDTH],
            by_layer: [0.0; WIDTH],
        };
        for (weight, bytes) in network.rows_mut().flatten().zip(bytes.as_chunks().0) {
            *weight = f32::from_le_bytes(*bytes);
        }
        network
    }

    pub(in crate::outlines) fn rows_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        let stages = self.stages.iter_mut();
        let rows = stages.flat_map(|stage| stage.weights.iter_mut().chain(&mut stage.biases));
        rows.chain([&mut self.by_length, &mut self.by_layer])
    }

    /// The area that the layer will take yet, in mean fish.
    pub(in crate::outlines) fn value(&self, features: &Features) -> f32 {
        self.answer(features, &self.activity(features))
    }

    pub(in crate::outlines) fn answer(&self, features: &Features, activity: &Activity) -> f32 {
        let dot = |a: &Row, b: &Row| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
        BASE_FILL * features.area
            + dot(&self.by_length, &activity.along_contours)
            + dot(&self.by_layer, &activity.outputs[3][0])
    }

    pub(in crate::outlines) fn activity(&self, features: &Features) -> Activity {
        let first = self.stages[0].run(features, features.points.as_flattened());
        let second = self.stages[1].run(features, first.as_flattened());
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
        let third = self.stages[2].run(features, &region_inputs);
        let mut layer_inputs = [0.0; WIDTH];
        for (region, outputs) in features.regions.iter().zip(&third) {
            add(&mut layer_inputs, outputs, region.presence);
        }
        let fourth = self.stages[3].run(features, &layer_inputs);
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
