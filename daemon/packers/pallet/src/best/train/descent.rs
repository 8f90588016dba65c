//! Steps against the gradient, with every direction of a stage's weights moved about equally far.
//!
//! This is Muon, after Jordan and others: the running mean of the gradient is made orthogonal by
//! Newton-Schulz iterations.

use common::online::add_products;

use crate::best::learned::Stages;

const MOMENTUM: f32 = 0.95;
const WEIGHT_DECAY: f32 = 0.02;
const ITERATIONS: usize = 5;
/// The odd polynomial that takes small singular values quickly to about 1.
const POLYNOMIAL: [f32; 3] = [3.4445, -4.775, 2.0315];

impl<const OUTPUTS: usize> Stages<OUTPUTS> {
    /// Moves each weight by about a fifth of `rate`.
    pub(super) fn descend(&mut self, gradient: &mut Self, momentum: &mut Self, rate: f32) {
        let parts = gradient.parts_mut().into_iter().zip(momentum.parts_mut());
        for (weights, (slopes, means)) in self.parts_mut().into_iter().zip(parts) {
            for (slope, mean) in slopes.iter_mut().zip(means) {
                // The tiny term keeps the mean of an idle weight from the slow subnormal numbers.
                *mean = MOMENTUM * *mean + *slope + 1e-9;
                *slope += MOMENTUM * *mean;
            }
            let rows = slopes.as_chunks_mut::<OUTPUTS>().0;
            make_orthogonal(rows);
            let step = 0.2 * (rows.len().max(OUTPUTS) as f32).sqrt();
            for (weight, slope) in weights.iter_mut().zip(slopes) {
                *weight -= rate * (step * *slope + WEIGHT_DECAY * *weight);
            }
        }
    }
}

fn make_orthogonal<const OUTPUTS: usize>(rows: &mut [[f32; OUTPUTS]]) {
    let squares: f32 = rows.as_flattened().iter().map(|slope| slope * slope).sum();
    let scale = 1.0 / squares.sqrt().max(1e-4);
    (rows.as_flattened_mut().iter_mut()).for_each(|slope| *slope *= scale);
    let [linear, cubic, quintic] = POLYNOMIAL;
    let mut columns = vec![0.0; rows.len() * OUTPUTS];
    for _ in 0..if rows.len() > 1 { ITERATIONS } else { 0 } {
        transpose(rows.as_flattened(), OUTPUTS, &mut columns);
        let mut products = [[0.0; OUTPUTS]; OUTPUTS];
        add_products(&columns, rows, f32::MIN, &mut products);
        let mut factor = products.map(|row| row.map(|product| cubic * product));
        let scaled = products.map(|row| row.map(|product| quintic * product));
        add_products(scaled.as_flattened(), &products, f32::MIN, &mut factor);
        (0..OUTPUTS).for_each(|at| factor[at][at] += linear);
        columns.copy_from_slice(rows.as_flattened());
        rows.fill([0.0; OUTPUTS]);
        add_products(&columns, &factor, f32::MIN, rows);
    }
}

/// Writes rows of `width` numbers into `columns`, which is as long.
pub(super) fn transpose(rows: &[f32], width: usize, columns: &mut [f32]) {
    for (at, column) in columns.chunks_exact_mut(rows.len() / width).enumerate() {
        for (cell, row) in column.iter_mut().zip(rows.chunks_exact(width)) {
            *cell = row[at];
        }
    }
}
