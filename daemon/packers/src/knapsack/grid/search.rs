//! Branch and bound on the grid, with every constraint: the lowest free cell gets an item or stays empty.

use super::{Grid, Prices, Spot, Sums};
use crate::knapsack::meter::{Meter, Stop};
use crate::knapsack::model::{Model, Piece, X, Y};
use crate::knapsack::record::Record;
use crate::knapsack::rules::SLACK;
use crate::knapsack::strips::Strips;

/// One end of the envelope: the moment about it, towards the inside, must end at 0 or more.
struct Edge {
    axis: usize,
    at: f64,
    inward: f64,
    /// The most moment that each cell can still add.
    cells: Sums,
}

/// What a partial packing has, and the most that it can still come to.
#[derive(Clone, Copy)]
struct Prospect {
    value: i64,
    free_area: i64,
    /// Under each set of prices.
    priced: [f64; 3],
    moments: [f64; 4],
    /// The row of pieces in hand began after a gap, and has not reached the wall that it must lean on.
    after_gap: bool,
}

impl Prospect {
    fn most(&self) -> f64 {
        self.priced.into_iter().fold(f64::INFINITY, f64::min)
    }
}

pub(in crate::knapsack) struct GridSearch<'a> {
    model: &'a Model,
    grid: &'a Grid,
    prices: [Prices; 3],
    edges: Vec<Edge>,
    /// What rounding may have taken from a sum of prices.
    rounding: f64,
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
    pub(in crate::knapsack) fn new(
        model: &'a Model,
        grid: &'a Grid,
        prices: &Prices,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let strips = Strips::new(model, &grid.points, meter)?;
        let prices = [
            prices.clone(),
            Prices::of_strips(model, grid, &strips, X),
            Prices::of_strips(model, grid, &strips, Y),
        ];
        let density = model
            .shapes
            .iter()
            .map(|shape| shape.mass / shape.area as f64)
            .fold(0.0, f64::max);
        let mut edges = Vec::new();
        for (axis, interval) in model.envelope.into_iter().enumerate() {
            for (share, inward) in interval.into_iter().flatten().zip([1.0, -1.0]) {
                let at = (share - 2.0 * SLACK * inward) * f64::from(model.bin[axis]);
                let cells = Sums::new(grid, |cell| {
                    let arms = [0, 1].map(|side| {
                        inward * (f64::from(grid.points[axis][cell[axis] + side]) - at)
                    });
                    density
                        * grid.area(cell, cell.map(|index| index + 1)) as f64
                        * (arms[0].max(0.0) + arms[1].max(0.0))
                        / 2.0
                });
                edges.push(Edge {
                    axis,
                    at,
                    inward,
                    cells,
                });
            }
        }
        let rounding = prices.iter().map(|set| set.total * 1e-10).sum::<f64>() + 1e-6;
        let slid_left = model.support >= 1.0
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
            prices,
            edges,
            rounding,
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
    pub(in crate::knapsack) fn above(
        &mut self,
        target: i64,
        record: &mut Record,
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
        self.target = target.max(record.value);
        let mut start = Prospect {
            value: 0,
            free_area: self.grid.area([0, 0], all),
            priced: self.prices.each_ref().map(|set| set.total),
            after_gap: false,
            moments: [0.0; 4],
        };
        self.edges
            .iter()
            .zip(&mut start.moments)
            .for_each(|(edge, moment)| *moment = edge.cells.up_to(all) * (1.0 + SLACK));
        self.extend([0, 0], start, record, meter)?;
        Ok(self.target)
    }

    fn extend(
        &mut self,
        mut cell: [usize; 2],
        mut prospect: Prospect,
        record: &mut Record,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if prospect.value > record.value
            && self.model.owed_area(&self.used) == 0
            && self.model.is_balanced(&self.pieces)
        {
            record.take(&self.pieces, prospect.value);
            meter.note_best(prospect.value);
            self.target = self.target.max(prospect.value);
        }
        let (rows, mut options, mut closed) = (self.grid.cells()[Y], Vec::new(), Vec::new());
        let mut in_gap = false;
        while let Some(free) = self
            .next_free(cell)
            .filter(|_| self.is_promising(&prospect) && record.bound > self.target)
        {
            meter.spend(3 * self.model.shapes.len() + self.skyline.len() / 4 + 10)?;
            if prospect.value + self.model.area_bound(&self.used, prospect.free_area) <= self.target
                || (self.settled[X] && free[Y] > cell[Y] && self.has_loose_piece(cell[Y], free[Y]))
            {
                break;
            }
            let free_end = free[X]
                + self.skyline[free[X]..]
                    .iter()
                    .take_while(|&&top| top <= free[Y])
                    .count();
            self.list_options(free, free_end, &prospect, &mut options);
            for &(spot, after) in &options {
                let piece = self.model.piece(
                    spot.shape,
                    [X, Y].map(|axis| self.grid.points[axis][free[axis]]),
                );
                meter.spend(2 * self.pieces.len())?;
                if self.is_promising(&after) && self.model.admits(&self.pieces, &piece) {
                    self.branch(spot, piece, after, record, meter)?;
                }
            }
            if prospect.after_gap && !in_gap {
                break;
            }
            // With full support nothing can stand over an empty cell. Pieces after a gap would slide
            // into it, unless they lean on a taller piece with which they may carry a later one.
            let top = if self.model.support >= 1.0 {
                rows
            } else {
                free[Y] + 1
            };
            let leans = self
                .skyline
                .get(free_end)
                .is_some_and(|&neighbour| neighbour < rows);
            let gap_end = if self.slid_left && !leans {
                free_end
            } else {
                free[X] + 1
            };
            prospect = self.without(&prospect, free, [gap_end, top]);
            in_gap = self.slid_left && gap_end < free_end;
            prospect.after_gap = in_gap;
            if top == rows {
                closed
                    .extend((free[X]..gap_end).map(|column| {
                        (column, std::mem::replace(&mut self.skyline[column], rows))
                    }));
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
        after: Prospect,
        record: &mut Record,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (item, columns) = (
            self.model.shapes[spot.shape].item,
            spot.low[X]..spot.high[X],
        );
        let mark = self.covered.len();
        self.covered
            .extend_from_slice(&self.skyline[columns.clone()]);
        self.skyline[columns.clone()].fill(spot.high[Y]);
        self.pieces.push(piece);
        self.spots.push(spot);
        self.used[item] += 1;
        self.extend([spot.high[X], spot.low[Y]], after, record, meter)?;
        self.used[item] -= 1;
        self.pieces.pop();
        self.spots.pop();
        self.skyline[columns].copy_from_slice(&self.covered[mark..]);
        self.covered.truncate(mark);
        Ok(())
    }

    fn next_free(&self, [column, row]: [usize; 2]) -> Option<[usize; 2]> {
        let free_from = |first: usize, row: usize| {
            Some([
                first + self.skyline[first..].iter().position(|&top| top <= row)?,
                row,
            ])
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
        prospect: &Prospect,
        options: &mut Vec<(Spot, Prospect)>,
    ) {
        options.clear();
        let resting = self.skyline[cell[X]..free_end]
            .iter()
            .position(|&top| top == cell[Y] || !self.settled[Y]);
        let Some(reach) = resting.map(|offset| cell[X] + offset + 1) else {
            return;
        };
        for (index, shape) in self.model.shapes.iter().enumerate() {
            let Some(spot) = self
                .grid
                .spot(index, cell)
                .filter(|spot| (reach..=free_end).contains(&spot.high[X]))
            else {
                continue;
            };
            let mut after = self.without(prospect, spot.low, spot.high);
            after.value += shape.value;
            after.after_gap &= spot.high[X] < free_end;
            self.prices
                .iter()
                .zip(&mut after.priced)
                .for_each(|(set, priced)| *priced += shape.value as f64 - set.items[shape.item]);
            for (edge, moment) in self.edges.iter().zip(&mut after.moments) {
                let centre = f64::from(self.grid.points[edge.axis][cell[edge.axis]])
                    + f64::from(shape.size[edge.axis]) / 2.0;
                *moment += shape.mass * edge.inward * (centre - edge.at);
            }
            if self.used[shape.item] < self.model.stocks[shape.item].most
                && self.is_promising(&after)
            {
                options.push((spot, after));
            }
        }
        options.sort_by(|(_, a), (_, b)| b.most().total_cmp(&a.most()).then(b.value.cmp(&a.value)));
    }

    #[inline]
    fn without(&self, prospect: &Prospect, low: [usize; 2], high: [usize; 2]) -> Prospect {
        let mut less = *prospect;
        less.free_area -= self.grid.area(low, high);
        self.prices
            .iter()
            .zip(&mut less.priced)
            .for_each(|(set, priced)| *priced -= set.cells.over(low, high));
        self.edges
            .iter()
            .zip(&mut less.moments)
            .for_each(|(edge, moment)| *moment -= edge.cells.over(low, high));
        less
    }

    #[inline]
    fn is_promising(&self, prospect: &Prospect) -> bool {
        prospect.most() + self.rounding >= (self.target + 1) as f64
            && prospect.moments.iter().all(|&moment| moment >= 0.0)
    }
}
