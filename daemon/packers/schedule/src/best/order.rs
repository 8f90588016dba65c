//! The best order and times for a block's programmes, by branch and bound.

use std::ops::Range;

use common::search::{Meter, Stop};

use super::timing::{Ending, Show, Timing, work_of};
use crate::cost::Layout;
use crate::model::{Block, Model};
use crate::timetable::Airing;

/// What these kinds cost at best in this block, and their airings then. None if they cannot share it.
pub(super) fn arrange(
    model: &Model,
    block: usize,
    kinds: &[usize],
    meter: &mut Meter,
) -> Result<Option<(Layout, Vec<Airing>)>, Stop> {
    let span = model.blocks[block];
    let show = |&kind: &usize| (Show::new(model.rules(kind), &span), kind);
    let mut waiting: Vec<_> = kinds.iter().map(show).collect();
    waiting.sort_unstable();
    let minutes: i32 = waiting.iter().map(|(show, _)| show.minutes).sum();
    let mut search = Search {
        block: span,
        ideal: Layout::of_stretch(span.minutes() - minutes, model.min_free),
        timing: Timing::new(model.min_free, usize::MAX),
        waiting,
        order: Vec::new(),
        best: None,
    };
    let step = search.timing.begin(&span);
    search.continue_from(&step, minutes, meter)?;
    Ok(search.best.map(|(cost, starts)| {
        let airing = |(kind, start)| Airing { kind, block, start };
        (cost, starts.into_iter().map(airing).collect())
    }))
}

struct Search {
    block: Block,
    /// With all free time in one stretch.
    ideal: Layout,
    timing: Timing,
    /// With their kinds, by their latest end.
    waiting: Vec<(Show, usize)>,
    order: Vec<usize>,
    best: Option<(Layout, Vec<(usize, i32)>)>,
}

impl Search {
    fn continue_from(
        &mut self,
        step: &Range<usize>,
        to_come: i32,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        if self.waiting.is_empty() {
            let ending = self.timing.finish(step, &self.block);
            if let Some(ending) = ending.filter(|ending| self.improves(ending.cost)) {
                let starts = self.order.iter().copied().zip(self.timing.starts(ending));
                self.best = Some((ending.cost, starts.collect()));
            }
        }
        for next in 0..self.waiting.len() {
            meter.spend(work_of(step) + step.len() * self.waiting.len())?;
            let mut endings = self.timing.endings(step).iter();
            if !endings.any(|ending| self.is_promising(ending, to_come)) {
                break;
            }
            if next > 0 && self.waiting[next - 1].0 == self.waiting[next].0 {
                continue;
            }
            let (show, kind) = self.waiting.remove(next);
            let to_come = to_come - show.minutes;
            let after = self.timing.extend(step, &show, self.block.end - to_come);
            self.order.push(kind);
            self.continue_from(&after, to_come, meter)?;
            self.order.pop();
            self.waiting.insert(next, (show, kind));
        }
        Ok(())
    }

    fn improves(&self, cost: Layout) -> bool {
        self.best.as_ref().is_none_or(|(best, _)| cost < *best)
    }

    fn is_promising(&self, ending: &Ending, to_come: i32) -> bool {
        let mut least = ending.cost;
        let mut time = ending.first;
        for (show, _) in &self.waiting {
            time += show.minutes;
            if time > show.latest {
                return false;
            }
            least.change -= i32::from(show.anchor.is_some_and(|anchor| anchor >= ending.first));
        }
        least.stretches += i32::from(ending.last + to_come < self.block.end);
        least.stretches = least.stretches.max(self.ideal.stretches);
        least.wasted = least.wasted.max(self.ideal.wasted);
        self.improves(least)
    }
}
