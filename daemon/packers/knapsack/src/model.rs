//! The problem in whole numbers, as the searches see it.

use common::request::{Invalid, Scale};
use common::search::sort;

use super::validate::MAX_TOTAL_VALUE;
use super::{Item, Problem};
pub(super) use common::physics::{X, Y};

/// The value of a packing that does not exist. Far enough from the end of the range to add to.
pub(super) const NONE: i64 = i64::MIN / 4;
const MAX_VALUE_DECIMALS: u32 = 12;

/// An item in one of its orientations, which fits the bin.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shape {
    pub(super) item: usize,
    pub(super) size: [i32; 2],
    pub(super) area: i64,
    pub(super) value: i64,
    pub(super) mass: f64,
    /// What it presses on everything below.
    pub(super) pressure: f64,
    /// What it bears.
    pub(super) strength: f64,
}

/// An item's counts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stock {
    pub(super) least: u32,
    /// Never more than fit by area.
    pub(super) most: u32,
    /// Whether `most` is fewer than that.
    pub(super) scarce: bool,
    pub(super) area: i64,
    pub(super) value: i64,
}

/// A placed shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Piece {
    pub(super) shape: usize,
    pub(super) low: [i32; 2],
    pub(super) high: [i32; 2],
}

impl Piece {
    /// The length that two pieces have in common along an axis; not above 0 if they are apart.
    pub(super) fn shared(&self, other: &Self, axis: usize) -> i32 {
        self.high[axis].min(other.high[axis]) - self.low[axis].max(other.low[axis])
    }

    pub(super) fn shift(&mut self, axis: usize, by: i32) {
        self.low[axis] += by;
        self.high[axis] += by;
    }
}

/// Whether a rectangle of this size fits `room`.
pub(super) fn fits(size: [i32; 2], room: [i32; 2]) -> bool {
    size[X] <= room[X] && size[Y] <= room[Y]
}

#[derive(Clone)]
pub(super) struct Model {
    pub(super) scale: Scale,
    pub(super) bin: [i32; 2],
    pub(super) shapes: Vec<Shape>,
    pub(super) stocks: Vec<Stock>,
    /// The items, most valuable for their area first.
    densest_first: Vec<usize>,
    pub(super) support: f64,
    /// The envelope on each axis where it rules anything out.
    pub(super) envelope: [Option<[f64; 2]>; 2],
    /// The most pressure that one step of height can add.
    pub(super) heaviest: f64,
    /// Whether any item could be crushed.
    pub(super) fragile: bool,
    /// Whole values for one unit of the request's.
    pub(super) value_scale: f64,
    /// False if values had to be rounded up, which keeps a bound true but proves no optimum.
    pub(super) exact_values: bool,
}

impl Model {
    pub(super) fn new(problem: &Problem) -> Result<Self, Invalid> {
        let scale = problem.scale()?;
        let bin = [problem.bin.length, problem.bin.height].map(|side| scale.steps(side));
        let (value_scale, exact_values) = value_scale(problem);
        let (mut shapes, mut stocks) = (Vec::new(), Vec::new());
        for (index, item) in problem.items.iter().enumerate() {
            let [length, height] = [item.length, item.height].map(|side| scale.steps(side));
            let area = i64::from(length) * i64::from(height);
            let turned = (item.rotate && length != height).then_some([height, length]);
            let is_usable = |&size: &[i32; 2]| fits(size, bin) && item.max_count != Some(0);
            let mut sizes = Vec::from_iter([[length, height]].into_iter().chain(turned));
            sizes.retain(is_usable);
            let room = if sizes.is_empty() {
                0
            } else {
                (i64::from(bin[X]) * i64::from(bin[Y]) / area) as u64
            };
            let most = item.max_count.unwrap_or(u64::MAX).min(room);
            let value = match item.worth() * value_scale {
                _ if most == 0 => 0,
                value if exact_values => value.round() as i64,
                value => value.ceil() as i64,
            };
            stocks.push(Stock {
                least: item.min_count,
                most: most as u32,
                scarce: most < room,
                area,
                value,
            });
            shapes.extend(sizes.into_iter().map(|size| Shape {
                item: index,
                size,
                area,
                value,
                mass: item.weight(),
                pressure: item.weight() / scale.length(size[X]),
                strength: item.max_pressure.unwrap_or(f64::INFINITY),
            }));
        }
        let density = |&item: &usize| stocks[item].value as f64 / stocks[item].area as f64;
        let mut densest_first: Vec<usize> = (0..stocks.len()).collect();
        sort::falling(&mut densest_first, density);
        let per_step = |shape: &Shape| shape.pressure / f64::from(shape.size[Y]);
        let heaviest = shapes.iter().map(per_step).fold(0.0, f64::max);
        let is_weak = |shape: &Shape| heaviest * f64::from(bin[Y] - shape.size[Y]) > shape.strength;
        let fragile = shapes.iter().any(is_weak);
        let envelope = [problem.balance.x, problem.balance.y]
            .map(|interval| interval.filter(|&given| given != [0.0, 1.0]));
        Ok(Self {
            scale,
            bin,
            shapes,
            stocks,
            densest_first,
            support: problem.support,
            envelope,
            heaviest,
            fragile,
            value_scale,
            exact_values,
        })
    }

