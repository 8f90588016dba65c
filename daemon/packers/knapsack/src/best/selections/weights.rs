//! Ways to weigh items such that whatever fits the bin weighs no more than the bin.
//!
//! Area is one. The others first round each side by a dual feasible function, after Fekete and
//! Schepers, "A general framework for bounds for higher-dimensional orthogonal packing problems".

use common::search::sort;

use crate::model::{Model, X, Y};

/// What the bin weighs. Two such weights still add up within a `u16`.
const FULL: u16 = 1 << 14;
const MOST_WEIGHINGS: usize = 512;
const MOST_THRESHOLDS: usize = 16;
const MOST_PARTS: i64 = 6;

/// Turns sides that fit a wall into shares that add up to at most 1.
#[derive(Clone, Copy)]
enum Rounding {
    None,
    /// Down to whole parts of a wall that has one part more than this.
    Parts(i64),
    /// A side under this is nothing, and one that leaves less than this is the whole wall.
    Threshold(i64),
    /// Counts how many sides of this length a side displaces.
    Displaced(i64),
}

impl Rounding {
    /// A numerator and a denominator.
    fn share(self, side: i64, wall: i64) -> [i64; 2] {
        match self {
            Self::Parts(parts) if side * (parts + 1) % wall != 0 => {
                [side * (parts + 1) / wall, parts]
            }
            Self::Threshold(least) if side < least => [0, 1],
            Self::Threshold(least) if wall - side < least => [1, 1],
            Self::Displaced(unit) if 2 * side > wall => {
                [wall / unit - (wall - side) / unit, wall / unit]
            }
            Self::Displaced(unit) if 2 * side < wall => [side / unit, wall / unit],
            _ => [side, wall],
        }
    }

    fn all(model: &Model, axis: usize) -> Vec<Self> {
        let wall = i64::from(model.bin[axis]);
        let sides = model.shapes.iter().map(|shape| i64::from(shape.size[axis]));
        let mut short: Vec<i64> = sides.filter(|side| 2 * side <= wall).collect();
        sort::falling(&mut short, |&side| side as f64);
        short.dedup();
        let some = short
            .iter()
            .step_by(short.len().div_ceil(MOST_THRESHOLDS).max(1));
        let by_side = some.flat_map(|&side| [Self::Threshold(side), Self::Displaced(side)]);
        let parts = (1..=MOST_PARTS).map(Self::Parts);
        [Self::None]
            .into_iter()
            .chain(parts)
            .chain(by_side)
            .collect()
    }
}

/// A load in each weighing.
#[derive(Clone)]
pub(super) struct Weights(Vec<u16>);

impl Weights {
    /// One copy of each item, in the weighings that allow the least value.
    pub(super) fn of_items(model: &Model) -> Vec<Self> {
        let [along, up] = [X, Y].map(|axis| Rounding::all(model, axis));
        let pairs = along.iter().flat_map(|&x| up.iter().map(move |&y| [x, y]));
        let mut weighings: Vec<Vec<u16>> = pairs.map(|pair| weigh(model, pair)).collect();
        sort::rising(&mut weighings, |weights| most_value(model, weights));
        weighings.dedup();
        weighings.truncate(MOST_WEIGHINGS);
        let of_item = |item: usize| Self(weighings.iter().map(|weights| weights[item]).collect());
        (0..model.stocks.len()).map(of_item).collect()
    }

    pub(super) fn nothing(&self) -> Self {
        Self(vec![0; self.0.len()])
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        let sums = self
            .0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| a.saturating_add(*b));
        Self(sums.collect())
    }

    pub(super) fn has_room_for(&self, other: &Self) -> bool {
        let sums = self
            .0
            .iter()
            .zip(&other.0)
            .map(|(a, b)| a.saturating_add(*b));
        sums.fold(0, u16::max) <= FULL
    }
}

/// Each item in its lighter orientation, rounded down.
fn weigh(model: &Model, roundings: [Rounding; 2]) -> Vec<u16> {
    let mut weights = vec![FULL; model.stocks.len()];
    for shape in &model.shapes {
        let [x, y] = [X, Y].map(|axis| {
            let share = roundings[axis].share(shape.size[axis].into(), model.bin[axis].into());
            share.map(i128::from)
        });
        let weight = (x[0] * y[0] * i128::from(FULL) / (x[1] * y[1])) as u16;
        weights[shape.item] = weights[shape.item].min(weight);
    }
    weights
}

/// If items could be poured.
fn most_value(model: &Model, weights: &[u16]) -> f64 {
    let weights = weights.iter().map(|&weight| f64::from(weight) + 1e-9);
    let mut items: Vec<_> = model.stocks.iter().zip(weights).collect();
    sort::falling(&mut items, |(stock, weight)| stock.value as f64 / weight);
    let (mut room, mut value) = (f64::from(FULL), 0.0);
    for (stock, weight) in items {
        let copies = f64::from(stock.most).min(room / weight);
        (room, value) = (room - copies * weight, value + copies * stock.value as f64);
    }
    value
}
