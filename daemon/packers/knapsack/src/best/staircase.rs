//! An exact search without support, balance and load bearing.
//!
//! Any packing can be taken apart so that what is left is always a staircase against two walls, with
//! the next item in one of its corners (Martello, Pisinger and Vigo). A staircase's best value does
//! not depend on how it came about, and its steps round down to raster points, so many orders meet
//! in one state whose bound is remembered.

use common::search::{Meter, Random, Stop};

use crate::best_packing::BestPacking;
use crate::grid::Grid;
use crate::grid_search::GridPrices;
use crate::model::{Model, NONE, Piece, X, Y, whole_bound};
use crate::strips::Strips;

const FIRST_MEMORY: usize = 1 << 12;
/// 24 bytes each.
const MOST_MEMORY: usize = 1 << 23;

/// An outer corner, as points. Along a staircase x rises and y falls.
type Corner = [usize; 2];

/// Two independent hashes of a state: a mix-up is less likely than a fault of the machine.
type Key = [u64; 2];

#[derive(Clone, Copy)]
struct Move {
    corner: usize,
    shape: usize,
    /// The most that the shape and the staircase it leaves are worth.
    bound: i64,
}

pub(super) struct StaircaseSearch<'a> {
    model: &'a Model,
    grid: &'a Grid,
    strips: Strips,
    /// For each column of the grid, the lowest corner there that holds any shape.
    least_row: Vec<usize>,
    memory: Vec<(Key, i64)>,
    remembered: usize,
    pieces: Vec<Piece>,
    used: Vec<u32>,
    /// Whether any count can bind.
    counted: bool,
    target: i64,
}

/// What changes with every piece.
#[derive(Clone, Copy)]
struct Partial {
    value: i64,
    /// The price of the scarce copies that are left.
    copies_price: f64,
    counts_key: Key,
}

fn mixed(key: Key, label: usize) -> Key {
    [0, 1].map(|half| key[half].wrapping_add(Random::new((2 * label + half) as u64).bits()))
}

impl<'a> StaircaseSearch<'a> {
    pub(super) fn new(model: &'a Model, grid: &'a Grid, strips: Strips) -> Self {
        let [along, up] = &grid.points;
        let least_row = |column| {
            let fitting = (model.shapes.iter()).filter(|shape| shape.size[X] <= along[column]);
            let rows = fitting.map(|shape| up.floor(shape.size[Y] - 1) + 1);
            rows.min().unwrap_or(usize::MAX)
        };
        Self {
            model,
            grid,
            strips,
            least_row: (0..along.len()).map(least_row).collect(),
            memory: vec![Default::default(); FIRST_MEMORY],
            remembered: 0,
            pieces: Vec::new(),
            used: Vec::new(),
            counted: (model.stocks.iter()).any(|stock| stock.scarce || stock.least > 0),
            target: 0,
        }
    }

