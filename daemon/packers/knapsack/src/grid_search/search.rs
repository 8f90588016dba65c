//! Branch and bound on the grid, with every constraint: the lowest free cell gets an item or stays empty.

use common::search::{Meter, Stop};

use super::estimate::{Estimate, Estimator};
use super::prices::GridPrices;
use crate::best_packing::BestPacking;
use crate::grid::{Grid, Spot};
use crate::model::{Model, Piece, X, Y};

pub(crate) struct GridSearch<'a> {
    model: &'a Model,
    grid: &'a Grid,
    estimator: Estimator<'a>,
    /// The first row in each column that no piece covers.
    skyline: Vec<usize>,
    /// The skyline's earlier rows under each piece.
    covered: Vec<usize>,
    pieces: Vec<Piece>,
    spots: Vec<Spot>,
    used: Vec<u32>,
    target: i64,
    /// Whether anything that can slide left on what holds it may be taken to have done so.
    slid_left: bool,
    /// Whether, along each axis, a loose piece may be taken to have moved back until it meets another.
    settled: [bool; 2],
}

impl<'a> GridSearch<'a> {
    pub(crate) fn new(
        model: &'a Model,
        grid: &'a Grid,
        prices: &GridPrices,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        // Sliding moves the centre of mass, and may bring a load over a piece that cannot bear it.
        let slid_left = model.support >= 1.0
            && !model.fragile
            && model.envelope[X].is_none()
            && grid.cells()[X] as i32 == model.bin[X];
        let loose = model.support == 0.0;
        let settled = [
            loose && !model.fragile && model.envelope[X].is_none(),
            loose && model.envelope[Y].is_none(),
        ];
        Ok(Self {
            model,
            grid,
            estimator: Estimator::new(model, grid, prices, meter)?,
            skyline: Vec::new(),
            covered: Vec::new(),
            pieces: Vec::new(),
            spots: Vec::new(),
            used: Vec::new(),
            target: 0,
            slid_left,
            settled,
        })
    }

