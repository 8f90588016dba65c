//! The paper's bit array, in which a footprint is tried at 64 rows at once.

use super::raster::{Footprint, Raster, Spot};

pub(super) struct BitArray<'a> {
    raster: &'a Raster,
    /// The words of a column, and a spare one so that any two in a row can be read.
    stride: usize,
    taken: Vec<u64>,
    free_cells: Vec<u16>,
    first_open: usize,
    /// For each kind, the column before which no orientation fits. The array only ever fills.
    resume: Vec<usize>,
    pub(super) spots: Vec<Spot>,
    /// How many runs have been tried.
    pub(super) probes: usize,
    /// The columns in use.
    pub(super) length: usize,
}

impl<'a> BitArray<'a> {
    pub(super) fn new(raster: &'a Raster) -> Self {
        Self {
            raster,
            stride: raster.rows.div_ceil(64) + 1,
            taken: Vec::new(),
            free_cells: Vec::new(),
            first_open: 0,
            resume: vec![0; raster.footprints.len()],
            spots: Vec::new(),
            probes: 0,
            length: 0,
        }
    }

    /// Pargas and Jain's placement rule: the first cell in column-major order on which the figure's
    /// own first cell can lie, trying the orientations from `preferred` on. Returns the one taken.
    pub(super) fn place(&mut self, kind: usize, preferred: usize) -> usize {
        let footprints = &self.raster.footprints[kind];
        let longest = footprints.iter().map(|footprint| footprint.columns).max();
        // At the latest, it fits at the start of the next sheet.
        self.extend_to(self.length + 2 * longest.unwrap_or_default());
        let mut column = self.resume[kind].max(self.first_open);
        let mut room = self.raster.sheet_columns - column % self.raster.sheet_columns;
        loop {
            let mut first: Option<(usize, Spot)> = None;
            for orientation in (preferred..footprints.len()).chain(0..preferred) {
                let footprint = &footprints[orientation];
                let run = footprint.runs[0];
                if footprint.columns <= room
                    && run.cells <= self.free_cells[column + usize::from(run.column)]
                    && let Some(row) = self.first_row(footprint, column)
                    && first.is_none_or(|(cell, _)| row + footprint.anchor_row < cell)
                {
                    let spot = Spot {
                        kind,
                        orientation,
                        column,
                        row,
                    };
                    first = Some((row + footprint.anchor_row, spot));
                }
            }
            if let Some((_, spot)) = first {
                self.resume[kind] = column;
                self.mark(spot);
                return spot.orientation;
            }
            column += 1;
            room = if room == 1 {
                self.raster.sheet_columns
            } else {
                room - 1
            };
        }
    }

    fn extend_to(&mut self, columns: usize) {
        if columns > self.free_cells.len() {
            self.taken.resize(columns * self.stride, 0);
            self.free_cells.resize(columns, self.raster.rows as u16);
        }
    }

    fn first_row(&mut self, footprint: &Footprint, column: usize) -> Option<usize> {
        let last_row = self.raster.rows - footprint.rows;
        'words: for word in 0..=last_row / 64 {
            let mut open = u64::MAX >> (63 - (last_row - word * 64).min(63));
            for run in &footprint.runs {
                self.probes += 1;
                let at = (column + usize::from(run.column)) * self.stride
                    + word
                    + usize::from(run.row / 64);
                let pair = u128::from(self.taken[at]) | u128::from(self.taken[at + 1]) << 64;
                // Each taken cell blocks as many rows as the run is long; smear it by doubling.
                let (mut blocked, mut smeared) = (pair >> (run.row % 64), 1);
                while smeared < run.cells {
                    let shift = smeared.min(run.cells - smeared);
                    blocked |= blocked >> (shift % 64);
                    smeared += shift;
                }
                open &= !(blocked as u64);
                if open == 0 {
                    continue 'words;
                }
            }
            return Some(word * 64 + open.trailing_zeros() as usize);
        }
        None
    }

    fn mark(&mut self, spot: Spot) {
        let footprint = &self.raster.footprints[spot.kind][spot.orientation];
        for run in &footprint.runs {
            let column = spot.column + usize::from(run.column);
            let row = spot.row + usize::from(run.row);
            let at = column * self.stride + row / 64;
            let bits = u128::from(run.bits()) << (row % 64);
            debug_assert!(self.taken[at] & bits as u64 == 0, "a cell is taken twice");
            self.taken[at] |= bits as u64;
            self.taken[at + 1] |= (bits >> 64) as u64;
            self.free_cells[column] -= run.cells;
        }
        self.length = self.length.max(spot.column + footprint.columns);
        self.first_open += (self.free_cells[self.first_open..].iter())
            .take_while(|&&free| free == 0)
            .count();
        self.spots.push(spot);
    }
}
