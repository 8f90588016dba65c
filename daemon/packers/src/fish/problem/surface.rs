//! The top of the closed layers, as a coarse map that is never lower than the real thing.

use serde::{Deserialize, Serialize};

use super::Container;
use super::outline::{Triangle, edges, extent};
use crate::plane::{Bounds, bend, plus};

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
    /// The highest point under `outline`.
    pub(super) fn under(&self, container: Container, outline: &Triangle) -> f64 {
        if self.0.is_empty() {
            return 0.0;
        }
        let heights = cells(container, outline).filter_map(|cell| self.0.get(cell));
        f64::from(heights.copied().max().unwrap_or(0))
    }

    /// Adds a layer: outlines with the heights of their upper faces, and salt over everything.
    pub(super) fn cover(
        &mut self,
        container: Container,
        tops: impl Iterator<Item = (Triangle, f64)>,
        salt: f64,
    ) {
        self.0.resize(CELLS * CELLS, 0);
        for height in &mut self.0 {
            *height = raised(f64::from(*height), salt) as u32;
        }
        for (outline, top) in tops {
            for cell in cells(container, &outline) {
                self.0[cell] = self.0[cell].max(raised(top, salt) as u32);
            }
        }
    }

    /// Each cell on the floor, with its height.
    pub(super) fn all(&self, container: Container) -> impl Iterator<Item = (Bounds, f64)> {
        let size = [container.length, container.width].map(|wall| wall / CELLS as f64);
        self.0.iter().enumerate().map(move |(cell, &height)| {
            let low = [
                (cell % CELLS) as f64 * size[0],
                (cell / CELLS) as f64 * size[1],
            ];
            let high = plus(low, size);
            (Bounds { low, high }, height.into())
        })
    }

    pub(super) fn highest(&self) -> f64 {
        f64::from(self.0.iter().copied().max().unwrap_or(0))
    }

    pub(super) fn mean(&self) -> f64 {
        self.0.iter().copied().map(f64::from).sum::<f64>() / self.0.len().max(1) as f64
    }
}

/// The cells that `outline` touches.
fn cells(container: Container, outline: &Triangle) -> impl Iterator<Item = usize> {
    let scale = [container.length, container.width].map(|wall| CELLS as f64 / wall);
    let outline = outline.map(|[x, y]| [x * scale[0], y * scale[1]]);
    let [columns, rows] = [0, 1].map(|axis| {
        let [first, last] = extent(&outline, axis).map(|end| (end as usize).min(CELLS - 1));
        first..last + 1
    });
    let touched = move |&(column, row): &(usize, usize)| {
        edges(&outline).into_iter().all(|[from, to]| {
            let innermost = [
                column + usize::from(to[1] < from[1]),
                row + usize::from(to[0] > from[0]),
            ];
            bend(from, to, innermost.map(|index| index as f64)) > 0.0
        })
    };
    rows.flat_map(move |row| columns.clone().map(move |column| (column, row)))
        .filter(touched)
        .map(|(column, row)| row * CELLS + column)
}
