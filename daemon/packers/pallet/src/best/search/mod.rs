//! Looks ahead in passes of growing size, and answers with the last pass that finished.
//!
//! The passes do not depend on the budget, so a search cut short equals one given less effort.

mod beam;
mod context;
mod first_moves;
mod race;

use common::Budget;
use common::search::{PASSES, Random, Stop, poll, sort};

use super::item::Item;
use super::learned::TRAINED;
use super::load::Load;
use super::plan::Plan;
use super::rebuild::{Items, load_of};
use super::tuning::{BEAM_SHARE_A_BOX, FIRST_MOVES, GREEDY_MOVES, MOST_BEAM_SHARE};
use crate::{Decision, Situation};
use context::Search;
use first_moves::{FirstMoves, Start};

/// The best decision found that `passes`, if any does.
pub(crate) fn search(
    situation: &Situation,
    passes: &dyn Fn(&Decision) -> bool,
    budget: Budget,
) -> Option<Decision> {
    let (items, scale) = (Items::of(situation), situation.scale());
    let of_new = items.setting(situation, &situation.rules.container);
    let settings: Vec<_> = (situation.stacks.iter())
        .map(|stack| items.setting(situation, stack.container()))
        .collect();
    let loads = situation.stacks.iter().zip(&settings);
    let loads = loads.map(|(stack, setting)| TRAINED.valued(load_of(stack, setting, scale)));
    let fresh = TRAINED.valued(Load::empty(&of_new));
    let mut start = Start::new(Plan::new(loads), &fresh, &items.seen[0], scale, passes);
    let greedy = start.moves(GREEDY_MOVES, Budget::new(0)).ok()?;
    let mut decision = start
        .first_passing(&greedy, &greedy.plans, Budget::new(0))
        .ok()??;
    if budget.effort() < PASSES[0] {
        return Some(decision);
    }

    let mut mix: Vec<&Item> = items.seen.iter().collect();
    sort::rising(&mut mix, |item| item.poses[0].volume());
    let search = Search {
        budget,
        ahead: &items.seen[1..=items.ahead],
        mix,
        fresh: (situation.stacks.len() > 1).then_some(&fresh),
    };
    let Ok(moves) = start.moves(FIRST_MOVES, budget) else {
        return Some(decision);
    };
    let boxes = situation.stacks.iter().map(|stack| stack.boxes().len());
    let random = Random::new(situation.seed).fork(boxes.sum::<usize>() as u64);
    for size in PASSES {
        let effort = decision.effort + size;
        if effort > budget.effort() {
            break;
        }
        let steps = (size as f32 / start.step_cost()) as usize;
        let ranked = search.pass(&moves, steps, &random.fork(size));
        match ranked.and_then(|ranked| start.first_passing(&moves, &ranked, budget)) {
            Ok(best) => decision = best.unwrap_or(decision),
            Err(Stop) => break,
        }
        decision.effort = effort;
    }
    Some(decision)
}

impl<'a> Search<'a> {
    /// Places about `steps` boxes in thought: the known ones by beam search, then imagined ones.
    /// Returns plans, best first.
    fn pass(
        &self,
        moves: &FirstMoves<'a>,
        steps: usize,
        random: &Random,
    ) -> Result<Vec<Plan<'a>>, Stop> {
        poll(self.budget)?;
        let share = (self.ahead.len() as f32 * BEAM_SHARE_A_BOX).min(MOST_BEAM_SHARE);
        let beam_steps = (steps as f32 * share) as usize;
        let plans = self.beam(moves.plans.clone(), beam_steps)?;
        self.race(plans, steps - beam_steps, random)
    }
}
