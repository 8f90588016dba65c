//! The front as one machine word a column, against which eight figures are tried at once.
//!
//! A word's rows wrap around, and those past the width are taken. So turning the words until the gap
//! is at bit 0 lines the board up with every figure, and the edges need no test of their own.

use std::hash::{Hash, Hasher};

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, u64x8};

use super::front::{Figure, Move, Room, Surface};
use super::roughness::{AFTER, BEFORE, LANES, Weights, expected_waste};
use crate::nest::raster::{Footprint, Raster};
use crate::nest::tuning::*;

const MAX_ROWS: usize = 63;
const MAX_COLUMNS: usize = 63;
const MAX_WORDS: usize = BEFORE + MAX_COLUMNS + 1 + AFTER;

pub(super) struct Bitboard {
    level: Level,
    walls: u64,
    /// The columns that a front holds.
    window: usize,
    stencils: Vec<Stencil>,
    blocks: Vec<Block>,
    weights: Weights,
}

/// A figure's columns with its first cell at bit 0, padded for [`expected_waste`].
struct Stencil {
    words: Vec<u64>,
    kind: usize,
    anchor_row: u32,
    columns: usize,
}

/// Figures of about the same length, side by side in the lanes.
struct Block {
    figures: Vec<usize>,
    columns: Vec<[u64; LANES]>,
}

/// Every cell before the first open one, in column-major order, is a figure's or waste.
#[derive(Clone)]
pub(super) struct Front {
    first_column: usize,
    taken: Box<[u64]>,
    waste: u32,
}

impl Hash for Front {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.first_column as u64).hash(state);
        u64::hash_slice(&self.taken, state);
    }
}

impl Bitboard {
    pub(super) fn new(raster: &Raster) -> Option<(Vec<Figure>, Self)> {
        let longest = raster
            .footprints
            .iter()
            .flatten()
            .map(|footprint| footprint.columns)
            .max()?;
        if !raster.is_exact || raster.rows > MAX_ROWS || longest > MAX_COLUMNS {
            return None;
        }
        let (level, weights, window) = (
            Level::new(),
            Weights::new(),
            (longest + 1).next_multiple_of(LANES),
        );
        let (mut figures, mut stencils) = (Vec::new(), Vec::new());
        for (kind, footprints) in raster.footprints.iter().enumerate() {
            for footprint in footprints {
                let stencil = Stencil::new(kind, footprint, window);
                let cells: f32 = footprint.runs.iter().map(|run| f32::from(run.cells)).sum();
                let own = dispatch!(level, simd => expected_waste(simd, &stencil.words, &stencil.words, &weights));
                let price = B_OWN * own
                    + B_AREA * cells
                    + B_BOX * ((footprint.columns * footprint.rows) as f32 - cells);
                figures.push(Figure {
                    kind,
                    degrees: footprint.degrees,
                    cells: cells.into(),
                    price,
                });
                stencils.push(stencil);
            }
        }
        let mut order: Vec<usize> = (0..stencils.len()).collect();
        order.sort_by_key(|&figure| std::cmp::Reverse(stencils[figure].columns));
        let block = |figures: &[usize]| {
            let word = |column: usize, lane| {
                figures.get(lane).map_or(u64::MAX, |&figure: &usize| {
                    stencils[figure].words[BEFORE + column]
                })
            };
            let columns = (0..stencils[figures[0]].columns)
                .map(|column| std::array::from_fn(|lane| word(column, lane)));
            Block {
                figures: figures.to_vec(),
                columns: columns.collect(),
            }
        };
        let blocks = order.chunks(LANES).map(block).collect();
        Some((
            figures,
            Self {
                level,
                walls: u64::MAX << raster.rows,
                window,
                stencils,
                blocks,
                weights,
            },
        ))
    }

    /// Drops the full columns.
    fn advance(&self, front: &mut Front, room: &Room) {
        while front.taken[0] == u64::MAX && front.first_column < room.columns {
            front.taken.copy_within(1.., 0);
            front.taken[self.window - 1] = self.walls;
            front.first_column += 1;
        }
    }

