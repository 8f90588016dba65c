//! Solves a sparse, symmetric, positive definite system of 3 × 3 blocks.

use std::array::from_fn;
use std::collections::BTreeMap;

pub(super) type Vector = [f64; 3];
type Block = [Vector; 3];

/// Keeps a block that is all but singular invertible, as a share of its trace.
const DAMPING: f64 = 1e-13;

pub(super) struct System {
    rows: Vec<BTreeMap<usize, Block>>,
}

pub(super) fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn apply(block: &Block, vector: Vector) -> Vector {
    block.map(|row| dot(row, vector))
}

fn transposed(block: &Block) -> Block {
    from_fn(|row| from_fn(|column| block[column][row]))
}

fn subtract(from: &mut Vector, vector: Vector) {
    *from = from_fn(|index| from[index] - vector[index]);
}

/// By Gauss-Jordan elimination, which needs no row exchanges here.
fn inverse(mut block: Block) -> Block {
    let damping = DAMPING * (block[0][0] + block[1][1] + block[2][2]) + f64::MIN_POSITIVE;
    let mut result: Block = from_fn(|row| from_fn(|column| f64::from(row == column)));
    for pivot in 0..3 {
        let size = block[pivot][pivot].max(0.0) + damping;
        let (own, solved) = (block[pivot], result[pivot]);
        let [own, solved] = [own, solved].map(|row| row.map(|entry| entry / size));
        for row in 0..3 {
            let factor = block[row][pivot];
            subtract(&mut block[row], own.map(|entry| entry * factor));
            subtract(&mut result[row], solved.map(|entry| entry * factor));
        }
        (block[pivot], result[pivot]) = (own, solved);
    }
    result
}

impl System {
    pub(super) fn new(size: usize) -> Self {
        let rows = vec![BTreeMap::new(); size];
        Self { rows }
    }

    /// Adds `weight` times the outer product of a sparse column with itself.
    pub(super) fn add(&mut self, column: &[(usize, Vector)], weight: f64) {
        for &(row, left) in column {
            for &(other, right) in column {
                let block = self.rows[row].entry(other).or_default();
                for (sums, factor) in block.iter_mut().zip(left) {
                    subtract(sums, right.map(|entry| -entry * factor * weight));
                }
            }
        }
    }

    /// Eliminates the shortest row first, which keeps the others short. Each product of blocks
    /// is taken from `work`, and there is no answer if that runs out.
    pub(super) fn solve(mut self, mut sides: Vec<Vector>, work: &mut usize) -> Option<Vec<Vector>> {
        let mut left: Vec<usize> = (0..sides.len()).collect();
        let mut eliminated = Vec::with_capacity(sides.len());
        while let Some(at) = (0..left.len()).min_by_key(|&at| self.rows[left[at]].len()) {
            let pivot = left.swap_remove(at);
            let mut row = std::mem::take(&mut self.rows[pivot]);
            *work = work.checked_sub(row.len() * row.len())?;
            let inverse = inverse(row.remove(&pivot).unwrap_or_default());
            let columns: Vec<_> =
                (row.iter().map(|(&at, block)| (at, transposed(block)))).collect();
            for &(other, column) in &columns {
                let factor = column.map(|row| apply(&inverse, row));
                let passed_on = apply(&factor, sides[pivot]);
                subtract(&mut sides[other], passed_on);
                self.rows[other].remove(&pivot);
                for (at, column) in &columns {
                    let block = self.rows[other].entry(*at).or_default();
                    for (sums, factor) in block.iter_mut().zip(factor) {
                        subtract(sums, apply(column, factor));
                    }
                }
            }
            eliminated.push((pivot, inverse, row));
        }
        for (pivot, inverse, row) in eliminated.into_iter().rev() {
            let mut side = sides[pivot];
            for (other, block) in row {
                subtract(&mut side, apply(&block, sides[other]));
            }
            sides[pivot] = apply(&inverse, side);
        }
        Some(sides)
    }
}
