//! Prices for cells under which no item is a bargain, so that a region is worth at most its price.
//!
//! They are a dual solution of the model's linear relaxation, found by the primal-dual method of
//! Chambolle and Pock with diagonal steps. It needs only sums over blocks of cells, and no matrix.

use common::search::{Meter, Stop};

use crate::grid::{Grid, Spot, Sums};
use crate::model::{Model, Stock, X, Y, whole_bound};
use crate::strips::Strips;

/// Past this, prices cost more time than they save.
const MAX_VARIABLES: usize = 400_000;
/// The method restarts from the mean of this many steps.
const STEPS_A_SWEEP: usize = 100;
/// How much larger the prices' steps are than the placements'.
const DUAL_WEIGHT: f64 = 0.3;

/// Every spot's cells and item together cost at least its value.
#[derive(Clone)]
pub(crate) struct GridPrices {
    pub(crate) cells: Sums,
    /// For one copy of each scarce item.
    pub(crate) items: Vec<f64>,
    /// Of all cells and copies.
    pub(crate) total: f64,
}

impl GridPrices {
    fn new(model: &Model, grid: &Grid, cells: Sums, items: Vec<f64>) -> Self {
        let of_all = |(price, stock): (&f64, &Stock)| price * f64::from(stock.most);
        let copies: f64 = items.iter().zip(&model.stocks).map(of_all).sum();
        Self {
            total: cells.up_to(grid.cells()) + copies,
            cells,
            items,
        }
    }

    /// Each cell at what the rest of its strip along `axis` loses with it.
    pub(super) fn of_strips(model: &Model, grid: &Grid, strips: &Strips, axis: usize) -> Self {
        let (along, across) = (&grid.points[axis], &grid.points[1 - axis]);
        let rest = |index: usize| strips.worth[axis][along.floor(along.last() - along[index])];
        let thickness = |index: usize| f64::from(across[index + 1] - across[index]);
        let cells = Sums::new(grid, |cell| {
            (rest(cell[axis]) - rest(cell[axis] + 1)) * thickness(cell[1 - axis])
        });
        Self::new(model, grid, cells, vec![0.0; model.stocks.len()])
    }

    pub(crate) fn bound(&self) -> i64 {
        whole_bound(self.total)
    }
}

/// A point of the method: how much of each spot is used, and the price of each row.
/// The rows are the cells, and then the items.
#[derive(Clone, Default)]
struct Point {
    shares: Vec<f64>,
    prices: Vec<f64>,
}

pub(crate) struct Pricing<'a> {
    model: &'a Model,
    grid: &'a Grid,
    pub(crate) best: GridPrices,
    point: Point,
    share_steps: Vec<f64>,
    price_steps: Vec<f64>,
}

impl<'a> Pricing<'a> {
    /// Begins with every cell priced by its area, as if it held the densest item.
    pub(crate) fn new(model: &'a Model, grid: &'a Grid) -> Self {
        let density = model.densest(|shape| shape.value as f64);
        let by_area = Sums::new(grid, |cell| {
            density * grid.area(cell, cell.map(|index| index + 1)) as f64
        });
        let best = GridPrices::new(model, grid, by_area, vec![0.0; model.stocks.len()]);
        let mut pricing = Self {
            model,
            grid,
            best,
            point: Point::default(),
            share_steps: Vec::new(),
            price_steps: Vec::new(),
        };
        if grid.variables() <= MAX_VARIABLES && pricing.best.total > 0.0 {
            pricing.prepare();
        }
        pricing
    }

    fn prepare(&mut self) {
        let weight = DUAL_WEIGHT * self.best.total / self.cell_count() as f64
            * self.grid.variables() as f64
            / self.model.most_pieces() as f64;
        let covering = self.row_totals(&vec![1.0; self.grid.variables()]);
        let step = |spots: &f64| weight / spots.max(1.0);
        self.price_steps = covering.iter().map(step).collect();
        self.grid.each_spot(|Spot { low, high, .. }| {
            self.share_steps
                .push(1.0 / weight / ((high[X] - low[X]) * (high[Y] - low[Y]) + 1) as f64);
        });
        self.point = Point {
            shares: vec![0.0; self.share_steps.len()],
            prices: vec![0.0; covering.len()],
        };
    }

