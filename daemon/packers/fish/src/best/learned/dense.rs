//! A fully connected layer with rectified outputs.

use crate::best::lanes::{LANES, Lanes, Simd, vectorised};

/// Outputs of every layer.
pub(in crate::best) const WIDTH: usize = 32;

/// The weight of each output in [`read_out`].
pub(in crate::best) const READ_OUT: f32 = 0.25;

/// Rows computed together, which keeps the adders busy.
const BLOCK: usize = 4;

/// One number for each output.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(in crate::best) struct Row(pub(in crate::best) [f32; WIDTH]);

#[derive(Clone)]
pub(in crate::best) struct Dense {
    /// What each input adds to the outputs.
    pub(in crate::best) weights: Vec<Row>,
    pub(in crate::best) bias: Row,
}

impl Dense {
    pub(in crate::best) fn zeroed(inputs: usize) -> Self {
        let zero = Row([0.0; WIDTH]);
        Self {
            weights: vec![zero; inputs],
            bias: zero,
        }
    }

    pub(in crate::best) fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.weights
            .iter_mut()
            .chain([&mut self.bias])
            .flat_map(|row| &mut row.0)
    }

    /// The outputs for each row of `inputs`, row after row.
    pub(super) fn forward(&self, inputs: &[f32]) -> Vec<f32> {
        multiply(&self.weights, &self.bias, inputs, 0.0)
    }
}

/// Each row of `inputs` times `weights`, plus `bias`, and no less than `floor`.
pub(in crate::best) fn multiply(
    weights: &[Row],
    bias: &Row,
    inputs: &[f32],
    floor: f32,
) -> Vec<f32> {
    let mut outputs = Vec::with_capacity(inputs.len() / weights.len() * WIDTH);
    vectorised!(simd => {
        let mut blocks = inputs.chunks_exact(BLOCK * weights.len());
        for block in &mut blocks {
            multiply_rows::<_, BLOCK>(simd, weights, bias, block, floor, &mut outputs);
        }
        for row in blocks.remainder().chunks_exact(weights.len()) {
            multiply_rows::<_, 1>(simd, weights, bias, row, floor, &mut outputs);
        }
    });
    outputs
}

#[inline(always)]
fn multiply_rows<S: Simd, const ROWS: usize>(
    simd: S,
    weights: &[Row],
    bias: &Row,
    inputs: &[f32],
    floor: f32,
    outputs: &mut Vec<f32>,
) {
    let width = weights.len();
    let rows: [&[f32]; ROWS] = std::array::from_fn(|row| &inputs[row * width..][..width]);
    let mut sums = [load(simd, &bias.0); ROWS];
    for (input, weights) in weights.iter().enumerate() {
        let weights = load(simd, &weights.0);
        for (sums, row) in sums.iter_mut().zip(rows) {
            for (sum, &weight) in sums.iter_mut().zip(&weights) {
                *sum = *sum + weight * row[input];
            }
        }
    }
    let mut results = [[[0.0; LANES]; WIDTH / LANES]; ROWS];
    let slots = results.as_flattened_mut().iter_mut();
    for (result, sum) in slots.zip(sums.as_flattened()) {
        *result = *sum.max(floor).numbers();
    }
    outputs.extend_from_slice(results.as_flattened().as_flattened());
}

#[inline(always)]
pub(in crate::best) fn load<S: Simd>(simd: S, row: &[f32; WIDTH]) -> [Lanes<S>; WIDTH / LANES] {
    let mut loaded = [Lanes::splat(simd, 0.0); WIDTH / LANES];
    for (lanes, numbers) in loaded.iter_mut().zip(row.as_chunks().0) {
        *lanes = Lanes::load(simd, numbers);
    }
    loaded
}

/// A network's answer from a row of its last layer: the first half less the second.
pub(super) fn read_out(row: &[f32]) -> f32 {
    let (plus, minus) = row.split_at(WIDTH / 2);
    let differences = plus.iter().zip(minus).map(|(plus, minus)| plus - minus);
    differences.sum::<f32>() * READ_OUT
}
