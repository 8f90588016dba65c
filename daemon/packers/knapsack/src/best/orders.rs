//! Anneals the order in which scarce items are offered to the lowest gap of a skyline.
//!
//! One swap can change the whole packing, so this leaves the valleys in which the local search stays.
//! It ignores support, balance and load bearing.

use common::search::{Meter, Random, Stop};
use rayon::prelude::*;

use crate::best_packing::BestPacking;
use crate::model::{Model, Piece, X, Y};

/// With more copies of shapes than this, one packing takes too long for annealing.
const MAX_ORDER: usize = 300;
/// Fixed, so that the result does not depend on the number of threads.
const CHAINS: u64 = 8;
const STEPS_A_TURN: u64 = 250;
const FIRST_COOLING_STEPS: u64 = 4000;
/// The temperatures at which the chains start to cool, as shares of the bound.
const HEATS: [f64; 4] = [0.002, 0.005, 0.012, 0.03];

pub(super) struct Orders<'a> {
    chains: Vec<Chain<'a>>,
}

struct Chain<'a> {
    model: &'a Model,
    random: Random,
    heat: f64,
    /// Whether a shape that fills a gap's length goes before those ahead of it.
    prefers_exact: bool,
    /// Shapes, each as often as its item may be used.
    order: Vec<usize>,
    value: i64,
    coolings: u64,
    steps_left: u64,
    best: BestPacking,
    /// The rest is kept between packings only for its memory. Each step is its start and its height.
    skyline: Vec<[i32; 2]>,
    waiting: Vec<usize>,
    used: Vec<u32>,
    pieces: Vec<Piece>,
}

impl<'a> Orders<'a> {
    /// `None` where the dynamic programs do better, or where it would be of no use.
    pub(super) fn new(model: &'a Model, seed: u64) -> Option<Self> {
        let copies = |shape: usize| model.stocks[model.shapes[shape].item].most as usize;
        let shapes = 0..model.shapes.len();
        let suits = (2..=MAX_ORDER).contains(&shapes.clone().map(copies).sum())
            && model.stocks.iter().any(|stock| stock.scarce);
        (suits && !model.is_constrained()).then_some(())?;
        let order: Vec<usize> = shapes
            .flat_map(|shape| std::iter::repeat_n(shape, copies(shape)))
            .collect();
        let chain = |number: u64| {
            let best = BestPacking::new(model);
            Chain {
                model,
                random: Random::new(seed).fork(number),
                heat: HEATS[number as usize / 2 % HEATS.len()] * best.bound as f64,
                prefers_exact: number.is_multiple_of(2),
                order: order.clone(),
                value: 0,
                coolings: 0,
                steps_left: 0,
                best,
                skyline: Vec::new(),
                waiting: Vec::new(),
                used: Vec::new(),
                pieces: Vec::new(),
            }
        };
        Some(Self {
            chains: (0..CHAINS).map(chain).collect(),
        })
    }

    /// Returns only when the best packing is proved.
    pub(super) fn run(&mut self, best: &mut BestPacking, meter: &mut Meter) -> Result<(), Stop> {
        while !best.is_closed() {
            let each = self.chains[0].order.len() * (4 + best.pieces.len() / 2);
            meter.spend((CHAINS * STEPS_A_TURN) as usize * each)?;
            (self.chains.par_iter_mut())
                .for_each(|chain| (0..STEPS_A_TURN).for_each(|_| chain.step()));
            self.chains
                .iter()
                .for_each(|chain| best.take_from(&chain.best));
            meter.note_best(best.value);
        }
        Ok(())
    }
}

impl Chain<'_> {
    fn step(&mut self) {
        if self.steps_left == 0 {
            self.coolings += 1;
            (self.steps_left, self.value) = (FIRST_COOLING_STEPS * self.coolings, i64::MIN);
            self.random.shuffle(&mut self.order);
        }
        self.steps_left -= 1;
        let [a, b] = [(); 2].map(|()| self.random.below(self.order.len()));
        let (span, way) = (a.min(b)..=a.max(b), self.random.below(3));
        let change = |order: &mut [usize], way: usize| match way {
            0 => order[span.clone()].rotate_left(1),
            2 => order[span.clone()].rotate_right(1),
            _ => order.swap(a, b),
        };
        change(&mut self.order, way);
        let value = self.pack();
        let temperature =
            self.heat * self.steps_left as f64 / (FIRST_COOLING_STEPS * self.coolings) as f64;
        if value as f64 >= self.value as f64 + temperature * libm::log(1.0 - self.random.unit()) {
            self.value = value;
        } else {
            change(&mut self.order, 2 - way);
        }
    }

    /// Packs in the present order, and returns the value less that of the items still owed.
    fn pack(&mut self) -> i64 {
        let model = self.model;
        self.waiting.clone_from(&self.order);
        self.pieces.clear();
        self.used.clear();
        self.used.resize(model.stocks.len(), 0);
        self.skyline.clear();
        self.skyline.extend([[0, 0], [model.bin[X], model.bin[Y]]]);
        while !self.waiting.is_empty() {
            let steps = 0..self.skyline.len() - 1;
            let lowest = steps.min_by_key(|&step| self.skyline[step][Y]).unwrap_or(0);
            self.fill(lowest);
            self.skyline
                .dedup_by(|next, step| next[Y] == step[Y] && next[X] < model.bin[X]);
        }
        let (value, owed) = (
            model.value(&self.pieces),
            model.stocks.iter().zip(&self.used),
        );
        let mut owed = owed.filter(|&(stock, &used)| used < stock.least).peekable();
        if owed.peek().is_none() {
            self.best.take(&self.pieces, value);
        }
        owed.fold(value, |value, (stock, _)| value - stock.value)
    }

    /// Puts the first shape that fits on a step of the skyline, against its higher side, or gives the step up.
    fn fill(&mut self, step: usize) {
        let (model, [start, level], [end, right]) =
            (self.model, self.skyline[step], self.skyline[step + 1]);
        let left = step
            .checked_sub(1)
            .map_or(model.bin[Y], |before| self.skyline[before][Y]);
        let used = &self.used;
        self.waiting.retain(|&shape| {
            let shape = &model.shapes[shape];
            used[shape.item] < model.stocks[shape.item].most
                && level + shape.size[Y] <= model.bin[Y]
        });
        let length = |shape: &&usize| model.shapes[**shape].size[X];
        let exact = self.prefers_exact.then(|| {
            self.waiting
                .iter()
                .find(|shape| length(shape) == end - start)
        });
        let Some(&shape) = exact.flatten().or_else(|| {
            self.waiting
                .iter()
                .find(|shape| length(shape) <= end - start)
        }) else {
            self.skyline[step][Y] = left.min(right);
            return;
        };
        let x = if left >= right {
            start
        } else {
            end - model.shapes[shape].size[X]
        };
        let piece = model.piece(shape, [x, level]);
        let steps = [[start, level], [x, piece.high[Y]], [piece.high[X], level]];
        self.skyline.splice(
            step..=step,
            steps[usize::from(x == start)..2 + usize::from(piece.high[X] < end)]
                .iter()
                .copied(),
        );
        self.used[model.shapes[shape].item] += 1;
        self.pieces.push(piece);
        if let Some(first) = self.waiting.iter().position(|&other| other == shape) {
            self.waiting.remove(first);
        }
    }
}
