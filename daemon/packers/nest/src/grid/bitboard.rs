//! Tries eight figures at once against the filled cells, one machine word a column.
//!
//! The words are turned until the gap is at bit 0, where every figure has its first cell. The rows
//! beyond the edges are filled, so the edges need no test of their own.

use common::search::sort;
use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd, dispatch, u64x8};

use super::cells::{Cells, words_a_column};
use super::front::{Figure, GridRoom, Move, Offer, Surface};
use super::roughness::{BEFORE, LANES, expected_waste};
use crate::raster::{Footprint, Raster};
use crate::tuning::{GAPS_TRIED, LATE_FIGURE, PRICE_OF_BORDER, PRICE_OF_BOX};

/// The longest figure.
const MAX_COLUMNS: usize = 63;
const MAX_ROWS: usize = 1023;
/// Where a column takes several words, a view must hold a figure and the rows that rate it.
const MAX_ROWS_FROM_ANCHOR: usize = 29;
/// Then this many rows of each view are rated, away from where its ends meet.
const RATED_ROWS: u32 = 56;
const RATED: u64 = (u64::MAX >> (64 - RATED_ROWS)).rotate_right(RATED_ROWS / 2);

pub(super) struct Bitboard {
    level: Level,
    rows: u32,
    /// The columns that are rated.
    window: usize,
    stencils: Vec<Stencil>,
    blocks: Vec<Block>,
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

impl Bitboard {
    pub(super) fn new(raster: &Raster) -> Option<(Vec<Figure>, Self)> {
        let footprints = || raster.footprints.iter().flatten();
        let longest = footprints().map(|footprint| footprint.columns).max()?;
        let is_in_view = |footprint: &Footprint| {
            let below = footprint.anchor_row;
            below.max(footprint.rows - below) <= MAX_ROWS_FROM_ANCHOR
        };
        let are_in_view =
            raster.rows < 64 || (raster.rows <= MAX_ROWS && footprints().all(is_in_view));
        if !raster.is_exact || longest > MAX_COLUMNS || !are_in_view {
            return None;
        }
        let (level, window) = (Level::new(), (longest + 1).next_multiple_of(LANES));
        let (mut figures, mut stencils) = (Vec::new(), Vec::new());
        for (kind, footprints) in raster.footprints.iter().enumerate() {
            for footprint in footprints {
                let stencil = Stencil::new(kind, footprint, window);
                let cells: f32 = footprint.runs.iter().map(|run| f32::from(run.cells)).sum();
                let own = dispatch!(level, simd => expected_waste(simd, &stencil.words, &stencil.words, u64::MAX));
                let price = PRICE_OF_BORDER * own
                    + PRICE_OF_BOX * (footprint.columns * footprint.rows) as f32;
                figures.push(Figure {
                    kind,
                    orientation: footprint.orientation,
                    cells: cells.into(),
                    price,
                });
                stencils.push(stencil);
            }
        }
        let mut order: Vec<usize> = (0..stencils.len()).collect();
        sort::falling(&mut order, |&figure| stencils[figure].columns);
        let block = |figures| Block::new(figures, &stencils);
        let bitboard = Self {
            level,
            rows: raster.rows as u32,
            window,
            blocks: order.chunks(LANES).map(block).collect(),
            stencils,
        };
        Some((figures, bitboard))
    }

    /// Offers the figures whose first cell can lie on the first open cell. Returns how many.
    #[inline(always)]
    fn fill_gap<S: Simd>(
        &self,
        simd: S,
        cells: &Cells,
        left: &[u16],
        room: &GridRoom,
        offer: Offer,
    ) -> usize {
        let mut words = [u64::MAX; BEFORE + MAX_COLUMNS + 1];
        let words = &mut words[..BEFORE + self.window];
        let on_sheet = (room.end_after(cells.first_column) - cells.first_column).min(self.window);
        let (row, mut elsewhere, mut offered) = (cells.gap(), cells.waste as f32, 0);
        if self.rows >= 64 {
            for band in (0..=self.rows).step_by(RATED_ROWS as usize) {
                cells.view(band + RATED_ROWS / 2, &mut words[BEFORE..][..on_sheet]);
                elsewhere += expected_waste(simd, words, words, RATED);
            }
        }
        cells.view(row, &mut words[BEFORE..][..on_sheet]);
        if self.rows >= 64 {
            elsewhere -= expected_waste(simd, words, words, u64::MAX);
        }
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
                        column: cells.first_column,
                    };
                    let waste = expected_waste(simd, words, &stencil.words, u64::MAX);
                    offer(chosen, elsewhere + waste);
                    offered += 1;
                }
            }
        }
        offered
    }
}

impl Stencil {
    fn new(kind: usize, footprint: &Footprint, window: usize) -> Self {
        let (mut words, anchor_row) = (vec![0; BEFORE + window], footprint.anchor_row as u32);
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

impl Block {
    /// The first figure must be the longest. Spare lanes clash with everything.
    fn new(figures: &[usize], stencils: &[Stencil]) -> Self {
        let word = |column: usize, lane: usize| {
            figures
                .get(lane)
                .map_or(u64::MAX, |&figure| stencils[figure].words[BEFORE + column])
        };
        let columns = (0..stencils[figures[0]].columns)
            .map(|column| std::array::from_fn(|lane| word(column, lane)));
        Self {
            figures: figures.to_vec(),
            columns: columns.collect(),
        }
    }
}

impl Surface for Bitboard {
    type Front = Cells;
    const LATE: f32 = LATE_FIGURE;

    fn empty(&self, _: &GridRoom) -> Cells {
        Cells::new(self.rows, self.window)
    }

    fn front_size(&self) -> usize {
        8 * self.window * words_a_column(self.rows)
    }

    /// A few cells after the first that takes a figure are tried too, as if that were waste.
    fn moves(&self, cells: &mut Cells, left: &[u16], room: &GridRoom, offer: Offer) -> usize {
        let (mut trial, mut work, mut gaps) = (cells.clone(), 50, 0);
        while gaps < GAPS_TRIED
            && trial.first_column < room.columns
            && f64::from(trial.waste) <= room.spare_cells
        {
            let offered =
                dispatch!(self.level, simd => self.fill_gap(simd, &trial, left, room, offer));
            gaps += usize::from(gaps > 0 || offered > 0);
            work += 6 * self.blocks.len()
                + (offered + 2 * words_a_column(self.rows)) * (6 + self.window / 2);
            trial.waste_gap();
        }
        work
    }

    fn apply(&self, cells: &Cells, chosen: Move, _: &GridRoom) -> Cells {
        let (mut cells, stencil) = (cells.clone(), &self.stencils[chosen.figure as usize]);
        let row = chosen.row + stencil.anchor_row;
        while (cells.first_column, cells.gap()) < (chosen.column, row) {
            cells.waste_gap();
        }
        cells.fill(row, &stencil.words[BEFORE..][..stencil.columns]);
        cells
    }
}
