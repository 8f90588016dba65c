//! Where the weights start, and two ways to step against their gradient.

use super::gradient::transposed;
use crate::online::{Matrix, add_products};
use crate::search::Random;

/// How fast Adam's running mean and mean square follow the gradient.
const ADAM_RATES: [f32; 2] = [0.1, 0.005];
const ADAM_DECAY: f32 = 0.01;
const MUON_MOMENTUM: f32 = 0.95;
const MUON_DECAY: f32 = 0.02;
const ITERATIONS: usize = 5;
/// The odd polynomial that takes small singular values quickly to about 1.
const POLYNOMIAL: [f32; 3] = [3.4445, -4.775, 2.0315];

/// Draws weights at random. From equal weights, all outputs of a stage would learn the same.
pub fn scatter<const WIDTH: usize>(rows: &mut [[f32; WIDTH]], variance: f64, random: &mut Random) {
    (rows.as_flattened_mut()).fill_with(|| (random.normal() * variance.sqrt()) as f32);
}

/// Moves every weight about equally far, after Kingma and Ba.
#[derive(Default)]
pub struct Adam {
    /// The running mean and mean square of each weight's slope.
    moments: Vec<[f32; 2]>,
}

impl Adam {
    pub fn step(&mut self, weights: &mut [f32], gradient: &[f32], rate: f32) {
        self.moments.resize(weights.len(), [0.0; 2]);
        for ((weight, slope), [mean, square]) in
            weights.iter_mut().zip(gradient).zip(&mut self.moments)
        {
            *mean += ADAM_RATES[0] * (slope - *mean);
            *square += ADAM_RATES[1] * (slope * slope - *square);
            // The small term keeps an idle weight from dividing by 0.
            *weight -= rate * (*mean / (square.sqrt() + 1e-4) + ADAM_DECAY * *weight);
        }
    }
}

/// Moves every direction of a matrix about equally far, after Jordan and others: the running mean of
/// the gradient is made orthogonal by Newton-Schulz iterations.
#[derive(Default)]
pub struct Muon {
    means: Vec<f32>,
}

impl Muon {
    /// Moves each weight of `matrix` by about a fifth of `rate`.
    pub fn step<const WIDTH: usize>(
        &mut self,
        matrix: Matrix<WIDTH>,
        weights: &mut [f32],
        gradient: &mut [f32],
        rate: f32,
    ) {
        self.means.resize(weights.len(), 0.0);
        let part = || matrix.start..matrix.end();
        for (slope, mean) in gradient[part()].iter_mut().zip(&mut self.means[part()]) {
            // The tiny term keeps the mean of an idle weight from the slow subnormal numbers.
            *mean = MUON_MOMENTUM * *mean + *slope + 1e-9;
            *slope += MUON_MOMENTUM * *mean;
        }
        make_orthogonal(matrix.of_mut(gradient));
        let step = 0.2 * (matrix.rows.max(WIDTH) as f32).sqrt();
        for (weight, slope) in weights[part()].iter_mut().zip(&gradient[part()]) {
            *weight -= rate * (step * slope + MUON_DECAY * *weight);
        }
    }
}

fn make_orthogonal<const WIDTH: usize>(rows: &mut [[f32; WIDTH]]) {
    let squares: f32 = rows.as_flattened().iter().map(|slope| slope * slope).sum();
    let scale = 1.0 / squares.sqrt().max(1e-4);
    (rows.as_flattened_mut().iter_mut()).for_each(|slope| *slope *= scale);
    let [linear, cubic, quintic] = POLYNOMIAL;
    for _ in 0..if rows.len() > 1 { ITERATIONS } else { 0 } {
        let mut columns = transposed(rows.as_flattened(), WIDTH);
        let mut products = [[0.0; WIDTH]; WIDTH];
        add_products(&columns, rows, f32::MIN, &mut products);
        let mut factor = products.map(|row| row.map(|product| cubic * product));
        let scaled = products.map(|row| row.map(|product| quintic * product));
        add_products(scaled.as_flattened(), &products, f32::MIN, &mut factor);
        (0..WIDTH).for_each(|at| factor[at][at] += linear);
        columns.copy_from_slice(rows.as_flattened());
        rows.fill([0.0; WIDTH]);
        add_products(&columns, &factor, f32::MIN, rows);
    }
}
