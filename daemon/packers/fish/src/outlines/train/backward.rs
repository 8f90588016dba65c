//! The gradient of the network's squared error.

use crate::outlines::value::{
    Features, LENGTH_SCALE, Network, Row, Stage, WIDTH, add, add_products,
};

/// Sums the gradient over examples, for one set of weights.
pub(super) struct Gradient<'a> {
    network: &'a Network,
    /// Each stage's weights from its outputs back to its first [`WIDTH`] inputs.
    reversed: [Vec<Row>; 4],
    pub(super) sum: Network,
}

impl<'a> Gradient<'a> {
    pub(super) fn new(network: &'a Network) -> Self {
        let reverse = |stage: &Stage| {
            let weight = |input: usize, output: usize| {
                stage.weights.get(input).map_or(0.0, |row| row[output])
            };
            (0..WIDTH)
                .map(|output| std::array::from_fn(|input| weight(input, output)))
                .collect()
        };
        Self {
            network,
            reversed: network.stages.each_ref().map(reverse),
            sum: Network::from_bytes(&[]),
        }
    }

    /// Adds one example, and returns its error.
    pub(super) fn add(&mut self, features: &Features, target: f32) -> f32 {
        let network = self.network;
        let activity = network.activity(features);
        let error = network.answer(features, &activity) - target;
        let [first, second, third, fourth] = &activity.outputs;
        add(&mut self.sum.by_length, &activity.along_contours, error);
        add(&mut self.sum.by_layer, &fourth[0], error);

        let slopes = vec![network.by_layer.map(|weight| weight * error)];
        let of_layer = self.through(3, features, &activity.layer_inputs, fourth, slopes)[0];
        let regions = features.regions.iter();
        let slopes = regions
            .map(|region| of_layer.map(|slope| slope * region.presence))
            .collect();
        let of_regions = self.through(2, features, &activity.region_inputs, third, slopes);
        let mut slopes = Vec::with_capacity(second.len());
        for (region, of_region) in features.regions.iter().zip(of_regions) {
            let mut slope = of_region.map(|slope| slope * region.damping * region.spacing);
            add(
                &mut slope,
                &network.by_length,
                error * LENGTH_SCALE * region.spacing,
            );
            slopes.resize(region.points.end, slope);
        }
        let slopes = self.through(1, features, first.as_flattened(), second, slopes);
        self.through(0, features, features.points.as_flattened(), first, slopes);
        error
    }

    /// Turns the slopes at a stage's outputs into those at its inputs, and notes those of its weights.
    fn through(
        &mut self,
        stage: usize,
        features: &Features,
        inputs: &[f32],
        outputs: &[Row],
        mut slopes: Vec<Row>,
    ) -> Vec<Row> {
        if slopes.is_empty() {
            return slopes;
        }
        let mut total = [0.0; WIDTH];
        for (slopes, outputs) in slopes.iter_mut().zip(outputs) {
            for (slope, &output) in slopes.iter_mut().zip(outputs) {
                *slope = if output > 0.0 { *slope } else { 0.0 };
            }
            add(&mut total, slopes, 1.0);
        }
        let Stage { weights, biases } = &mut self.sum.stages[stage];
        add_products(&features.layer, &[total], f32::MIN, biases);
        let mut by_input = vec![0.0; inputs.len()];
        for (row, inputs) in inputs.chunks(weights.len()).enumerate() {
            for (column, &input) in by_input.chunks_exact_mut(slopes.len()).zip(inputs) {
                column[row] = input;
            }
        }
        add_products(&by_input, &slopes, f32::MIN, weights);
        let mut earlier = vec![[0.0; WIDTH]; if stage > 0 { slopes.len() } else { 0 }];
        add_products(
            slopes.as_flattened(),
            &self.reversed[stage],
            f32::MIN,
            &mut earlier,
        );
        earlier
    }
}
