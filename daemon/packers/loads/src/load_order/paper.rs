//! OVERDIAG-3D, after the prose of the paper's section 4.1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::precedence::{Precedence, by_stop};

/// OVERDIAG-3D of Marinescu, Iacob and Băicoianu.
/// Exchanges rows and columns of the matrix until only zeroes lie on and under its diagonal.
///
/// Step i brings forward the first column that is zero from row i down. The matrix is kept as its
/// arcs and a permutation, so the steps take n log n time in all, not the paper's n².
pub(super) fn overdiag(stops: &[u32], precedence: &mut Precedence) -> Vec<usize> {
    let mut bodies = by_stop(stops);
    let mut columns = vec![0; bodies.len()];
    let mut zero_columns = BinaryHeap::new();
    for (column, &body) in bodies.iter().enumerate() {
        columns[body] = column;
        if precedence.is_free(body) {
            zero_columns.push(Reverse(column));
        }
    }
    let mut step = 0;
    while let Some(Reverse(column)) = zero_columns.pop() {
        bodies.swap(step, column);
        columns[bodies[column]] = column;
        precedence.load(bodies[step], |body| {
            zero_columns.push(Reverse(columns[body]))
        });
        step += 1;
    }
    bodies.truncate(step);
    bodies
}