    /// The staircase enumeration of Martello, Pisinger and Vigo.
    /// Finds the best packing that is worth more than `target`, and returns a bound.
    pub(super) fn above(
        &mut self,
        target: i64,
        prices: &GridPrices,
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<i64, Stop> {
        (self.pieces, self.used, self.target) =
            (Vec::new(), vec![0; self.model.stocks.len()], target);
        let whole = self.grid.cells();
        let start = Partial {
            value: 0,
            copies_price: prices.total - prices.cells.up_to(whole),
            counts_key: [1, 1],
        };
        self.explore(&[whole], start, prices, best, meter)
    }

    /// Returns a bound on what the staircase adds, which with the value so far is at most the target.
    fn explore(
        &mut self,
        stairs: &[Corner],
        partial: Partial,
        prices: &GridPrices,
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<i64, Stop> {
        let complete = !self.counted || self.model.owed_area(&self.used) == 0;
        if complete {
            best.take(&self.pieces, partial.value);
            self.target = self.target.max(partial.value);
        }
        let key = stairs.iter().fold(partial.counts_key, |key, corner| {
            mixed(key, 2 * (corner[X] << 16 | corner[Y]))
        });
        let mut known = self.recall(key).unwrap_or(i64::MAX);
        meter.spend(25 + if self.counted { 2 * self.used.len() } else { 0 })?;
        if self.counted {
            known = known.min(self.model.area_bound(&self.used, self.area(stairs)));
        }
        if known <= self.target - partial.value {
            return Ok(known);
        }

        meter.spend(stairs.len() * self.model.shapes.len() * (2 + stairs.len()))?;
        let mut bound = if complete { 0 } else { NONE };
        let mut moves = Vec::new();
        let mut rest = Vec::with_capacity(stairs.len() + 1);
        for corner in 0..stairs.len() {
            for (index, shape) in self.model.shapes.iter().enumerate() {
                let is_spent = self.used[shape.item] >= self.model.stocks[shape.item].most;
                if is_spent || self.cut(stairs, corner, index, &mut rest).is_none() {
                    continue;
                }
                let copies_price = partial.copies_price - prices.items[shape.item];
                let most = shape.value + self.bound(&rest, prices, copies_price);
                if most > self.target - partial.value {
                    moves.push(Move {
                        corner,
                        shape: index,
                        bound: most,
                    });
                } else {
                    bound = bound.max(most);
                }
            }
        }
        moves.sort_by_key(|next| -next.bound);
        for next in moves {
            if next.bound <= self.target - partial.value {
                bound = bound.max(next.bound);
                break;
            }
            let Some(low) = self.cut(stairs, next.corner, next.shape, &mut rest) else {
                continue;
            };
            let shape = self.model.shapes[next.shape];
            let after = self.after(partial, next.shape, prices);
            self.pieces
                .push(self.grid.piece(self.model, next.shape, low));
            self.used[shape.item] += 1;
            let reached = shape.value + self.explore(&rest, after, prices, best, meter)?;
            bound = bound.max(next.bound.min(reached));
            self.used[shape.item] -= 1;
            self.pieces.pop();
        }
        self.remember(key, bound);
        Ok(bound)
    }

    fn after(&self, partial: Partial, shape: usize, prices: &GridPrices) -> Partial {
        let shape = &self.model.shapes[shape];
        let stock = self.model.stocks[shape.item];
        let matters = stock.scarce || self.used[shape.item] < stock.least;
        Partial {
            value: partial.value + shape.value,
            copies_price: partial.copies_price - prices.items[shape.item],
            counts_key: if matters {
                mixed(partial.counts_key, 2 * shape.item + 1)
            } else {
                partial.counts_key
            },
        }
    }

    /// Puts a shape into a corner. Gives its own corner, and in `rest` what is neither above nor right of that.
    #[inline]
    fn cut(
        &self,
        stairs: &[Corner],
        corner: usize,
        shape: usize,
        rest: &mut Vec<Corner>,
    ) -> Option<Corner> {
        let size = self.model.shapes[shape].size;
        let low = [
            self.grid.points[X].less(stairs[corner][X], size[X])?,
            self.grid.points[Y].less(stairs[corner][Y], size[Y])?,
        ];
        let (before, after) = (stairs[..corner].iter(), stairs[corner + 1..].iter());
        let first = before.take_while(|other| other[X] <= low[X]).count();
        let last = corner + after.take_while(|other| other[Y] > low[Y]).count();
        let (left, below) = ([low[X], stairs[first][Y]], [stairs[last][X], low[Y]]);
        let holds_a_shape = |corner: Corner| corner[Y] >= self.least_row[corner[X]];
        rest.clear();
        rest.extend_from_slice(&stairs[..first]);
        if holds_a_shape(left) && rest.last().is_none_or(|before| before[X] < left[X]) {
            rest.push(left);
        }
        if holds_a_shape(below) && stairs.get(last + 1).is_none_or(|after| after[Y] < below[Y]) {
            rest.push(below);
        }
        rest.extend_from_slice(&stairs[last + 1..]);
        Some(low)
    }

    /// The least of three bounds: by level strips, by upright strips, and by prices.
    #[inline]
    fn bound(&self, stairs: &[Corner], prices: &GridPrices, copies_price: f64) -> i64 {
        let [along, up] = &self.grid.points;
        let (mut level, mut upright, mut priced, mut left) =
            (0.0, 0.0, copies_price + prices.total * 1e-11, 0);
        for (index, &[column, row]) in stairs.iter().enumerate() {
            let lower = stairs.get(index + 1).map_or(0, |next| next[Y]);
            level += self.strips.worth[X][column] * f64::from(up[row] - up[lower]);
            upright += self.strips.worth[Y][row] * f64::from(along[column] - along[left]);
            priced += prices.cells.up_to([column, row]) - prices.cells.up_to([left, row]);
            left = column;
        }
        whole_bound(level.min(upright).min(priced))
    }

    fn area(&self, stairs: &[Corner]) -> i64 {
        let lefts = std::iter::once(0).chain(stairs.iter().map(|corner| corner[X]));
        lefts
            .zip(stairs)
            .map(|(left, &corner)| self.grid.area([left, 0], corner))
            .sum()
    }

    fn slot(&self, key: Key) -> usize {
        key[0] as usize & (self.memory.len() - 1)
    }

    fn recall(&self, key: Key) -> Option<i64> {
        let (known, bound) = self.memory[self.slot(key)];
        (known == key).then_some(bound)
    }

    /// A newer state takes an older one's slot, which only costs work.
    fn remember(&mut self, key: Key, bound: i64) {
        self.remembered += 1;
        if 2 * self.remembered > self.memory.len() && self.memory.len() < MOST_MEMORY {
            // Each entry is then in both slots that its key can have, and the wrong one is harmless.
            self.memory.extend_from_within(..);
        }
        let slot = self.slot(key);
        self.memory[slot] = (key, bound);
    }
}
