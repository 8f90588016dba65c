//! The moves: exchanging short runs of airings between blocks, and reordering a block.

use common::search::Random;

use super::order::{Item, Order};
use super::orders::Orders;

/// The meter's steps for a move that is turned down at once.
pub(super) const STEPS_A_MOVE: usize = 12;
/// The shares of the moves that begin in a faulty block, that move a series, and that reorder.
const FROM_FAULTS: f64 = 0.25;
const OF_SERIES: f64 = 0.03;
const REORDERING: f64 = 0.12;
/// The most airings that an exchange takes from one block.
const LONGEST_RUN: usize = 3;

impl Orders<'_> {
    /// Makes one random move if it adds at most `allowance` to the price.
    pub(super) fn attempt(&mut self, random: &mut Random, allowance: f64) {
        self.work += STEPS_A_MOVE;
        let faulty = self.faulty.get(random.below(self.faulty.len())).copied();
        let block = match faulty.filter(|_| random.unit() < FROM_FAULTS) {
            Some(block) => block,
            None => self.items[random.below(self.items.len())].block,
        };
        let roll = random.unit();
        if roll < OF_SERIES && !self.series.is_empty() {
            self.move_series(random, allowance);
        } else if roll < OF_SERIES + REORDERING {
            self.reorder(block, random, allowance);
        } else {
            self.exchange(block, random, allowance);
        }
    }

    /// Makes the `at`-th draft a copy of the block's order.
    pub(super) fn draft(&mut self, at: usize, block: usize) -> &mut Vec<usize> {
        if self.drafts.len() <= at {
            self.drafts.resize(at + 1, (0, Order::default()));
        }
        let (own, order) = &mut self.drafts[at];
        *own = block;
        order.items.clone_from(&self.orders[block].items);
        &mut order.items
    }

    fn reorder(&mut self, block: usize, random: &mut Random, allowance: f64) -> Option<()> {
        let count = self.orders[block].items.len();
        let (from, to) = (random.below(count), random.below(count));
        (from != to).then_some(())?;
        let items = self.draft(0, block);
        match random.below(2) {
            0 => items.swap(from, to),
            _ => {
                let item = items.remove(from);
                items.insert(to, item);
            }
        }
        self.settle(1, allowance)
    }

    pub(super) fn suits(&self, item: usize, block: usize) -> bool {
        let Item {
            kind,
            minutes,
            starts: [first, last],
            ..
        } = self.items[item];
        let span = &self.model.blocks[block];
        let rules = self.model.rules(kind);
        // A series that had two airings on one day could never move again.
        let is_doubled = |name| {
            let mut series = self.ties.items_of(name).iter();
            series.any(|&own| self.model.blocks[self.items[own].block].day == span.day)
        };
        first.max(span.start) <= last.min(span.end - minutes)
            && rules.days[span.day]
            && !(self.items[item].is_series && rules.name.is_some_and(is_doubled))
    }

    /// Exchanges a run of this block for one of about its length in another.
    fn exchange(&mut self, block: usize, random: &mut Random, allowance: f64) -> Option<()> {
        let items = &self.orders[block].items;
        let length = [0, 1, 1, 1, 1, 1, 2, 2, 2, 3][random.below(10)];
        let first = random.below(items.len().checked_sub(length)? + 1);
        let run = first..first + length;
        let own = &items[run.clone()];
        own.iter()
            .all(|&item| !self.items[item].is_series || length == 1)
            .then_some(())?;
        let minutes: i32 = own.iter().map(|&item| self.items[item].minutes).sum();
        let homes = own.first().map(|&item| &self.homes[self.items[item].kind]);
        let other = match homes {
            Some(homes) => homes[random.below(homes.len())],
            None => random.below(self.orders.len()),
        };
        (other != block && own.iter().all(|&item| self.suits(item, other))).then_some(())?;
        self.work += 6 * self.orders[other].items.len();
        // The least that a block's price rises by, from its load alone.
        let least = |block: usize, gain: i32| {
            let free = self.model.blocks[block].minutes() - self.orders[block].load - gain;
            self.weights[block] * (self.price((-free).max(0), free) - self.orders[block].price)
        };
        let (items, mut chosen, mut seen) = (&self.orders[other].items, None, 0);
        for first in 0..=items.len() {
            let (mut end, mut gain) = (first, -minutes);
            loop {
                let is_move = length + end > first;
                if is_move && (gain == 0 || least(block, gain) + least(other, -gain) <= allowance) {
                    seen += 1;
                    if random.below(seen) == 0 {
                        chosen = Some(first..end);
                    }
                }
                match items.get(end).filter(|&&item| {
                    end < first + LONGEST_RUN && gain <= 0 && self.suits(item, block)
                }) {
                    Some(&item) => (end, gain) = (end + 1, gain + self.items[item].minutes),
                    None => break,
                }
            }
        }
        let runs = [run, chosen?];
        for (side, (own, from)) in [(block, other), (other, block)].into_iter().enumerate() {
            self.draft(side, own);
            let arriving = self.orders[from].items[runs[1 - side].clone()]
                .iter()
                .copied();
            self.drafts[side]
                .1
                .items
                .splice(runs[side].clone(), arriving);
        }
        self.work += STEPS_A_MOVE;
        self.settle(2, allowance)
    }

    /// Takes the first `count` drafts if they add at most `allowance` to the price.
    pub(super) fn settle(&mut self, count: usize, allowance: f64) -> Option<()> {
        let mut drafts = std::mem::take(&mut self.drafts);
        let mut rise = -self.ties.price;
        for (block, order) in &mut drafts[..count] {
            self.measure(*block, order);
            rise += self.weights[*block] * (order.price - self.orders[*block].price);
        }
        let mut is_taken = rise <= allowance;
        if is_taken {
            self.swap_all(&mut drafts[..count]);
            is_taken = rise + self.ties.price <= allowance;
            if !is_taken {
                self.swap_all(&mut drafts[..count]);
            }
        }
        self.drafts = drafts;
        is_taken.then_some(())
    }

    fn swap_all(&mut self, drafts: &mut [(usize, Order)]) {
        let model = self.model;
        self.moved.clear();
        for (block, order) in drafts.iter_mut() {
            self.swap(*block, order);
            self.work += 4 + self.orders[*block].items.len();
            for &number in &self.orders[*block].items {
                let item = &mut self.items[number];
                if item.block != *block {
                    self.ties.count_load(model, item, -1);
                    item.block = *block;
                    self.ties.count_load(model, item, 1);
                    self.moved.push(number);
                } else if model.depth(item.kind) > 0 {
                    self.moved.push(number);
                }
            }
        }
        for &item in &self.moved {
            self.work += 6 + self.ties.review(model, item, &self.items, &self.orders);
        }
    }
}
