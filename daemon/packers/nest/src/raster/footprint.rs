//! The cells that a part touches at one rotation, with the spacing added above and to the right.

use common::geometry::{Point, edges, minus};

use crate::model::Kind;
use crate::orientation::Orientation;

/// The share of a cell by which a part may reach into it for nothing, which absorbs rounding.
const GRAZE: f64 = 1e-7;

pub(crate) struct Footprint {
    pub(crate) orientation: Orientation,
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    /// The longest first, as those rule out the most.
    pub(crate) runs: Vec<Run>,
    /// The first cell of the first column.
    pub(crate) anchor_row: usize,
}

/// Cells above one another, within one machine word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) column: u16,
    pub(crate) row: u16,
    pub(crate) cells: u16,
}

impl Run {
    /// Its cells, from bit 0.
    pub(crate) fn bits(self) -> u64 {
        u64::MAX >> (64 - self.cells)
    }
}

impl Footprint {
    /// `most` is the columns and rows of a sheet.
    pub(super) fn new(
        kind: &Kind,
        orientation: Orientation,
        spacing: f64,
        cell: Point,
        most: [usize; 2],
    ) -> Self {
        let (bounds, turn) = (kind.hull.bounds(orientation), orientation.map());
        let in_cells = |point: Point| [point[0] / cell[0], point[1] / cell[1]];
        let (size, margin) = (in_cells(bounds.size()), in_cells([spacing; 2]));
        let cells = |axis: usize| {
            ((size[axis] + margin[axis] - GRAZE).ceil() as usize).clamp(1, most[axis])
        };
        let (columns, rows) = (cells(0), cells(1));
        let sides = kind.rings.iter().flat_map(|ring| edges(ring));
        let sides = sides.map(|edge| edge.map(|end| in_cells(minus(turn(end), bounds.low))));
        let mut runs = Vec::new();
        let covered = covered_spans(sides, columns, margin[0]);
        for (column, spans) in covered.into_iter().enumerate() {
            let mut covered = vec![false; rows];
            for [low, high] in spans {
                let end = ((high + margin[1] - GRAZE).ceil() as usize).min(rows);
                covered[((low + GRAZE) as usize).min(end)..end].fill(true);
            }
            let stretches = covered
                .chunks(64)
                .flat_map(|word| word.chunk_by(|a, b| a == b));
            let mut row = 0;
            for stretch in stretches {
                let cells = stretch.len() as u16;
                runs.extend(stretch[0].then_some(Run {
                    column: column as u16,
                    row,
                    cells,
                }));
                row += cells;
            }
        }
        if runs.is_empty() {
            // Far smaller than a cell, it has only grazed one.
            runs.extend((0..columns as u16).map(|column| Run {
                column,
                row: 0,
                cells: 1,
            }));
        }
        let anchor_row = runs[0].row.into();
        runs.sort_by_key(|run| std::cmp::Reverse(run.cells));
        Self {
            orientation,
            columns,
            rows,
            runs,
            anchor_row,
        }
    }
}

/// For each column, widened to the left by `margin`, intervals of y that cover the part within it.
///
/// A point of the part can move sideways to the column's middle, or else meets an edge on the way.
fn covered_spans(
    sides: impl Iterator<Item = [Point; 2]>,
    columns: usize,
    margin: f64,
) -> Vec<Vec<Point>> {
    let mut spans: Vec<Vec<Point>> = vec![Vec::new(); columns];
    let mut crossings: Vec<Vec<f64>> = vec![Vec::new(); columns];
    for [a, b] in sides {
        let [left, right] = if a[0] <= b[0] { [a, b] } else { [b, a] };
        let y_at = |x: f64| left[1] + (right[1] - left[1]) * (x - left[0]) / (right[0] - left[0]);
        for column in left[0] as usize..((right[0] + margin) as usize + 1).min(columns) {
            let (start, end) = (column as f64 - margin + GRAZE, column as f64 + 1.0 - GRAZE);
            if right[0] < start || left[0] > end {
                continue;
            }
            let first = if left[0] < start {
                y_at(start)
            } else {
                left[1]
            };
            let last = if right[0] > end { y_at(end) } else { right[1] };
            spans[column].push([first.min(last), first.max(last)]);
            let middle = column as f64 + 0.5;
            if left[0] <= middle && middle < right[0] {
                crossings[column].push(y_at(middle));
            }
        }
    }
    for (spans, mut crossings) in spans.iter_mut().zip(crossings) {
        crossings.sort_by(f64::total_cmp);
        spans.extend(crossings.as_chunks().0);
    }
    spans
}
