//! Gradients of the two networks.

use crate::fish::best::lanes::{LANES, Lanes, vectorised};
use crate::fish::best::learned::dense::{Dense, READ_OUT, Row, WIDTH};
use crate::fish::best::learned::score::Score;
use crate::fish::best::learned::space_features::SpaceFeatures;
use crate::fish::best::learned::value::{POOLING, Value};

/// Passes gradients back through one layer and sums those of its weights.
pub(super) struct Backward {
    pub(super) gradient: Dense,
    /// For each block of [`WIDTH`] inputs that is itself learned, the weights by output.
    transposed: Vec<[Row; WIDTH]>,
}

impl Backward {
    /// The first `blocks` times [`WIDTH`] inputs of `layer` come from other layers.
    pub(super) fn new(layer: &Dense, blocks: usize) -> Self {
        let mut gradient = layer.clone();
        gradient.weights_mut().for_each(|weight| *weight = 0.0);
        let transpose = |block: &[Row]| {
            std::array::from_fn(|output| {
                std::array::from_fn(|part| {
                    Lanes::gather(&block[part * LANES..], |row| {
                        row[output / LANES].0[output % LANES]
                    })
                })
            })
        };
        Self {
            gradient,
            transposed: layer
                .weights
                .chunks(WIDTH)
                .take(blocks)
                .map(transpose)
                .collect(),
        }
    }

    /// Given the loss's `slopes` at the `outputs`, returns those at the learned `inputs`.
    fn pass(&mut self, inputs: &[f32], outputs: &[f32], slopes: &[f32]) -> Vec<f32> {
        let width = self.gradient.weights.len();
        let mut earlier = Vec::with_capacity(outputs.len() * self.transposed.len());
        vectorised(
            #[inline(always)]
            || {
                for ((input, output), slope) in inputs
                    .chunks(width)
                    .zip(outputs.chunks(WIDTH))
                    .zip(slopes.chunks(WIDTH))
                {
                    let mut active: Row = [Lanes::ZERO; WIDTH / LANES];
                    for ((active, output), slope) in active
                        .iter_mut()
                        .zip(output.as_chunks().0)
                        .zip(slope.as_chunks().0)
                    {
                        *active = Lanes(*output).gt(0.0).select(Lanes(*slope), 0.0);
                    }
                    add_scaled(&mut self.gradient.bias, &active, 1.0);
                    for (gradient, &input) in self.gradient.weights.iter_mut().zip(input) {
                        add_scaled(gradient, &active, input);
                    }
                    for block in &self.transposed {
                        let mut sum = [Lanes::ZERO; WIDTH / LANES];
                        for (output, weights) in block.iter().enumerate() {
                            add_scaled(&mut sum, weights, active[output / LANES].0[output % LANES]);
                        }
                        sum.iter()
                            .for_each(|lanes| earlier.extend_from_slice(&lanes.0));
                    }
                }
            },
        );
        earlier
    }
}

#[inline(always)]
fn add_scaled(sum: &mut Row, row: &Row, factor: f32) {
    for (sum, &term) in sum.iter_mut().zip(row) {
        *sum = *sum + term * factor;
    }
}

/// The slopes at a last layer's row, given the slope at its read-out.
fn read_out_slopes(slope: f32) -> [f32; WIDTH] {
    std::array::from_fn(|output| {
        if output < WIDTH / 2 {
            slope * READ_OUT
        } else {
            -slope * READ_OUT
        }
    })
}

/// Adds the gradient of the cross-entropy between the scores' softmax and `wanted`.
pub(super) fn score(score: &Score, backward: &mut [Backward], features: &[f32], wanted: &[f32]) {
    let (scores, [first, second, third]) = score.forward(features);
    let given = softmax(&scores, 1.0);
    let slopes: Vec<f32> = given
        .iter()
        .zip(wanted)
        .flat_map(|(given, wanted)| read_out_slopes(given - wanted))
        .collect();
    let slopes = backward[2].pass(&second, &third, &slopes);
    let slopes = backward[1].pass(&first, &second, &slopes);
    backward[0].pass(features, &first, &slopes);
}

/// Adds the gradient of half the squared error, and returns the squared error.
pub(super) fn value(
    value: &Value,
    backward: &mut [Backward],
    space: &SpaceFeatures,
    wanted: f32,
) -> f32 {
    let trace = value.forward(space);
    let error = trace.value(space) - wanted;
    let waste = read_out_slopes(-error);
    let whole = backward[5].pass(&trace.whole, &trace.whole_waste, &waste);
    let shared = backward[4].pass(&trace.pooled_pockets, &trace.whole, &whole);
    let mut pockets = backward[3].pass(
        &trace.pockets,
        &trace.pocket_wastes,
        &waste.repeat(space.pockets.len()),
    );
    pockets
        .iter_mut()
        .zip(shared.iter().cycle())
        .for_each(|(own, shared)| *own += shared);
    let mut pooled = backward[2].pass(&trace.pooled_corners, &trace.pockets, &pockets);
    pooled.iter_mut().for_each(|slope| *slope *= POOLING);
    let mut neighbourhoods = Vec::with_capacity(trace.neighbourhoods.len());
    for ((rows, _), slopes) in space.pockets.iter().zip(pooled.chunks(WIDTH)) {
        rows.clone()
            .for_each(|_| neighbourhoods.extend_from_slice(slopes));
    }
    let triples = backward[1].pass(&trace.triples, &trace.neighbourhoods, &neighbourhoods);
    let mut corners = vec![0.0; trace.corners.len()];
    for (row, slopes) in space.triples().zip(triples.chunks(WIDTH)) {
        corners[row * WIDTH..]
            .iter_mut()
            .zip(slopes)
            .for_each(|(sum, slope)| *sum += slope);
    }
    backward[0].pass(&space.corners, &trace.corners, &corners);
    error * error
}

pub(super) fn softmax(numbers: &[f32], temperature: f32) -> Vec<f32> {
    let most = numbers.iter().copied().fold(f32::MIN, f32::max);
    // The floor keeps denormal numbers, which are slow, out of the gradients.
    let weights: Vec<f32> = numbers
        .iter()
        .map(|number| libm::expf(((number - most) / temperature).max(-20.0)))
        .collect();
    let total: f32 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}
