//! Local search under every constraint: take some pieces out, fill the room again, and anneal.

use common::physics::{Cuboid, Spaces};
use common::search::{Meter, Random, Stop};

use super::settle::{self, MAX_COMPARED};
use crate::best_packing::BestPacking;
use crate::model::{Model, Piece, X, Y};
use crate::points::Points;

const FIRST_COOLING_STEPS: u64 = 1000;
/// The most pieces that one step takes out, apart from those that then fall.
const MOST_REMOVED: usize = 7;

/// The fitted numbers of the search. The `train_weights` example finds such numbers.
#[derive(Clone, Copy)]
pub(super) struct Weights {
    /// The temperature at the start of a cooling, as a share of one piece's value.
    pub(super) heat: f64,
    /// What it costs to owe an item, for its area at the highest density.
    pub(super) owing: f64,
    /// What it costs to be a whole side off balance, as a share of the bound.
    pub(super) imbalance: f64,
    /// The most by which chance raises a shape's merit in one step. Most steps have far less.
    pub(super) noise: f64,
    /// The most by which filling all of a space does.
    pub(super) size_bias: f64,
}

pub(super) const FITTED: Weights = Weights {
    heat: 0.04,
    owing: 2.0,
    imbalance: 4.0,
    noise: 0.25,
    size_bias: 6.0,
};

pub(super) struct Improver<'a> {
    model: &'a Model,
    /// The lengths that items can add up to.
    lengths: &'a [Points; 2],
    weights: Weights,
    random: Random,
    /// The free room, one step deep.
    spaces: Spaces,
    /// A space that is narrower or lower than every shape is dropped.
    least: [i32; 3],
    current: Vec<Piece>,
    score: f64,
    coolings: u64,
    steps_left: u64,
    /// The shapes for one space, each with its merit.
    ranked: Vec<(f64, usize)>,
}

impl<'a> Improver<'a> {
    pub(super) fn new(
        model: &'a Model,
        lengths: &'a [Points; 2],
        weights: Weights,
        seed: u64,
    ) -> Self {
        let shortest = |axis: usize| model.shapes.iter().map(|shape| shape.size[axis]).min();
        Self {
            model,
            lengths,
            weights,
            random: Random::new(seed),
            least: [shortest(X).unwrap_or(1), shortest(Y).unwrap_or(1), 1],
            spaces: Spaces::default(),
            current: Vec::new(),
            score: 0.0,
            coolings: 0,
            steps_left: 0,
            ranked: Vec::new(),
        }
    }

    /// Returns only when the best packing is proved, or has too many pieces to work on.
    pub(super) fn run(
        &mut self,
        unconstrained: &[Piece],
        best: &mut BestPacking,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let unconstrained = if unconstrained.len() <= MAX_COMPARED {
            unconstrained
        } else {
            &[]
        };
        while !best.is_closed() && best.pieces.len() <= MAX_COMPARED {
            if self.steps_left == 0 {
                self.coolings += 1;
                (self.steps_left, self.score) = (self.cooling_steps(), f64::NEG_INFINITY);
                self.current =
                    [&best.pieces[..], unconstrained, &[]][self.coolings as usize % 3].to_vec();
            }
            self.steps_left -= 1;
            let (mut pieces, removed) = self.ruin(meter)?;
            self.recreate(&mut pieces, removed, meter)?;
            let each = self.model.value(&pieces) as f64 / pieces.len().max(1) as f64;
            let temperature =
                self.weights.heat * each * self.steps_left as f64 / self.cooling_steps() as f64;
            let tolerated = self.score + temperature * libm::log(1.0 - self.random.unit());
            let score = self.judge(&pieces, tolerated, best);
            if score >= tolerated {
                (self.current, self.score) = (pieces, score);
            }
            meter.note_best(best.value);
        }
        Ok(())
    }

    fn cooling_steps(&self) -> u64 {
        FIRST_COOLING_STEPS * self.coolings
    }

    /// The value less the penalties. A packing that cannot reach `tolerated` is not balanced in vain.
    fn judge(&self, pieces: &[Piece], tolerated: f64, best: &mut BestPacking) -> f64 {
        let (value, bound) = (self.model.value(pieces), best.bound.max(1) as f64);
        let owed =
            self.model.owed_area(&self.model.counts(pieces)) as f64 / self.model.area() as f64;
        let score =
            value as f64 - bound * self.weights.owing * (owed + if owed > 0.0 { 0.1 } else { 0.0 });
        if value <= best.value && (score < tolerated || !self.model.is_balanced_at_all()) {
            return score;
        }
        score - bound * self.weights.imbalance * settle::offer(self.model, pieces.to_vec(), best)
    }

