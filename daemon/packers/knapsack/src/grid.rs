//! The paper's model, after Beasley: an item's corner lies on a grid point, and no point is covered twice.

use common::request::Invalid;

use super::model::{Model, Piece, Shape, X, Y};
use super::points::Points;

const MAX_CELLS: usize = 1 << 20;
const MAX_VARIABLES: usize = 50_000_000;
/// The searches recurse once for each piece.
const MAX_PIECES: u64 = 600;

/// A cell reaches from its point to the next, so the last point of an axis has none.
pub(super) struct Grid {
    pub(super) points: [Points; 2],
    /// For each shape and axis, and each point where the shape fits, the first point that it does not cover.
    pub(super) ends: Vec<[Vec<u16>; 2]>,
}

/// One variable of the model: a shape over the cells from `low` up to `high`.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub(super) shape: usize,
    pub(super) low: [usize; 2],
    pub(super) high: [usize; 2],
}

impl Grid {
    /// Nothing if it is too large to search.
    pub(super) fn new(model: &Model, points: [Points; 2]) -> Option<Self> {
        let cells = points[X].len() * points[Y].len();
        if cells > MAX_CELLS
            || cells * model.shapes.len() > MAX_VARIABLES
            || model.most_pieces() > MAX_PIECES
        {
            return None;
        }
        let ends = |points: &Points, size: i32| {
            let far_edges = (0..points.len()).map(|index| points[index] + size);
            let inside = far_edges.take_while(|&edge| edge <= points.last());
            inside
                .map(|edge| points.floor(edge - 1) as u16 + 1)
                .collect()
        };
        let of_shape = |shape: &Shape| [X, Y].map(|axis| ends(&points[axis], shape.size[axis]));
        let ends = model.shapes.iter().map(of_shape).collect();
        Some(Self { points, ends })
    }

    /// The paper's grid: the reduced raster points; with support the discretisation points.
    pub(super) fn of_paper(model: &Model) -> Result<Self, Invalid> {
        let points = |axis| {
            Points::sums(model, axis).map(|sums| {
                if model.support > 0.0 {
                    sums
                } else {
                    sums.raster()
                }
            })
        };
        let grid = || Self::new(model, [points(X)?, points(Y)?]);
        let cause = format!(
            "the paper's model of this problem has too many grid points, or more than {MAX_PIECES} pieces"
        );
        grid().ok_or_else(|| Invalid::new("method", cause))
    }

    /// The piece of a shape whose corner lies on a point.
    #[inline]
    pub(super) fn piece(&self, model: &Model, shape: usize, low: [usize; 2]) -> Piece {
        model.piece(shape, [X, Y].map(|axis| self.points[axis][low[axis]]))
    }

    /// The number of cells along each axis.
    pub(super) fn cells(&self) -> [usize; 2] {
        [X, Y].map(|axis| self.points[axis].len() - 1)
    }

    pub(super) fn variables(&self) -> usize {
        let spots = |[along, up]: &[Vec<u16>; 2]| along.len() * up.len();
        self.ends.iter().map(spots).sum()
    }

    #[inline]
    pub(super) fn spot(&self, shape: usize, low: [usize; 2]) -> Option<Spot> {
        let [along, up] = &self.ends[shape];
        Some(Spot {
            shape,
            low,
            high: [(*along.get(low[X])?).into(), (*up.get(low[Y])?).into()],
        })
    }

    #[inline]
    pub(super) fn each_spot(&self, mut visit: impl FnMut(Spot)) {
        for (shape, [along, up]) in self.ends.iter().enumerate() {
            for (row, &top) in up.iter().enumerate() {
                for (column, &right) in along.iter().enumerate() {
                    visit(Spot {
                        shape,
                        low: [column, row],
                        high: [right.into(), top.into()],
                    });
                }
            }
        }
    }

    #[inline]
    pub(super) fn area(&self, low: [usize; 2], high: [usize; 2]) -> i64 {
        let side =
            |axis: usize| i64::from(self.points[axis][high[axis]] - self.points[axis][low[axis]]);
        side(X) * side(Y)
    }
}

/// A number for each cell, summed so that any block of cells is four look-ups.
#[derive(Clone)]
pub(super) struct Sums {
    stride: usize,
    below_left: Vec<f64>,
}

impl Sums {
    pub(super) fn new(grid: &Grid, mut cell: impl FnMut([usize; 2]) -> f64) -> Self {
        let [columns, rows] = grid.cells();
        let stride = columns + 1;
        let mut below_left = vec![0.0; stride * (rows + 1)];
        for row in 0..rows {
            let mut along = 0.0;
            for column in 0..columns {
                along += cell([column, row]);
                below_left[(row + 1) * stride + column + 1] =
                    below_left[row * stride + column + 1] + along;
            }
        }
        Self { stride, below_left }
    }

    /// The sum over the cells below and left of a point.
    #[inline]
    pub(super) fn up_to(&self, [column, row]: [usize; 2]) -> f64 {
        self.below_left[row * self.stride + column]
    }

    #[inline]
    pub(super) fn over(&self, low: [usize; 2], high: [usize; 2]) -> f64 {
        self.up_to(high) - self.up_to([low[X], high[Y]]) - self.up_to([high[X], low[Y]])
            + self.up_to(low)
    }
}
