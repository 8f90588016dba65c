//! Local search under every constraint: take some pieces out, fill the room again, and anneal.

use super::settle::{self, MAX_COMPARED};
use super::spaces::{Space, Spaces};
use crate::knapsack::model::{Model, Piece, X, Y};
use crate::knapsack::points::Points;
use crate::knapsack::record::Record;
use crate::meter::{Meter, Stop};
use crate::random::Random;

/// The temperature at the start of a cooling, as a share of one piece's value.
const HEAT: f64 = 0.04;
const FIRST_COOLING_STEPS: u64 = 1000;
/// The most pieces that one step takes out, apart from those that then fall.
const MOST_REMOVED: usize = 7;
/// What it costs to owe an item, for its area at the highest density.
const OWED_PENALTY: f64 = 2.0;
/// What it costs to be a whole side off balance, as a share of the bound.
const BALANCE_PENALTY: f64 = 4.0;
/// The most by which chance raises a shape's merit in one step. Most steps have far less.
const MOST_NOISE: f64 = 0.25;
/// The most by which filling all of a space does.
const MOST_SIZE_BIAS: f64 = 6.0;

pub(super) struct Improver<'a> {
    model: &'a Model,
    /// The lengths that items can add up to.
    lengths: &'a [Points; 2],
    random: Random,
    spaces: Spaces,
    current: Vec<Piece>,
    score: f64,
    coolings: u64,
    steps_left: u64,
    /// The shapes for one space, each with its merit.
    ranked: Vec<(f64, usize)>,
}

impl<'a> Improver<'a> {
    pub(super) fn new(model: &'a Model, lengths: &'a [Points; 2], seed: u64) -> Self {
        let (random, spaces) = (Random::new(seed), Spaces::new(model));
        Self {
            model,
            lengths,
            random,
            spaces,
            current: Vec::new(),
            score: 0.0,
            coolings: 0,
            steps_left: 0,
            ranked: Vec::new(),
        }
    }

    /// Returns only when the record is closed, or has too many pieces to work on.
    pub(super) fn run(
        &mut self,
        unconstrained: &[Piece],
        record: &mut Record,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let unconstrained = if unconstrained.len() <= MAX_COMPARED {
            unconstrained
        } else {
            &[]
        };
        while !record.is_closed() && record.pieces.len() <= MAX_COMPARED {
            if self.steps_left == 0 {
                self.coolings += 1;
                (self.steps_left, self.score) = (self.cooling_steps(), f64::NEG_INFINITY);
                self.current =
                    [&record.pieces[..], unconstrained, &[]][self.coolings as usize % 3].to_vec();
            }
            self.steps_left -= 1;
            let (mut pieces, removed) = self.ruin(meter)?;
            self.recreate(&mut pieces, removed, meter)?;
            let each = self.model.value(&pieces) as f64 / pieces.len().max(1) as f64;
            let temperature = HEAT * each * self.steps_left as f64 / self.cooling_steps() as f64;
            let tolerated = self.score + temperature * libm::log(1.0 - self.random.unit());
            let score = self.judge(&pieces, tolerated, record);
            if score >= tolerated {
                (self.current, self.score) = (pieces, score);
            }
            meter.note_best(record.value);
        }
        Ok(())
    }

    fn cooling_steps(&self) -> u64 {
        FIRST_COOLING_STEPS * self.coolings
    }

    /// The value less the penalties. A packing that cannot reach `tolerated` is not balanced in vain.
    fn judge(&self, pieces: &[Piece], tolerated: f64, record: &mut Record) -> f64 {
        let (value, bound) = (self.model.value(pieces), record.bound.max(1) as f64);
        let owed =
            self.model.owed_area(&self.model.counts(pieces)) as f64 / self.model.area() as f64;
        let score =
            value as f64 - bound * OWED_PENALTY * (owed + if owed > 0.0 { 0.1 } else { 0.0 });
        if value <= record.value && (score < tolerated || !self.model.is_balanced_at_all()) {
            return score;
        }
        score - bound * BALANCE_PENALTY * settle::offer(self.model, pieces.to_vec(), record)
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
            i64::from(
                (piece.low[axis] - centre[axis])
                    .max(centre[axis] - piece.high[axis])
                    .max(0),
            )
        };
        pieces
            .sort_by_cached_key(|piece| -(weights[X] * gap(piece, X) + weights[Y] * gap(piece, Y)));
        pieces.truncate(
            pieces
                .len()
                .saturating_sub(1 + self.random.below(MOST_REMOVED.min(pieces.len()))),
        );
        if self.random.below(4) == 0 {
            settle::mirror(model, &mut pieces, X);
        }
        // Sliding gathers the gaps, and lets pieces fall into the hole.
        for _ in 0..self.random.below(3) {
            let axis = self.random.below(2);
            let forwards = self.random.below(2) == 0 && (axis == X || model.support == 0.0);
            settle::slide(
                model,
                &mut pieces,
                axis,
                if forwards {
                    f64::INFINITY
                } else {
                    f64::NEG_INFINITY
                },
            );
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
        let noise = MOST_NOISE * draw * draw * draw;
        let size_bias = MOST_SIZE_BIAS * self.random.unit() * self.random.unit();
        let mut used = model.counts(pieces);
        self.spaces.reset(model, pieces);
        while pieces.len() < most {
            meter
                .spend(5 * model.shapes.len() + 4 * (pieces.len() + self.spaces.list.len()) + 20)?;
            let lowest = self
                .spaces
                .list
                .iter()
                .enumerate()
                .min_by_key(|(_, space)| (space.low[Y], space.low[X]));
            let Some((index, &space)) = lowest else { break };
            self.rank(&space, &used, noise, size_bias);
            match self.choose(&space, pieces, meter)? {
                Some(piece) => {
                    used[model.shapes[piece.shape].item] += 1;
                    self.spaces.fill(&piece);
                    pieces.push(piece);
                }
                None => _ = self.spaces.list.swap_remove(index),
            }
        }
        Ok(())
    }

    /// Rates each shape by its value over the area that it uses up, with the slivers that it leaves.
    fn rank(&mut self, space: &Space, used: &[u32], noise: f64, size_bias: f64) {
        self.ranked.clear();
        for (index, shape) in self.model.shapes.iter().enumerate() {
            let (stock, spare) = (
                self.model.stocks[shape.item],
                [X, Y].map(|axis| space.side(axis) - shape.size[axis]),
            );
            if spare[X] < 0 || spare[Y] < 0 || used[shape.item] == stock.most {
                continue;
            }
            let with_sliver = |axis: usize| {
                f64::from(
                    space.side(axis) - self.lengths[axis][self.lengths[axis].floor(spare[axis])],
                )
            };
            let share = shape.area as f64 / (f64::from(space.side(X)) * f64::from(space.side(Y)));
            let merit = (shape.value + 1) as f64 / (with_sliver(X) * with_sliver(Y))
                * (1.0 + size_bias * share.sqrt());
            let merit = if used[shape.item] < stock.least {
                1e30 * share
            } else {
                merit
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
        space: &Space,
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
            let (first, last, overhang) = (
                space.low[X],
                space.high[X] - length,
                length - model.footing(length),
            );
            places.clear();
            places.extend([first, last]);
            places.extend(
                holders
                    .iter()
                    .flat_map(|holder| {
                        [holder.low[X] - overhang, holder.high[X] - length + overhang]
                    })
                    .map(|x| x.clamp(first, last)),
            );
            let turn = self.random.below(places.len());
            places.rotate_left(turn);
            for piece in places
                .iter()
                .map(|&x| model.piece(shape, [x, space.low[Y]]))
            {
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
