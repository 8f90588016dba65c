//! Passes the slopes of a loss back through the stages.

use std::collections::BTreeMap;

use crate::online::{Stage, add_products};

/// The rows whose products are summed together, so that they stay in the cache.
const ROWS: usize = 64;

/// Sums the gradient over samples, for one set of weights.
pub struct Gradient<'a> {
    weights: &'a [f32],
    /// By their start, the stages' weights from each output back to the inputs.
    reversed: BTreeMap<usize, Vec<f32>>,
    /// In the order of the weights.
    pub sum: Vec<f32>,
}

impl<'a> Gradient<'a> {
    pub fn new(weights: &'a [f32]) -> Self {
        Self {
            weights,
            reversed: BTreeMap::new(),
            sum: vec![0.0; weights.len()],
        }
    }

    /// Adds the slopes of a stage's weights, from the `slopes` at its `outputs` for `inputs` in `context`.
    /// Returns the slopes at the sums that it rectified.
    pub fn add<const WIDTH: usize>(
        &mut self,
        stage: Stage<WIDTH>,
        [context, inputs]: [&[f32]; 2],
        outputs: &[[f32; WIDTH]],
        mut slopes: Vec<[f32; WIDTH]>,
    ) -> Vec<[f32; WIDTH]> {
        for (slope, &output) in slopes
            .as_flattened_mut()
            .iter_mut()
            .zip(outputs.as_flattened())
        {
            // An output that was raised to 0 does not change with its sum.
            *slope = if output > 0.0 { *slope } else { 0.0 };
        }
        let add_slopes = |total: &mut [f32; WIDTH]| {
            for row in &slopes {
                (total.iter_mut().zip(row)).for_each(|(total, slope)| *total += slope);
            }
        };
        match stage.biases.of_mut(&mut self.sum) {
            [] => {}
            [only] => add_slopes(only),
            rows => {
                let mut total = [0.0; WIDTH];
                add_slopes(&mut total);
                add_products(context, &[total], f32::MIN, rows);
            }
        }
        let sum = stage.weights.of_mut(&mut self.sum);
        for (inputs, slopes) in inputs.chunks(ROWS * sum.len()).zip(slopes.chunks(ROWS)) {
            add_products(&transposed(inputs, sum.len()), slopes, f32::MIN, sum);
        }
        slopes
    }

    /// Like [`Self::add`], but goes on to the slopes at the first `INPUTS` inputs, which earlier stages gave.
    pub fn pass<const WIDTH: usize, const INPUTS: usize>(
        &mut self,
        stage: Stage<WIDTH>,
        inputs: [&[f32]; 2],
        outputs: &[[f32; WIDTH]],
        slopes: Vec<[f32; WIDTH]>,
    ) -> Vec<[f32; INPUTS]> {
        let slopes = self.add(stage, inputs, outputs, slopes);
        let rows = stage.weights.of(self.weights)[..INPUTS].as_flattened();
        let reversed =
            (self.reversed.entry(stage.weights.start)).or_insert_with(|| transposed(rows, WIDTH));
        let mut earlier = vec![[0.0; INPUTS]; slopes.len()];
        add_products(
            slopes.as_flattened(),
            reversed.as_chunks().0,
            f32::MIN,
            &mut earlier,
        );
        earlier
    }
}

/// The columns of rows of `width` numbers.
pub(super) fn transposed(rows: &[f32], width: usize) -> Vec<f32> {
    let mut columns = Vec::with_capacity(rows.len());
    for at in 0..width {
        columns.extend(rows.chunks_exact(width).map(|row| row[at]));
    }
    columns
}

/// Shares that add up to 1, and are e times less for each `temperature` that a number is lower.
pub fn softmax(numbers: &[f32], temperature: f32) -> Vec<f32> {
    let most = numbers.iter().copied().fold(f32::MIN, f32::max);
    // The floor keeps denormal numbers, which are slow, out of the gradients.
    let weight = |number: &f32| libm::expf(((number - most) / temperature).max(-20.0));
    let weights: Vec<f32> = numbers.iter().map(weight).collect();
    let total: f32 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}
