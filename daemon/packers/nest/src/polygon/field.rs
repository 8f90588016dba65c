//! A coarse picture of a window of the layout, in which every place for a part is rated at once.

use common::geometry::{Bounds, Point, minus, plus, times};
use common::search::Random;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::layout::Layout;
use super::obstacles::LANES;
use super::shape::{Shape, single};
use crate::tuning::WINDOW;
use crate::tuning::work;

/// A tile of this many rows, and as many columns as lanes, proposes one place.
const TILE_ROWS: usize = 8;
/// Greater weights would drown the others in rounding.
const MAX_WEIGHT: f32 = 1e3;

pub(super) struct Proposal {
    pub(super) cost: f32,
    pub(super) shape: usize,
    pub(super) at: Point,
}

#[derive(Default)]
pub(super) struct Field {
    origin: Point,
    cell: f64,
    columns: usize,
    rows: usize,
    /// Row by row, the weighted area that is covered in a column below that row.
    below: Vec<f32>,
    /// Where the rated part's lower and upper edges cross the middles of columns, as offsets in `below`.
    crossings: [Vec<usize>; 2],
    penalties: Vec<f32>,
    near: Vec<usize>,
    pub(super) work: usize,
}

impl Field {
    /// Pictures all but item `index` in a random window, with cells that suit that item.
    pub(super) fn paint(
        &mut self,
        layout: &Layout,
        index: usize,
        weights: &[f32],
        random: &mut Random,
    ) {
        let item = &layout.items[index];
        self.cell = layout.parts.kinds[item.shape.kind].cell;
        let border = self.cell + layout.parts.gap / 2.0;
        let room = [layout.room.end(), layout.room.width].map(|side| side + 2.0 * border);
        let cells = room.map(|side| ((side / self.cell) as usize + 2).min(WINDOW));
        let size = cells.map(|cells| cells as f64 * self.cell);
        self.origin = [0, 1].map(|axis| {
            // Drawn past the ends and then pulled in, so that the ends are seen as often as the middle.
            let start = random.unit() * room[axis] - size[axis] / 2.0;
            start.min(room[axis] - size[axis] + self.cell).max(0.0)
                - border
                - random.unit() * self.cell
        });
        [self.columns, self.rows] = cells;
        self.below.clear();
        self.below
            .resize(self.columns * (self.rows + 3) + 4 * LANES, 0.0);
        let window = Bounds {
            low: self.origin,
            high: plus(self.origin, size),
        };
        let (columns, top, per_length) = (self.columns, self.rows as f32, (1.0 / self.cell) as f32);
        self.work += layout.near(index, &window, &mut self.near);
        for &other in &self.near {
            let fixed = &layout.items[other];
            let weight = weights[other].min(MAX_WEIGHT);
            let centre = single(times(minus(fixed.at, self.origin), 1.0 / self.cell));
            let cover = |column: usize, y: f32, is_lower| {
                let y = y.clamp(0.0, top);
                let (row, weight) = (y as i32, if is_lower { weight } else { -weight });
                let at = (row as usize + 1) * columns + column;
                let spill = weight * (y - row as f32);
                self.below[at] += weight - spill;
                self.below[at + columns] += spill;
            };
            self.work += cross_columns(&fixed.shape, centre, per_length, columns, cover);
        }
        // Summed once, the edges give each cell's cover; summed twice, the cover below it.
        self.penalties.clear();
        self.penalties.resize(columns, 0.0);
        for row in 1..=self.rows {
            let (done, rest) = self.below.split_at_mut(row * columns);
            let cells = rest.iter_mut().zip(&mut self.penalties);
            for ((cell, cover), under) in cells.zip(&done[(row - 1) * columns..]) {
                *cover += *cell;
                *cell = under + *cover;
            }
        }
        self.work += self.below.len() / work::CELLS_A_STEP;
    }