    /// Lowers the prices until a sweep is cut short. Does nothing on a grid that is too large.
    pub(crate) fn refine(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        while !self.share_steps.is_empty() {
            let zeros = |like: &[f64]| vec![0.0; like.len()];
            let mut mean = Point {
                shares: zeros(&self.point.shares),
                prices: zeros(&self.point.prices),
            };
            for _ in 0..STEPS_A_SWEEP {
                meter.spend(2 * (self.share_steps.len() + self.price_steps.len()) + 50)?;
                self.step();
                for (sums, values) in [
                    (&mut mean.shares, &self.point.shares),
                    (&mut mean.prices, &self.point.prices),
                ] {
                    sums.iter_mut()
                        .zip(values)
                        .for_each(|(sum, value)| *sum += value / STEPS_A_SWEEP as f64);
                }
            }
            self.point = mean;
            let prices = self.without_bargains();
            if prices.total < self.best.total {
                self.best = prices;
            }
        }
        Ok(())
    }

    fn cell_count(&self) -> usize {
        self.grid.cells().iter().product()
    }

    fn cell(&self, [column, row]: [usize; 2]) -> usize {
        row * self.grid.cells()[X] + column
    }

    /// A spot's value less its item's price.
    fn gain(&self, spot: Spot) -> f64 {
        let shape = &self.model.shapes[spot.shape];
        shape.value as f64 - self.point.prices[self.cell_count() + shape.item]
    }

    /// One step of Chambolle and Pock's primal-dual method.
    fn step(&mut self) {
        let cells = Sums::new(self.grid, |cell| self.point.prices[self.cell(cell)]);
        let mut shares = std::mem::take(&mut self.point.shares);
        let mut ahead = Vec::with_capacity(self.share_steps.len());
        self.grid.each_spot(|spot| {
            let (share, step) = (&mut shares[ahead.len()], self.share_steps[ahead.len()]);
            let next =
                (*share + step * (self.gain(spot) - cells.over(spot.low, spot.high))).max(0.0);
            ahead.push(2.0 * next - std::mem::replace(share, next));
        });
        self.point.shares = shares;
        let limits = self.model.stocks.iter().map(|stock| match stock.scarce {
            true => stock.most.into(),
            false => f64::INFINITY,
        });
        let limits = std::iter::repeat_n(1.0, self.cell_count()).chain(limits);
        for (row, (total, limit)) in self.row_totals(&ahead).into_iter().zip(limits).enumerate() {
            self.point.prices[row] =
                (self.point.prices[row] + self.price_steps[row] * (total - limit)).max(0.0);
        }
    }

    /// How much of each cell and item these shares of the spots use.
    fn row_totals(&self, shares: &[f64]) -> Vec<f64> {
        let stride = self.grid.points[X].len();
        let mut corners = vec![0.0; stride * self.grid.points[Y].len()];
        let mut copies = vec![0.0; self.model.stocks.len()];
        let mut shares = shares.iter();
        self.grid.each_spot(|Spot { shape, low, high }| {
            if let Some(&share) = shares.next().filter(|&&share| share != 0.0) {
                corners[low[Y] * stride + low[X]] += share;
                corners[low[Y] * stride + high[X]] -= share;
                corners[high[Y] * stride + low[X]] -= share;
                corners[high[Y] * stride + high[X]] += share;
                copies[self.model.shapes[shape].item] += share;
            }
        });
        let covered = Sums::new(self.grid, |[column, row]| corners[row * stride + column]);
        let [columns, rows] = self.grid.cells();
        (1..=rows)
            .flat_map(|row| (1..=columns).map(move |column| [column, row]))
            .map(|point| covered.up_to(point))
            .chain(copies)
            .collect()
    }

    /// The current prices, made valid in the cheaper of two ways: all raised alike, or each
    /// bargain's first cell raised.
    fn without_bargains(&self) -> GridPrices {
        let (cell_prices, items) = self.point.prices.split_at(self.cell_count());
        let cells = Sums::new(self.grid, |cell| cell_prices[self.cell(cell)]);
        let (mut factor, mut surcharges) = (1.0f64, vec![0.0f64; cell_prices.len()]);
        self.grid.each_spot(|spot| {
            let (gain, price) = (self.gain(spot), cells.over(spot.low, spot.high).max(0.0));
            if gain > price {
                factor = factor.max(gain / price);
                surcharges[self.cell(spot.low)] = surcharges[self.cell(spot.low)].max(gain - price);
            }
        });
        // A large factor would magnify the rounding in the sums too.
        let alike = factor < 2.0
            && (factor - 1.0) * cells.up_to(self.grid.cells()) < surcharges.iter().sum();
        let raised = |cell| match alike {
            true => cell_prices[cell] * factor,
            false => cell_prices[cell] + surcharges[cell],
        };
        let cells = Sums::new(self.grid, |cell| raised(self.cell(cell)));
        GridPrices::new(self.model, self.grid, cells, items.to_vec())
    }
}