    /// Finds the best packing on the grid that is worth more than `target`, and returns a bound for the grid.
    pub(crate) fn above(
        &mut self,
        target: i64,
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<i64, Stop> {
        let all = self.grid.cells();
        (self.skyline, self.pieces, self.used) = (
            vec![0; all[X]],
            Vec::new(),
            vec![0; self.model.stocks.len()],
        );
        self.covered.clear();
        self.spots.clear();
        self.target = target.max(best.value);
        self.extend([0, 0], self.estimator.start(), best, meter)?;
        debug_assert!(self.pieces.is_empty() && self.covered.is_empty());
        Ok(self.target)
    }

    fn extend(
        &mut self,
        mut cell: [usize; 2],
        mut estimate: Estimate,
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if estimate.value > best.value
            && self.model.owed_area(&self.used) == 0
            && self.model.is_balanced(&self.pieces)
        {
            best.take(&self.pieces, estimate.value);
            meter.note_best(estimate.value);
            self.target = self.target.max(estimate.value);
        }
        let (rows, mut options, mut closed) = (self.grid.cells()[Y], Vec::new(), Vec::new());
        let mut in_gap = false;
        while let Some(free) = self.next_free(cell)
            && self.is_promising(&estimate)
            && best.bound > self.target
        {
            meter.spend(3 * self.model.shapes.len() + self.skyline.len() / 4 + 10)?;
            if estimate.value + self.model.area_bound(&self.used, estimate.free_area) <= self.target
                || (self.settled[X] && free[Y] > cell[Y] && self.has_loose_piece(cell[Y], free[Y]))
            {
                break;
            }
            let tops = self.skyline[free[X]..].iter();
            let free_end = free[X] + tops.take_while(|&&top| top <= free[Y]).count();
            self.list_options(free, free_end, &estimate, &mut options);
            for &(spot, after) in &options {
                let piece = self.grid.piece(self.model, spot.shape, free);
                meter.spend(2 * self.pieces.len())?;
                if self.is_promising(&after) && self.model.admits(&self.pieces, &piece) {
                    self.branch(spot, piece, after, best, meter)?;
                }
            }
            if estimate.after_gap && !in_gap {
                break;
            }
            // With full support nothing can stand over an empty cell. Pieces after a gap would slide
            // into it, unless they lean on a taller piece with which they may carry a later one.
            let is_full = self.model.support >= 1.0;
            let top = if is_full { rows } else { free[Y] + 1 };
            let leans = self.skyline.get(free_end).is_some_and(|&top| top < rows);
            let spans_all = self.slid_left && !leans;
            let gap_end = if spans_all { free_end } else { free[X] + 1 };
            estimate = self.estimator.without(&estimate, free, [gap_end, top]);
            in_gap = self.slid_left && gap_end < free_end;
            estimate.after_gap = in_gap;
            if top == rows {
                for column in free[X]..gap_end {
                    closed.push((column, std::mem::replace(&mut self.skyline[column], rows)));
                }
            }
            cell = [gap_end, free[Y]];
        }
        closed
            .into_iter()
            .for_each(|(column, row)| self.skyline[column] = row);
        Ok(())
    }

    fn branch(
        &mut self,
        spot: Spot,
        piece: Piece,
        after: Estimate,
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let item = self.model.shapes[spot.shape].item;
        let columns = spot.low[X]..spot.high[X];
        let mark = self.covered.len();
        self.covered
            .extend_from_slice(&self.skyline[columns.clone()]);
        self.skyline[columns.clone()].fill(spot.high[Y]);
        self.pieces.push(piece);
        self.spots.push(spot);
        self.used[item] += 1;
        self.extend([spot.high[X], spot.low[Y]], after, best, meter)?;
        self.used[item] -= 1;
        self.pieces.pop();
        self.spots.pop();
        self.skyline[columns].copy_from_slice(&self.covered[mark..]);
        self.covered.truncate(mark);
        Ok(())
    }

    fn next_free(&self, [column, row]: [usize; 2]) -> Option<[usize; 2]> {
        let free_from = |first: usize, row: usize| {
            let offset = self.skyline[first..].iter().position(|&top| top <= row)?;
            Some([first + offset, row])
        };
        let next_row = || free_from(0, (row + 1).max(*self.skyline.iter().min()?));
        free_from(column, row)
            .or_else(next_row)
            .filter(|cell| cell[Y] < self.grid.cells()[Y])
    }

    /// Whether a piece that ends between these rows met no piece on its left, and now never will.
    fn has_loose_piece(&self, after_row: usize, up_to_row: usize) -> bool {
        let ended =
            |spot: &&Spot| spot.low[X] > 0 && (after_row + 1..=up_to_row).contains(&spot.high[Y]);
        self.spots.iter().filter(ended).any(|spot| {
            !self.spots.iter().any(|other| {
                other.high[X] == spot.low[X]
                    && other.low[Y] < spot.high[Y]
                    && spot.low[Y] < other.high[Y]
            })
        })
    }

    /// The spots at a free cell that still promise something, the most promising first.
    fn list_options(
        &self,
        cell: [usize; 2],
        free_end: usize,
        estimate: &Estimate,
        options: &mut Vec<(Spot, Estimate)>,
    ) {
        options.clear();
        let resting = self.skyline[cell[X]..free_end]
            .iter()
            .position(|&top| top == cell[Y] || !self.settled[Y]);
        let Some(reach) = resting.map(|offset| cell[X] + offset + 1) else {
            return;
        };
        for (index, shape) in self.model.shapes.iter().enumerate() {
            let spot = self.grid.spot(index, cell);
            let Some(spot) = spot.filter(|spot| (reach..=free_end).contains(&spot.high[X])) else {
                continue;
            };
            let mut after = self.estimator.with(estimate, spot);
            after.after_gap &= spot.high[X] < free_end;
            if self.used[shape.item] < self.model.stocks[shape.item].most
                && self.is_promising(&after)
            {
                options.push((spot, after));
            }
        }
        options.sort_by(|(_, a), (_, b)| b.most().total_cmp(&a.most()).then(b.value.cmp(&a.value)));
    }

    fn is_promising(&self, estimate: &Estimate) -> bool {
        self.estimator.passes(estimate, self.target)
    }
}
