//! Bin completion: tries every set of airings for one block after another.
//!
//! The usual dominance rules do not hold with days, hours and free stretches, so this prunes by
//! bounds and remembers the states that it has done.

use std::collections::HashMap;

use common::search::{Meter, Random, Stop, sort};

use super::best_schedule::BestSchedule;
use super::lower_bound::LowerBound;
use super::order::arrange;
use crate::cost::{Cost, Layout};
use crate::model::Model;

/// Of airings, and again of blocks. The search goes this deep, and could not finish more.
const MAX_SIZE: usize = 500;
const MAX_REMEMBERED: usize = 450_000;

pub(super) struct Exact<'a> {
    model: &'a Model,
    bound: &'a LowerBound<'a>,
    /// For each block, the kinds that fit it, longest first.
    candidates: Vec<Vec<usize>>,
    /// Random marks of the kinds and the blocks. Sums of them name sets and states.
    marks: Vec<u128>,
    /// For each state that is done, the least that it was reached with.
    done: HashMap<u128, (i32, Layout)>,
    arranged: HashMap<u128, Option<Layout>>,
    left: Vec<usize>,
    chosen: Vec<Vec<usize>>,
    /// For each series, its latest day so far.
    last_day: Vec<Option<usize>>,
}

/// A block that is being completed.
#[derive(Clone, Copy, Default)]
struct Open {
    block: usize,
    /// What the earlier blocks cost.
    spent: Cost,
    /// A bound on the whole schedule, and the free minutes that go with it.
    least: Cost,
    free: i32,
    load: i32,
}

impl<'a> Exact<'a> {
    pub(super) fn new(model: &'a Model, bound: &'a LowerBound) -> Option<Self> {
        if model.airings().count().max(model.blocks.len()) > MAX_SIZE {
            return None;
        }
        let mut kinds: Vec<_> = (0..model.kinds.len()).collect();
        sort::falling(&mut kinds, |&kind| model.rules(kind).minutes);
        let fitting = |block| {
            let fits = |&kind: &usize| model.rules(kind).fits(block);
            kinds.iter().copied().filter(fits).collect()
        };
        let mut random = Random::new(0);
        let mark = |_| u128::from(random.bits()) << 64 | u128::from(random.bits());
        Some(Self {
            model,
            bound,
            candidates: model.blocks.iter().map(fitting).collect(),
            marks: (0..kinds.len() + model.series + model.blocks.len())
                .map(mark)
                .collect(),
            done: HashMap::new(),
            arranged: HashMap::new(),
            left: Vec::new(),
            chosen: Vec::new(),
            last_day: Vec::new(),
        })
    }

    /// If this returns, the best schedule is optimal. A later call skips what an earlier one has done.
    pub(super) fn prove(&mut self, best: &mut BestSchedule, meter: &mut Meter) -> Result<(), Stop> {
        self.left = self.model.counts();
        self.chosen = vec![Vec::new(); self.model.blocks.len()];
        self.last_day = vec![None; self.model.series];
        let mut first = Open::default();
        (first.least, first.free) = self.bound.least(0, &self.left);
        self.open(first, best, meter)
    }

    fn open(&mut self, open: Open, best: &mut BestSchedule, meter: &mut Meter) -> Result<(), Stop> {
        if open.least >= best.cost {
            return Ok(());
        }
        if open.block == self.model.blocks.len() {
            return self.keep(open.least, best, meter);
        }
        meter.spend(20 + self.left.len())?;
        let state = self.state(open.block);
        let spent = (open.spent.opened, open.spent.layout);
        if self.done.get(&state).is_some_and(|&known| known <= spent) {
            return Ok(());
        }
        self.complete(open, 0, best, meter)?;
        if self.done.len() < MAX_REMEMBERED {
            self.done.insert(state, spent);
        }
        Ok(())
    }

