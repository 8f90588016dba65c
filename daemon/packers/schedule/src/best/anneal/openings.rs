//! Which airing a move takes up, and where to.

use common::search::Random;

use super::exchange::{Opening, Origin};
use super::plan::Plan;
use super::prices::Aim;
use crate::best::lower_bound::LowerBound;
use crate::model::Model;

const WAITING_SHARE: f64 = 0.125;
const PULL_SHARE: f64 = 0.4;
const HOMEWARD_SHARE: f64 = 0.25;

pub(super) struct Openings<'a> {
    model: &'a Model,
    bound: &'a LowerBound<'a>,
    /// For each length, the kinds that have it.
    by_length: Vec<Vec<usize>>,
    replanning: bool,
}

impl<'a> Openings<'a> {
    pub(super) fn new(model: &'a Model, bound: &'a LowerBound) -> Self {
        let mut by_length = vec![Vec::new(); model.frame.hours.len() + 1];
        for (index, kind) in model.kinds.iter().enumerate() {
            if let Some(kinds) = by_length.get_mut(kind.rules.minutes as usize) {
                kinds.push(index);
            }
        }
        Self {
            model,
            bound,
            by_length,
            replanning: model.is_replanning(),
        }
    }

    pub(super) fn draw(&self, plan: &Plan, aim: Aim, random: &mut Random) -> Option<Opening> {
        if !plan.waiting.is_empty() && random.unit() < WAITING_SHARE {
            let at = random.below(plan.waiting.len());
            return self.push(Origin::Waiting(at), plan.waiting[at], random);
        }
        let tries = if aim == Aim::Repair { 30 } else { 3 };
        let block = self.unsettled_block(plan, tries, random)?;
        let kinds = &plan.lineups[block].kinds;
        let at = random.below(kinds.len());
        let kind = *kinds.get(at)?;
        match random.unit() < PULL_SHARE {
            true => self.pull(plan, block, at, random),
            false => self.push(Origin::Placed(block, at), kind, random),
        }
    }

    /// Most that can be gained is in the blocks with free time or moved programmes.
    fn unsettled_block(&self, plan: &Plan, tries: usize, random: &mut Random) -> Option<usize> {
        let mut block = random.below(plan.lineups.len());
        for _ in 0..tries {
            let lineup = plan.lineups.get(block)?;
            let has_moved = self.replanning && -lineup.layout.change < lineup.kinds.len() as i32;
            if lineup.layout.stretches > 0 || has_moved {
                break;
            }
            block = random.below(plan.lineups.len());
        }
        Some(block)
    }

    /// To any block that it fits, and often back to where it was before.
    fn push(&self, origin: Origin, kind: usize, random: &mut Random) -> Option<Opening> {
        let (model, rules) = (self.model, self.model.rules(kind));
        let target = if !rules.anchors.is_empty() && random.unit() < HOMEWARD_SHARE {
            let (day, start) = rules.anchors[random.below(rules.anchors.len())];
            model.block_at(day, start)
        } else {
            let days = &self.bound.last_fits[kind];
            let last = *days.get(random.below(days.len()))? as usize;
            let first = model.day_blocks[model.blocks[last].day].start;
            let block = first + random.below(last + 1 - first);
            if rules.fits(&model.blocks[block]) {
                block
            } else {
                last
            }
        };
        Some(Opening {
            origin,
            target,
            ousted: None,
        })
    }

    /// Fetches an airing that would fill the block exactly, in place of one that is there.
    fn pull(
        &self,
        plan: &Plan,
        target: usize,
        ousted: usize,
        random: &mut Random,
    ) -> Option<Opening> {
        let (span, lineup) = (&self.model.blocks[target], &plan.lineups[target]);
        let hole = span.minutes() - lineup.load + lineup.shows[ousted].minutes;
        let kinds = &self.by_length[hole as usize];
        let kind = *kinds.get(random.below(kinds.len()))?;
        let home = plan.homes[kind];
        let at_home = &plan.lineups[home].kinds;
        let at = at_home.iter().position(|&other| other == kind)?;
        (home != target && self.model.rules(kind).fits(span)).then_some(Opening {
            origin: Origin::Placed(home, at),
            target,
            ousted: Some(ousted),
        })
    }
}
