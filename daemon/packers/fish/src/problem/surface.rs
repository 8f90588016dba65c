//! The top of the closed layers, as a coarse map that is never lower than the real thing.

use common::geometry::{Bounds, Point, Ring, bend, edges, encloses, minus, plus};
use serde::{Deserialize, Serialize};

/// Cells along each wall. Stored maps depend on it, so it never changes.
const CELLS: usize = 16;

/// Whole millimetres for each cell, row by row from the origin; none while the floor is bare.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(super) struct Surface(Vec<u32>);

/// The height recorded for `thickness` laid on `base`.
pub(super) fn raised(base: f64, thickness: f64) -> f64 {
    (base + thickness).ceil()
}

impl Surface {
    pub(super) fn flat(level: f64) -> Self {
        Self(vec![raised(level, 0.0) as u32; CELLS * CELLS])
    }

    /// The highest point under `outline`.
    pub(super) fn under(&self, map: Bounds, outline: &[Point]) -> f64 {
        if self.0.iter().all(|height| *height == self.0[0]) {
            return self.highest();
        }
        let heights = cells(map, outline)
            .into_iter()
            .filter_map(|cell| self.0.get(cell));
        f64::from(heights.copied().max().unwrap_or(0))
    }

    /// Adds a layer: outlines with the heights of their upper faces, and salt over everything.
    pub(super) fn cover(&mut self, map: Bounds, tops: &[(Ring, f64)], salt: f64) {
        self.0.resize(CELLS * CELLS, 0);
        for height in &mut self.0 {
            *height = raised(f64::from(*height), salt) as u32;
        }
        for (outline, top) in tops {
            for cell in cells(map, outline) {
                self.0[cell] = self.0[cell].max(raised(*top, salt) as u32);
            }
        }
    }

    /// Raises every cell to the lowest of those that `counts`.
    pub(super) fn raise_to_lowest(&mut self, map: Bounds, counts: impl Fn(Bounds) -> bool) {
        let counted = self.all(map).filter(|&(cell, _)| counts(cell));
        let lowest = counted.map(|(_, height)| height as u32).min().unwrap_or(0);
        self.0
            .iter_mut()
            .for_each(|height| *height = lowest.max(*height));
    }

    /// Each cell on the floor, with its height.
    pub(super) fn all(&self, map: Bounds) -> impl Iterator<Item = (Bounds, f64)> {
        let size = map.size().map(|wall| wall / CELLS as f64);
        self.0.iter().enumerate().map(move |(cell, &height)| {
            let low = [
                (cell % CELLS) as f64 * size[0],
                (cell / CELLS) as f64 * size[1],
            ];
            let low = plus(low, map.low);
            let high = plus(low, size);
            (Bounds { low, high }, height.into())
        })
    }

    pub(super) fn highest(&self) -> f64 {
        f64::from(self.0.iter().copied().max().unwrap_or(0))
    }

    pub(super) fn lowest(&self) -> f64 {
        f64::from(self.0.iter().copied().min().unwrap_or(0))
    }

    pub(super) fn mean(&self) -> f64 {
        self.0.iter().copied().map(f64::from).sum::<f64>() / self.0.len().max(1) as f64
    }
}

/// The cells that `outline` touches.
fn cells(map: Bounds, outline: &[Point]) -> Vec<usize> {
    let scale = map.size().map(|wall| CELLS as f64 / wall);
    let scaled = outline
        .iter()
        .map(|&point| minus(point, map.low))
        .map(|[x, y]| [x * scale[0], y * scale[1]]);
    let outline: Ring = scaled.collect();
    let Bounds { low, high } = Bounds::of(&outline);
    let [columns, rows] = [0, 1]
        .map(|axis| (low[axis] as usize).min(CELLS - 1)..(high[axis] as usize).min(CELLS - 1) + 1);
    let touched = |&(column, row): &(usize, usize)| {
        // Of the cell's corners, the one furthest to the left of an edge.
        let reaches_left = |[from, to]: [Point; 2]| {
            let innermost = [
                column + usize::from(to[1] < from[1]),
                row + usize::from(to[0] > from[0]),
            ];
            bend(from, to, innermost.map(|index| index as f64)) > 0.0
        };
        if outline.len() == 3 {
            return edges(&outline).all(reaches_left);
        }
        let corner = [column as f64, row as f64];
        let cell = Bounds {
            low: corner,
            high: plus(corner, [1.0; 2]),
        };
        let crosses = |[from, to]: [Point; 2]| {
            Bounds::around([from, to]).is_near(&cell, 0.0)
                && reaches_left([from, to])
                && reaches_left([to, from])
        };
        encloses(&outline, cell.centre()) || edges(&outline).any(crosses)
    };
    let all = rows.flat_map(|row| columns.clone().map(move |column| (column, row)));
    all.filter(touched)
        .map(|(column, row)| row * CELLS + column)
        .collect()
}
