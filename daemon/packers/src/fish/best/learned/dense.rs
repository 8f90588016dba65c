//! A fully connected layer with rectified outputs.

use crate::fish::best::lanes::{LANES, Lanes, vectorised};

/// Outputs of every layer.
pub(in crate::fish::best) const WIDTH: usize = 32;
const VECTORS: usize = WIDTH / LANES;

/// Rows computed together, which keeps the adders busy.
const BLOCK: usize = 4;

pub(in crate::fish::best) type Row = [Lanes; VECTORS];

#[derive(Clone)]
pub(in crate::fish::best) struct Dense {
    /// What each input adds to the outputs.
    pub(in crate::fish::best) weights: Vec<Row>,
    pub(in crate::fish::best) bias: Row,
}

impl Dense {
    pub(super) fn zeroed(inputs: usize) -> Self {
        let zero = [Lanes::ZERO; VECTORS];
        Self {
            weights: vec![zero; inputs],
            bias: zero,
        }
    }

    pub(in crate::fish::best) fn weights_mut(&mut self) -> impl Iterator<Item = &mut f32> {
        self.weights
            .iter_mut()
            .chain([&mut self.bias])
            .flatten()
            .flat_map(|lanes| &mut lanes.0)
    }

    /// The outputs for each row of `inputs`, row after row.
    pub(super) fn forward(&self, inputs: &[f32]) -> Vec<f32> {
        let width = self.weights.len();
        let mut outputs = Vec::with_capacity(inputs.len() / width * WIDTH);
        vectorised(
            #[inline(always)]
            || {
                let mut blocks = inputs.chunks_exact(BLOCK * width);
                for block in &mut blocks {
                    self.forward_rows::<BLOCK>(block, &mut outputs);
                }
                match blocks.remainder().len() / width {
                    1 => self.forward_rows::<1>(blocks.remainder(), &mut outputs),
                    2 => self.forward_rows::<2>(blocks.remainder(), &mut outputs),
                    3 => self.forward_rows::<3>(blocks.remainder(), &mut outputs),
                    _ => {}
                }
            },
        );
        outputs
    }

    #[inline(always)]
    fn forward_rows<const ROWS: usize>(&self, inputs: &[f32], outputs: &mut Vec<f32>) {
        let width = self.weights.len();
        let rows: [&[f32]; ROWS] = std::array::from_fn(|row| &inputs[row * width..][..width]);
        let mut sums = [self.bias; ROWS];
        for (input, weights) in self.weights.iter().enumerate() {
            for (sum, row) in sums.iter_mut().zip(rows) {
                for (sum, &weight) in sum.iter_mut().zip(weights) {
                    *sum = *sum + weight * row[input];
                }
            }
        }
        for sum in sums.as_flattened() {
            outputs.extend_from_slice(&sum.max(0.0).0);
        }
    }
}

/// A network's answer from a row of its last layer: the first half less the second.
pub(super) fn read_out(row: &[f32]) -> f32 {
    let (plus, minus) = row.split_at(WIDTH / 2);
    plus.iter()
        .zip(minus)
        .map(|(plus, minus)| plus - minus)
        .sum::<f32>()
        * READ_OUT
}

/// The weight of each output in [`read_out`].
pub(in crate::fish::best) const READ_OUT: f32 = 0.25;