    /// Takes out the pieces nearest a random point or line, and says how many went.
    fn ruin(&mut self, meter: &mut Meter) -> Result<(Vec<Piece>, usize), Stop> {
        let (model, mut pieces) = (self.model, self.current.clone());
        meter.spend(pieces.len() * (pieces.len() + 30) + model.stocks.len() + 100)?;
        let centre = model
            .bin
            .map(|side| self.random.below(side as usize) as i32);
        let weights: [i64; 2] = [[1, 1], [1, 1], [8, 1], [1, 8]][self.random.below(4)];
        let gap = |piece: &Piece, axis: usize| {
            i64::from((centre[axis].clamp(piece.low[axis], piece.high[axis]) - centre[axis]).abs())
        };
        pieces
            .sort_by_cached_key(|piece| -(weights[X] * gap(piece, X) + weights[Y] * gap(piece, Y)));
        let taken = 1 + self.random.below(MOST_REMOVED.min(pieces.len()));
        pieces.truncate(pieces.len().saturating_sub(taken));
        if self.random.below(4) == 0 {
            settle::mirror(model, &mut pieces, X);
        }
        // Sliding gathers the gaps, and lets pieces fall into the hole.
        for _ in 0..self.random.below(3) {
            let axis = self.random.below(2);
            let forwards = self.random.below(2) == 0 && (axis == X || model.support == 0.0);
            let way = if forwards { 1.0 } else { -1.0 };
            settle::slide(model, &mut pieces, axis, way * f64::INFINITY);
        }
        let pieces = model.standing(pieces);
        let removed = self.current.len() - pieces.len();
        Ok((pieces, removed))
    }

    fn recreate(
        &mut self,
        pieces: &mut Vec<Piece>,
        removed: usize,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let model = self.model;
        // An envelope far off centre is only met by a bin that is partly empty.
        let holds_back = model.is_balanced_at_all() && self.random.below(3) == 0;
        let most = if holds_back {
            pieces.len() + self.random.below(removed + 2)
        } else {
            MAX_COMPARED
        };
        let draw = self.random.unit();
        let noise = self.weights.noise * draw * draw * draw;
        let size_bias = self.weights.size_bias * self.random.unit() * self.random.unit();
        let mut used = model.counts(pieces);
        self.spaces
            .copy_from(&[Cuboid::at([0; 3], [model.bin[X], model.bin[Y], 1])]);
        pieces.iter().for_each(|piece| self.take_room(piece));
        while pieces.len() < most {
            meter.spend(5 * model.shapes.len() + 4 * (pieces.len() + self.spaces.len()) + 20)?;
            let spaces = self.spaces.iter().enumerate();
            let lowest = spaces.min_by_key(|(_, space)| (space.low[Y], space.low[X]));
            let Some((index, &space)) = lowest else { break };
            self.rank(&space, &used, noise, size_bias);
            match self.choose(&space, pieces, meter)? {
                Some(piece) => {
                    used[model.shape(&piece).item] += 1;
                    self.take_room(&piece);
                    pieces.push(piece);
                }
                None => self.spaces.remove(index),
            }
        }
        Ok(())
    }

    fn take_room(&mut self, piece: &Piece) {
        let [low, high] = [(piece.low, 0), (piece.high, 1)].map(|([x, y], z)| [x, y, z]);
        self.spaces.carve(&Cuboid { low, high }, self.least, true);
    }

    /// Rates each shape by its value over the area that it uses up, with the slivers that it leaves.
    fn rank(&mut self, space: &Cuboid, used: &[u32], noise: f64, size_bias: f64) {
        self.ranked.clear();
        for (index, shape) in self.model.shapes.iter().enumerate() {
            let stock = self.model.stocks[shape.item];
            let spare = [X, Y].map(|axis| space.side(axis) - shape.size[axis]);
            if spare[X] < 0 || spare[Y] < 0 || used[shape.item] == stock.most {
                continue;
            }
            let usable = |axis: usize| self.lengths[axis][self.lengths[axis].floor(spare[axis])];
            let with_sliver = |axis: usize| f64::from(space.side(axis) - usable(axis));
            let share = shape.area as f64 / (f64::from(space.side(X)) * f64::from(space.side(Y)));
            let merit = if used[shape.item] < stock.least {
                1e30 * share
            } else {
                (shape.value + 1) as f64 / (with_sliver(X) * with_sliver(Y))
                    * (1.0 + size_bias * share.sqrt())
            };
            // Now and then any shape may win, since support and balance can need a poor one.
            let luck = if self.random.below(8 * self.model.shapes.len()) == 0 {
                1e9
            } else {
                1.0 + noise * self.random.unit()
            };
            self.ranked.push((merit * luck, index));
        }
        self.ranked
            .sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
    }

    /// The best shape that can stand on the floor of a space, flush with something.
    fn choose(
        &mut self,
        space: &Cuboid,
        pieces: &[Piece],
        meter: &mut Meter,
    ) -> Result<Option<Piece>, Stop> {
        let model = self.model;
        let holders = pieces
            .iter()
            .filter(|piece| model.support > 0.0 && piece.high[Y] == space.low[Y]);
        let holders: Vec<&Piece> = holders
            .filter(|piece| piece.low[X] < space.high[X] && space.low[X] < piece.high[X])
            .collect();
        let mut places = Vec::new();
        for &(_, shape) in &self.ranked {
            let length = model.shapes[shape].size[X];
            let first = space.low[X];
            let last = space.high[X] - length;
            let overhang = length - model.footing(length);
            places.clear();
            places.extend([first, last]);
            for holder in &holders {
                let ends = [holder.low[X] - overhang, holder.high[X] - length + overhang];
                places.extend(ends.map(|x| x.clamp(first, last)));
            }
            let turn = self.random.below(places.len());
            places.rotate_left(turn);
            for &x in &places {
                let piece = model.piece(shape, [x, space.low[Y]]);
                meter.spend(if model.fragile {
                    4 * pieces.len() + 20
                } else {
                    pieces.len() / 2 + 2
                })?;
                if model.admits(pieces, &piece) {
                    return Ok(Some(piece));
                }
            }
        }
        Ok(None)
    }
}