    pub(super) fn piece(&self, shape: usize, low: [i32; 2]) -> Piece {
        Piece {
            shape,
            low,
            high: [X, Y].map(|axis| low[axis] + self.shapes[shape].size[axis]),
        }
    }

    pub(super) fn area(&self) -> i64 {
        i64::from(self.bin[X]) * i64::from(self.bin[Y])
    }

    pub(super) fn value(&self, pieces: &[Piece]) -> i64 {
        pieces.iter().map(|piece| self.shape(piece).value).sum()
    }

    pub(super) fn counts(&self, pieces: &[Piece]) -> Vec<u32> {
        let mut used = vec![0; self.stocks.len()];
        for piece in pieces {
            used[self.shape(piece).item] += 1;
        }
        used
    }

    pub(super) fn shape(&self, piece: &Piece) -> &Shape {
        &self.shapes[piece.shape]
    }

    /// Each item's limits, with its copies among `pieces`.
    pub(super) fn usage(&self, pieces: &[Piece]) -> impl Iterator<Item = (&Stock, u32)> + use<'_> {
        self.stocks.iter().zip(self.counts(pieces))
    }

    /// The most of `amount` that any shape has for its area.
    pub(super) fn densest(&self, amount: impl Fn(&Shape) -> f64) -> f64 {
        let density = |shape: &Shape| amount(shape) / shape.area as f64;
        self.shapes.iter().map(density).fold(0.0, f64::max)
    }

    pub(super) fn is_balanced_at_all(&self) -> bool {
        self.envelope.iter().any(Option::is_some)
    }

    /// Whether support, balance or load bearing rules out packings that would otherwise do.
    pub(super) fn is_constrained(&self) -> bool {
        self.support > 0.0 || self.fragile || self.is_balanced_at_all()
    }

    /// The most pieces in any packing.
    pub(super) fn most_pieces(&self) -> u64 {
        let smallest = self.shapes.iter().map(|shape| shape.area).min();
        let copies: u64 = self.stocks.iter().map(|stock| u64::from(stock.most)).sum();
        copies.min((self.area() / smallest.unwrap_or(1)) as u64)
    }

    /// The area of the copies that the least counts still ask for.
    pub(super) fn owed_area(&self, used: &[u32]) -> i64 {
        let owed = self.stocks.iter().zip(used).map(|(stock, &used)| {
            let copies = stock.least.saturating_sub(used);
            stock.area.saturating_mul(copies.into())
        });
        owed.fold(0, i64::saturating_add)
    }

    /// The most value that `room` holds beyond the `used` copies, if items could be poured.
    pub(super) fn area_bound(&self, used: &[u32], room: i64) -> i64 {
        let owed = |item: usize| i64::from(self.stocks[item].least.saturating_sub(used[item]));
        let mut room = room.saturating_sub(self.owed_area(used));
        if room < 0 || self.stocks.iter().any(|stock| stock.least > stock.most) {
            return NONE;
        }
        let mut value = (0..used.len())
            .map(|item| owed(item) * self.stocks[item].value)
            .sum();
        for &item in &self.densest_first {
            let stock = self.stocks[item];
            let spare = i64::from(stock.most - used[item]) - owed(item);
            if spare * stock.area >= room {
                return value
                    + (i128::from(room) * i128::from(stock.value) / i128::from(stock.area)) as i64;
            }
            room -= spare * stock.area;
            value += spare * stock.value;
        }
        value
    }
}

/// The power of ten that makes every value whole, or the largest that is safe if none does.
fn value_scale(problem: &Problem) -> (f64, bool) {
    let total = problem.most_by_area(Item::worth);
    let mut scales = (0..=MAX_VALUE_DECIMALS)
        .map(|decimals| 10u64.pow(decimals) as f64)
        .filter(|scale| total * scale <= MAX_TOTAL_VALUE);
    let is_whole = |value: f64| (value - value.round()).abs() <= value * 4.0 * f64::EPSILON;
    let suits = |scale: &f64| (problem.items.iter()).all(|item| is_whole(item.worth() * scale));
    let exact = scales.clone().find(suits);
    (exact.or(scales.next_back()).unwrap_or(1.0), exact.is_some())
}

/// A bound that was summed in floats, as a whole value that rounding cannot have made too low.
pub(super) fn whole_bound(bound: f64) -> i64 {
    (bound * (1.0 + 1e-11) + 1e-6).min(MAX_TOTAL_VALUE * 2.0) as i64
}
