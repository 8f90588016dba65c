//! Gradients of the two networks.

use crate::best::lanes::{Lanes, Simd, vectorised};
use crate::best::learned::dense::{Dense, READ_OUT, Row, WIDTH, load, multiply};
use crate::best::learned::score::Score;
use crate::best::learned::space_features::SpaceFeatures;
use crate::best::learned::value::{POOLING, Value};

/// Passes gradients back through one layer and sums those of its weights.
pub(super) struct Backward {
    pub(super) gradient: Dense,
    /// For each block of [`WIDTH`] inputs that is itself learned, the weights by output.
    transposed: Vec<Vec<Row>>,
}

impl Backward {
    /// The first `blocks` times [`WIDTH`] inputs of `layer` come from other layers.
    pub(super) fn new(layer: &Dense, blocks: usize) -> Self {
        let transpose = |block: &[Row]| {
            (0..WIDTH)
                .map(|output| Row(std::array::from_fn(|input| block[input].0[output])))
                .collect()
        };
        let learned = layer.weights.chunks(WIDTH).take(blocks);
        Self {
            gradient: Dense::zeroed(layer.weights.len()),
            transposed: learned.map(transpose).collect(),
        }
    }

    /// Given the loss's `slopes` at the `outputs`, returns those at the learned `inputs`.
    fn pass(&mut self, inputs: &[f32], outputs: &[f32], slopes: &[f32]) -> Vec<f32> {
        let gated = |(&output, &slope)| if output > 0.0f32 { slope } else { 0.0 };
        let active: Vec<f32> = outputs.iter().zip(slopes).map(gated).collect();
        let rows = active.as_chunks::<WIDTH>().0;
        vectorised!(simd => add_outer_products(simd, &mut self.gradient, inputs, rows));
        let zero = Row([0.0; WIDTH]);
        let back = |block: &Vec<Row>| multiply(block, &zero, &active, f32::MIN);
        let blocks: Vec<_> = self.transposed.iter().map(back).collect();
        let mut earlier = Vec::with_capacity(active.len() * blocks.len());
        for row in 0..rows.len() {
            blocks
                .iter()
                .for_each(|block| earlier.extend_from_slice(&block[row * WIDTH..][..WIDTH]));
        }
        earlier
    }
}

/// Adds, for each row, each of its `inputs` times each of its `slopes`.
#[inline(always)]
fn add_outer_products<S: Simd>(
    simd: S,
    gradient: &mut Dense,
    inputs: &[f32],
    slopes: &[[f32; WIDTH]],
) {
    for (inputs, slopes) in inputs.chunks(gradient.weights.len()).zip(slopes) {
        let slopes = load(simd, slopes);
        let rows = gradient.weights.iter_mut().zip(inputs);
        for (row, &input) in rows.chain([(&mut gradient.bias, &1.0)]) {
            for (sums, &slope) in row.0.as_chunks_mut().0.iter_mut().zip(&slopes) {
                *sums = *(Lanes::load(simd, sums) + slope * input).numbers();
            }
        }
    }
}

/// The slopes at a last layer's row, given the slope at its read-out.
fn read_out_slopes(slope: f32) -> [f32; WIDTH] {
    std::array::from_fn(|output| if output < WIDTH / 2 { slope } else { -slope } * READ_OUT)
}

/// Adds the gradient of the cross-entropy between the scores' softmax and `wanted`.
pub(super) fn score(score: &Score, backward: &mut [Backward], features: &[f32], wanted: &[f32]) {
    let (scores, [first, second, third]) = score.forward(features);
    let given = softmax(&scores, 1.0);
    let errors = given
        .iter()
        .zip(wanted)
        .map(|(given, wanted)| given - wanted);
    let slopes: Vec<f32> = errors.flat_map(read_out_slopes).collect();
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
    let wastes = waste.repeat(space.pockets.len());
    let mut pockets = backward[3].pass(&trace.pockets, &trace.pocket_wastes, &wastes);
    add(&mut pockets, shared.iter().cycle());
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
        add(&mut corners[row * WIDTH..], slopes);
    }
    backward[0].pass(&space.corners, &trace.corners, &corners);
    error * error
}

fn add<'a>(sums: &mut [f32], terms: impl IntoIterator<Item = &'a f32>) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}

pub(super) fn softmax(numbers: &[f32], temperature: f32) -> Vec<f32> {
    let most = numbers.iter().copied().fold(f32::MIN, f32::max);
    // The floor keeps denormal numbers, which are slow, out of the gradients.
    let weight = |number: &f32| libm::expf(((number - most) / temperature).max(-20.0));
    let weights: Vec<f32> = numbers.iter().map(weight).collect();
    let total: f32 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}