    /// Offers the figures whose first cell can lie on the first open cell. Returns how many.
    #[inline(always)]
    fn fill_gap<S: Simd>(
        &self,
        simd: S,
        front: &Front,
        left: &[u16],
        room: &Room,
        offer: &mut dyn FnMut(Move, f32),
    ) -> usize {
        let row = front.taken[0].trailing_ones();
        let mut words = [u64::MAX; MAX_WORDS];
        let words = &mut words[..BEFORE + self.window + AFTER];
        let on_sheet = room.end_after(front.first_column) - front.first_column;
        for (column, word) in words[BEFORE..].iter_mut().enumerate().take(on_sheet) {
            *word = front
                .taken
                .get(column)
                .unwrap_or(&self.walls)
                .rotate_right(row);
        }
        let mut offered = 0;
        for block in &self.blocks {
            let mut clashes = u64x8::splat(simd, 0);
            for (column, &taken) in block.columns.iter().zip(&words[BEFORE..]) {
                clashes |= u64x8::load_array_ref(simd, column) & taken;
            }
            let mut fitting = clashes.simd_eq(0).to_bitmask();
            while fitting != 0 {
                let figure = block.figures[fitting.trailing_zeros() as usize];
                fitting &= fitting - 1;
                let stencil = &self.stencils[figure];
                if left[stencil.kind] > 0 {
                    let chosen = Move {
                        figure: figure as u32,
                        row: row - stencil.anchor_row,
                        column: front.first_column,
                    };
                    offer(
                        chosen,
                        front.waste as f32
                            + expected_waste(simd, words, &stencil.words, &self.weights),
                    );
                    offered += 1;
                }
            }
        }
        offered
    }
}

impl Stencil {
    fn new(kind: usize, footprint: &Footprint, window: usize) -> Self {
        let (mut words, anchor_row) = (
            vec![0; BEFORE + window + AFTER],
            footprint.anchor_row as u32,
        );
        for run in &footprint.runs {
            words[BEFORE + usize::from(run.column)] |=
                (run.bits() << run.row).rotate_right(anchor_row);
        }
        Self {
            words,
            kind,
            anchor_row,
            columns: footprint.columns,
        }
    }
}

impl Surface for Bitboard {
    type Front = Front;

    fn empty(&self, _: &Room) -> Front {
        Front {
            first_column: 0,
            taken: vec![self.walls; self.window].into(),
            waste: 0,
        }
    }

    fn front_size(&self) -> usize {
        8 * self.window
    }

    /// A few cells after the first that takes a figure are tried too, as if that were waste.
    fn moves(
        &self,
        front: &mut Front,
        left: &[u16],
        room: &Room,
        mut offer: impl FnMut(Move, f32),
    ) -> usize {
        let (mut trial, mut work, mut gaps) = (front.clone(), 50, 0);
        while gaps < B_SKIP
            && trial.first_column < room.columns
            && f64::from(trial.waste) <= room.spare_cells
        {
            let offered =
                dispatch!(self.level, simd => self.fill_gap(simd, &trial, left, room, &mut offer));
            gaps += usize::from(gaps > 0 || offered > 0);
            work += 40 + 6 * self.blocks.len() + offered * (6 + self.window);
            trial.taken[0] |= trial.taken[0] + 1;
            trial.waste += 1;
            self.advance(&mut trial, room);
        }
        work
    }

    fn apply(&self, front: &Front, chosen: Move, room: &Room) -> Front {
        let (mut front, stencil) = (front.clone(), &self.stencils[chosen.figure as usize]);
        let row = chosen.row + stencil.anchor_row;
        while front.first_column < chosen.column {
            front.waste += front.taken[0].count_zeros();
            front.taken[0] = u64::MAX;
            self.advance(&mut front, room);
        }
        let skipped = !front.taken[0] & !(u64::MAX << row);
        front.waste += skipped.count_ones();
        front.taken[0] |= skipped;
        for (taken, word) in front.taken.iter_mut().zip(&stencil.words[BEFORE..]) {
            *taken |= word.rotate_left(row);
        }
        self.advance(&mut front, room);
        front
    }
}
