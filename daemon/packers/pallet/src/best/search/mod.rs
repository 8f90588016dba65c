//! Finds the moves for the box in hand, and has the online search rank them.

mod first_moves;
mod lookahead;

use std::sync::Arc;

use common::online::{self, PASSES, rank};
use common::search::{Budget, Random, sort};

use super::item::Item;
use super::learned::TRAINED;
use super::load::Load;
use super::plan::Plan;
use super::rebuild::{Items, load_of};
use super::tuning::{FIRST_MOVES, GREEDY_MOVES};
use crate::{Decision, Situation};
use first_moves::{Start, first_passing, remembering};
use lookahead::Lookahead;

/// The best decision found that `passes`, if any does.
pub(crate) fn search(
    situation: &Situation,
    passes: &dyn Fn(&Decision) -> bool,
    budget: Budget,
) -> Option<Decision> {
    let (items, scale) = (Items::of(situation), situation.scale());
    let of_new = items.setting(situation, &situation.rules.container);
    // A pallet keeps the size that it was begun with, which may no longer be the rules'.
    let settings: Vec<_> = (situation.stacks.iter())
        .map(|stack| items.setting(situation, stack.container()))
        .collect();
    let loads = situation.stacks.iter().zip(&settings);
    let loads = loads.map(|(stack, setting)| TRAINED.valued(load_of(stack, setting, scale)));
    let fresh = TRAINED.valued(Load::empty(&of_new));
    let start = Start {
        plan: Plan::new(loads.map(Arc::new).collect()),
        fresh: &fresh,
        item: &items.seen[0],
        scale,
    };
    let passes = &mut remembering(passes);
    // No deadline stops this, or the robot could be left with no place at all.
    let greedy = start.moves(GREEDY_MOVES, passes, Budget::new(0)).ok()?;
    let greedy = greedy.into_iter().map(|(decision, _)| decision);
    let decision = first_passing(greedy, passes, Budget::new(0)).ok()??;
    if budget.effort() < PASSES[0] {
        return Some(decision);
    }

    let mut mix: Vec<&Item> = items.seen.iter().collect();
    sort::rising(&mut mix, |item| item.poses[0].volume());
    let ahead: Vec<&Item> = items.seen[1..=items.ahead].iter().collect();
    let fresh = (situation.stacks.len() > 1).then_some(&fresh);
    let lookahead = Lookahead { mix, fresh };
    let Ok(moves) = start.moves(FIRST_MOVES, passes, budget) else {
        return Some(decision);
    };
    // The seed may be the same for every box, which would then all meet the same futures.
    let boxes = situation.stacks.iter().map(|stack| stack.boxes().len());
    let random = Random::new(situation.seed).fork(boxes.sum::<usize>() as u64);
    let (decision, effort) = online::passes(budget, &random, decision, |size, best, random| {
        let plans = moves.iter().map(|(_, plan)| plan.clone());
        let steps = (size / start.step_cost()) as usize;
        let ranked = rank(&lookahead, &ahead, plans, steps, random, budget)?;
        let ranked = ranked.into_iter().map(|first| moves[first].0);
        Ok(first_passing(ranked, passes, budget)?.unwrap_or(best))
    });
    Some(Decision { effort, ..decision })
}
