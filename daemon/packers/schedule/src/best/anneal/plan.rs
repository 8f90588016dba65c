//! The schedule that annealing changes: each block's programmes in order, and those left out.

use common::search::Meter;

use crate::best::best_schedule::BestSchedule;
use crate::best::timing::{Show, Timing};
use crate::cost::{Cost, Layout};
use crate::model::Model;
use crate::timetable::Airing;

use super::lineup::Lineup;

/// The endings that timing keeps a step. Only long blocks of narrow windows have more.
const TIMING_WIDTH: usize = 16;
/// The meter's steps for each kind and block of a new plan.
const STEPS_TO_SET_UP: usize = 30;

pub(super) struct Plan<'a> {
    model: &'a Model,
    /// For each block.
    pub(super) lineups: Vec<Lineup>,
    /// The kind of each airing that has no place, but fits some block.
    pub(super) waiting: Vec<usize>,
    pub(super) cost: Cost,
    /// For each kind, the block that one of its airings was last seen in.
    pub(super) homes: Vec<usize>,
    /// By series and day, whether it airs.
    taken: Vec<bool>,
    /// The blocks that differ from the best schedule's, as a list and by block.
    changed: (Vec<usize>, Vec<bool>),
    timing: Timing,
    /// Steps of work that the meter has not been told of.
    pub(super) work: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        model: &'a Model,
        best: &BestSchedule,
        can_air: impl Fn(usize) -> bool,
    ) -> Self {
        let mut plan = Self {
            model,
            lineups: Vec::new(),
            waiting: Vec::new(),
            cost: Cost::default(),
            homes: vec![0; model.kinds.len()],
            taken: vec![false; model.series * model.spare.len()],
            changed: (
                (0..model.blocks.len()).collect(),
                vec![true; model.blocks.len()],
            ),
            timing: Timing::new(model.min_free, TIMING_WIDTH),
            work: STEPS_TO_SET_UP * (model.kinds.len() + model.blocks.len()),
        };
        let mut left = model.counts();
        for (block, airings) in best.blocks.iter().enumerate() {
            let mut lineup = Lineup::default();
            for (at, airing) in airings.iter().enumerate() {
                let show = Show::new(model.rules(airing.kind), &model.blocks[block]);
                lineup.insert(at, airing.kind, show);
                left[airing.kind] -= 1;
            }
            lineup.layout = plan.layout(block, &lineup).unwrap_or_default();
            plan.cost = plan.cost + plan.cost_of(block, &lineup);
            plan.lineups.push(lineup);
            plan.mark(block, true);
        }
        for (kind, left) in left.into_iter().enumerate() {
            let rules = model.rules(kind);
            plan.cost.leave_out(rules.tier, rules.minutes * left as i32);
            plan.waiting
                .extend(std::iter::repeat_n(kind, left).filter(|_| can_air(kind)));
        }
        plan
    }

    /// Whether an airing of this kind's name is on this day.
    pub(super) fn airs(&self, kind: usize, day: usize) -> bool {
        let series = self.model.rules(kind).series;
        series.is_some_and(|series| self.taken[series * self.model.spare.len() + day])
    }

    /// What the best timing of this order costs. None if it has none.
    pub(super) fn layout(&mut self, block: usize, lineup: &Lineup) -> Option<Layout> {
        let span = &self.model.blocks[block];
        self.work += 4 + lineup.shows.len();
        let mut starts = lineup.starts_around_one_break(span);
        if starts.all(|start| start.is_some()) {
            return Some(self.model.ideal(block, lineup.load).layout);
        }
        let (ending, work) = self.timing.of_order(span, &lineup.shows);
        self.work += work;
        ending.map(|ending| ending.cost)
    }

    fn cost_of(&self, block: usize, lineup: &Lineup) -> Cost {
        Cost {
            layout: lineup.layout,
            ..self.model.ideal(block, lineup.load)
        }
    }

    /// Notes that the block's series air on its day, or that they no longer do.
    pub(super) fn mark(&mut self, block: usize, airs: bool) {
        let (model, day) = (self.model, self.model.blocks[block].day);
        for &kind in &self.lineups[block].kinds {
            self.homes[kind] = block;
            if let Some(series) = model.rules(kind).series {
                self.taken[series * model.spare.len() + day] = airs;
            }
        }
    }

    /// Swaps a block's lineup with `lineup`. The caller sees to the marks.
    pub(super) fn swap(&mut self, block: usize, lineup: &mut Lineup) {
        self.cost =
            self.cost + self.cost_of(block, lineup) - self.cost_of(block, &self.lineups[block]);
        std::mem::swap(&mut self.lineups[block], lineup);
        if !std::mem::replace(&mut self.changed.1[block], true) {
            self.changed.0.push(block);
        }
    }

    pub(super) fn take_waiting(&mut self, at: usize) {
        let rules = self.model.rules(self.waiting.swap_remove(at));
        self.cost.leave_out(rules.tier, -rules.minutes);
    }

    pub(super) fn leave_out(&mut self, kind: usize) {
        let rules = self.model.rules(kind);
        self.cost.leave_out(rules.tier, rules.minutes);
        self.waiting.push(kind);
    }

    pub(super) fn save(&mut self, best: &mut BestSchedule, meter: &mut Meter) {
        for block in self.changed.0.drain(..) {
            self.changed.1[block] = false;
            let (lineup, span) = (&self.lineups[block], &self.model.blocks[block]);
            let plain: Option<Vec<i32>> = lineup.starts_around_one_break(span).collect();
            let starts = plain.unwrap_or_else(|| {
                let (ending, work) = self.timing.of_order(span, &lineup.shows);
                self.work += work;
                ending
                    .map(|ending| self.timing.starts(ending))
                    .unwrap_or_default()
            });
            let airing = |(&kind, start)| Airing { kind, block, start };
            best.blocks[block] = lineup.kinds.iter().zip(starts).map(airing).collect();
        }
        best.lower_to(self.cost, meter);
    }
}
