//! The parts of a network. All its weights are one list, in the order of their file, and a packer's
//! constants say where in it each stage lies.

use std::ops::{Deref, DerefMut, Range};

use super::products::add_products;

/// The numbers in a line of the processor's cache.
const LINE: usize = 16;

/// Starts at a line of the cache, or many vector loads would straddle two lines.
pub struct Weights {
    padded: Vec<f32>,
    used: Range<usize>,
}

impl Weights {
    /// `count` weights from little-endian numbers. Those missing are 0.
    pub fn new(count: usize, bytes: &[u8]) -> Self {
        let mut padded = vec![0.0f32; count + LINE];
        let start = padded.as_ptr().align_offset(4 * LINE).min(LINE);
        for (weight, bytes) in padded[start..].iter_mut().zip(bytes.as_chunks().0) {
            *weight = f32::from_le_bytes(*bytes);
        }
        let used = start..start + count;
        Self { padded, used }
    }
}

impl Deref for Weights {
    type Target = [f32];

    #[inline]
    fn deref(&self) -> &[f32] {
        &self.padded[self.used.clone()]
    }
}

impl DerefMut for Weights {
    fn deref_mut(&mut self) -> &mut [f32] {
        &mut self.padded[self.used.clone()]
    }
}

/// Where some rows of `WIDTH` lie among the weights.
#[derive(Clone, Copy)]
pub struct Matrix<const WIDTH: usize> {
    pub start: usize,
    pub rows: usize,
}

impl<const WIDTH: usize> Matrix<WIDTH> {
    pub const fn end(self) -> usize {
        self.start + self.rows * WIDTH
    }

    /// The `rows` that follow it.
    pub const fn then(self, rows: usize) -> Self {
        let start = self.end();
        Self { start, rows }
    }

    pub fn of(self, weights: &[f32]) -> &[[f32; WIDTH]] {
        weights[self.start..self.end()].as_chunks().0
    }

    pub fn of_mut(self, weights: &mut [f32]) -> &mut [[f32; WIDTH]] {
        weights[self.start..self.end()].as_chunks_mut().0
    }
}

/// Fully connected, with `WIDTH` rectified outputs.
#[derive(Clone, Copy)]
pub struct Stage<const WIDTH: usize> {
    /// A row for each input.
    pub weights: Matrix<WIDTH>,
    /// No row, one that is always added, or one for each number of a context.
    pub biases: Matrix<WIDTH>,
}

impl<const WIDTH: usize> Stage<WIDTH> {
    pub const fn at(start: usize, rows: usize, biases: usize) -> Self {
        let weights = Matrix { start, rows };
        let biases = weights.then(biases);
        Self { weights, biases }
    }

    /// The stage that follows it among the weights, with as many rows of biases.
    pub const fn then(self, inputs: usize) -> Self {
        Self::at(self.biases.end(), inputs, self.biases.rows)
    }

    /// The outputs for each row of `inputs`. The `context` is the same for all of them.
    pub fn run(self, weights: &[f32], context: &[f32], inputs: &[f32]) -> Vec<[f32; WIDTH]> {
        let count = inputs.len() / self.weights.rows;
        let mut outputs = match self.biases.of(weights) {
            [] => vec![[0.0; WIDTH]; count],
            [only] => vec![*only; count],
            rows => {
                let mut bias = [[0.0; WIDTH]];
                add_products(context, rows, f32::MIN, &mut bias);
                vec![bias[0]; count]
            }
        };
        add_products(inputs, self.weights.of(weights), 0.0, &mut outputs);
        outputs
    }
}