    /// Tries each further airing from the `first` candidate on, and then none.
    fn complete(
        &mut self,
        open: Open,
        first: usize,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (model, block) = (self.model, &self.model.blocks[open.block]);
        meter.spend(8 + self.candidates[open.block].len() - first)?;
        for at in first..self.candidates[open.block].len() {
            let kind = self.candidates[open.block][at];
            let rules = model.rules(kind);
            let last_day = rules.series.and_then(|series| self.last_day[series]);
            if self.left[kind] == 0
                || open.load + rules.minutes > block.minutes()
                || last_day == Some(block.day)
            {
                continue;
            }
            let mut fuller = Open {
                load: open.load + rules.minutes,
                ..open
            };
            let leaves_anchor = rules.series.is_none()
                && rules.anchor_in(block).is_none()
                && self.bound.anchors_from(kind, open.block) >= self.left[kind];
            fuller.least.layout.change += i32::from(leaves_anchor);
            if fuller.least >= best.cost {
                continue;
            }
            self.left[kind] -= 1;
            self.chosen[open.block].push(kind);
            self.set_last_day(kind, Some(block.day));
            self.complete(fuller, at, best, meter)?;
            self.set_last_day(kind, last_day);
            self.chosen[open.block].pop();
            self.left[kind] += 1;
        }
        self.close(open, best, meter)
    }

    fn close(
        &mut self,
        open: Open,
        best: &mut BestSchedule,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (model, block) = (self.model, &self.model.blocks[open.block]);
        if block.minutes() - open.load > open.free && open.least.unplaced >= best.cost.unplaced {
            return Ok(());
        }
        meter.spend(20 + 2 * self.left.len())?;
        let (rest, free) = self.bound.least(open.block + 1, &self.left);
        let mut own = model.ideal(open.block, open.load);
        let is_anchored = |&&kind: &&usize| model.rules(kind).anchor_in(block).is_some();
        own.layout.change -= self.chosen[open.block].iter().filter(is_anchored).count() as i32;
        if open.spent + own + rest >= best.cost {
            return Ok(());
        }
        if open.load > 0 {
            let Some(layout) = self.layout(open.block, meter)? else {
                return Ok(());
            };
            own.layout = layout;
        }
        let spent = open.spent + own;
        let next = Open {
            block: open.block + 1,
            spent,
            least: spent + rest,
            free,
            load: 0,
        };
        self.open(next, best, meter)
    }

    fn layout(&mut self, block: usize, meter: &mut Meter) -> Result<Option<Layout>, Stop> {
        let marks = self.chosen[block].iter().map(|&kind| self.marks[kind]);
        let set = marks.fold(self.block_mark(block), u128::wrapping_add);
        if let Some(&known) = self.arranged.get(&set) {
            return Ok(known);
        }
        let layout =
            arrange(self.model, block, &self.chosen[block], meter)?.map(|(layout, _)| layout);
        if self.arranged.len() < MAX_REMEMBERED {
            self.arranged.insert(set, layout);
        }
        Ok(layout)
    }

    fn keep(&self, cost: Cost, best: &mut BestSchedule, meter: &mut Meter) -> Result<(), Stop> {
        let mut blocks = Vec::new();
        for (block, kinds) in self.chosen.iter().enumerate() {
            let arranged = arrange(self.model, block, kinds, meter)?;
            blocks.push(arranged.map(|(_, airings)| airings).unwrap_or_default());
        }
        debug_assert!(cost < best.cost);
        best.blocks = blocks;
        best.lower_to(cost, meter);
        Ok(())
    }

    fn set_last_day(&mut self, kind: usize, day: Option<usize>) {
        if let Some(series) = self.model.rules(kind).series {
            self.last_day[series] = day;
        }
    }

    fn block_mark(&self, block: usize) -> u128 {
        self.marks[self.left.len() + self.last_day.len() + block]
    }

    /// Names the block, the airings left, and the series that have aired on its day.
    fn state(&self, block: usize) -> u128 {
        let today = Some(self.model.blocks[block].day);
        let aired = self.last_day.iter().map(|&day| usize::from(day == today));
        let counts = self.left.iter().copied().chain(aired);
        let marks = counts
            .zip(&self.marks)
            .map(|(count, mark)| mark.wrapping_mul(count as u128));
        marks.fold(self.block_mark(block), u128::wrapping_add)
    }
}