    /// Adds each tile's best place for `shape`, which the proposals call `number`.
    pub(super) fn propose(
        &mut self,
        layout: &Layout,
        shape: &Shape,
        number: usize,
        proposals: &mut Vec<Proposal>,
    ) {
        let bounds = shape.bounds.grown(layout.parts.gap / 2.0);
        let [wide, high] = bounds.size().map(|side| (side / self.cell + 0.5) as usize);
        if wide > self.columns || high > self.rows {
            return;
        }
        let (columns, centre) = (self.columns, times(bounds.low, -1.0 / self.cell));
        self.crossings.iter_mut().for_each(Vec::clear);
        let note = |column: usize, y: f32, is_lower: bool| {
            let row = ((y + 0.5) as usize).min(high);
            self.crossings[usize::from(is_lower)].push(row * columns + column);
        };
        self.work += cross_columns(shape, single(centre), (1.0 / self.cell) as f32, wide, note);
        let (first, cell) = (minus(self.origin, bounds.low), self.cell);
        let place =
            |column: usize, row: usize| plus(first, [column as f64 * cell, row as f64 * cell]);
        // A place up to half a cell over the edge of the material stands for the one on the edge.
        let is_within = |value: f64, low: f64, high: f64| {
            low - cell / 2.0 <= value && value <= high + cell / 2.0
        };
        self.penalties.clear();
        self.penalties.extend((0..=columns - wide).map(|column| {
            let x = place(column, 0)[0];
            let range = layout.room.range(&shape.bounds, x);
            let is_inside = range.is_some_and(|range| is_within(x, range.low[0], range.high[0]));
            if is_inside { 0.0 } else { f32::INFINITY }
        }));
        self.penalties
            .resize(self.penalties.len().next_multiple_of(LANES), f32::INFINITY);
        let bottom = -shape.bounds.low[1];
        let top = layout.room.width - shape.bounds.high[1];
        let is_on_material = |&row: &usize| is_within(place(0, row)[1], bottom, top);
        let mut rows = (0..=self.rows - high).filter(is_on_material);
        let Some(first_row) = rows.next() else { return };
        let last_row = rows.next_back().unwrap_or(first_row);
        for row in (first_row..=last_row).step_by(TILE_ROWS) {
            // The last tile overlaps the one before, so that all are whole where they can be.
            let row = row
                .min((last_row + 1).saturating_sub(TILE_ROWS))
                .max(first_row);
            for column in (0..self.penalties.len()).step_by(LANES) {
                let (cost, lane, above) = self.least_in_tile(column, row, last_row - row);
                if cost.is_finite() {
                    proposals.push(Proposal {
                        cost,
                        shape: number,
                        at: place(column + lane, row + above),
                    });
                }
                self.work += work::PLACES + work::CROSSING * self.crossings[0].len();
            }
        }
        self.work += work::COLUMN * columns;
    }

    /// The least covered area in a tile, with its column and row in that tile.
    fn least_in_tile(&self, column: usize, row: usize, last: usize) -> (f32, usize, usize) {
        let starts: [usize; TILE_ROWS] =
            std::array::from_fn(|above| (row + above.min(last)) * self.columns + column);
        dispatch!(Level::new(), simd => {
            let mut costs = [f32x16::from_slice(simd, &self.penalties[column..][..LANES]); TILE_ROWS];
            for (upper, lower) in self.crossings[0].iter().zip(&self.crossings[1]) {
                for above in 0..TILE_ROWS {
                    let upper = f32x16::from_slice(simd, &self.below[starts[above] + upper..][..LANES]);
                    costs[above] += upper - f32x16::from_slice(simd, &self.below[starts[above] + lower..][..LANES]);
                }
            }
            let mut least = costs[0];
            for cost in costs {
                least = least.min(cost);
            }
            let cost = least.reduce_min();
            let lane = least.simd_eq(cost).to_bitmask().trailing_zeros() as usize % LANES;
            let above = costs.iter().position(|costs| costs[lane] == cost);
            (cost + 0.0, lane, above.unwrap_or_default())
        })
    }
}

/// Calls `visit` wherever an edge crosses the middle of a column, with the column, the height in
/// cells and whether the part lies above. Returns the work done.
fn cross_columns(
    shape: &Shape,
    centre: [f32; 2],
    per_length: f32,
    columns: usize,
    mut visit: impl FnMut(usize, f32, bool),
) -> usize {
    let mut work = 0;
    for edge in &shape.silhouette {
        let [a, b] = edge.map(|[x, y]| [x * per_length + centre[0], y * per_length + centre[1]]);
        let [from, to] = [a, b].map(|end| ((end[0] + 0.5) as i32).clamp(0, columns as i32));
        let slope = (b[1] - a[1]) / (b[0] - a[0]);
        for column in from.min(to)..from.max(to) {
            let y = a[1] + (column as f32 + 0.5 - a[0]) * slope;
            visit(column as usize, y, from < to);
        }
        work += work::EDGE + work::EDGE_COLUMN * from.abs_diff(to) as usize;
    }
    work
}
