//! Finds and improves the moves for the fish in hand, and has the online search rank them.

mod first_move;
mod nudge;
mod plan;

use common::online::{PASSES, passes, rank};
use common::search::{Budget, Random, sort};

use super::greedy::Greedy;
use super::learned::TRAINED;
use super::setting::Setting;
use super::space::Layer;
use super::tuning::{FIRST_POSES, GREEDY_POSES, NUDGE_SHARE, STEPS_A_FIRST_POSE};
use crate::{Decision, Situation};
use first_move::FirstMoves;
use plan::Lookahead;

/// The best decision found, or none if the fish only fits where no pose is tried.
pub(crate) fn search(situation: &Situation, budget: Budget) -> Option<Decision> {
    let (rules, fish) = (&situation.rules, situation.fish.size);
    let (seen, ahead) = situation.sizes_seen();
    let setting = Setting::new(rules, &seen, situation.stacks.len());
    let greedy = Greedy {
        setting: &setting,
        networks: &TRAINED,
    };
    let options = FirstMoves::new(greedy, situation)?;
    // No deadline stops this, or the robot could be left with no pose at all.
    let decision = options.best(GREEDY_POSES).first()?.decision;
    if budget.effort() < PASSES[0] {
        return Some(decision);
    }

    let ahead: Vec<_> = ahead.iter().map(|fish| setting.shape(fish)).collect();
    let empty = || greedy.valued(Layer::empty(&setting, rules.container));
    let fresh = setting.has_spare.then(empty);
    let search = Lookahead { greedy, fresh };
    // The seed may be the same for every fish, which would then all meet the same futures.
    let random = Random::new(situation.seed)
        .fork(decision.pose.x.to_bits())
        .fork(fish.area().to_bits());
    let step_cost = options.step_cost();
    let (decision, effort) = passes(budget, &random, decision, |size, best, random| {
        let steps = (size / step_cost) as usize;
        let mut moves = options.best((steps / STEPS_A_FIRST_POSE).clamp(GREEDY_POSES, FIRST_POSES));
        options.nudge(
            &mut moves,
            (steps as f32 * NUDGE_SHARE) as usize,
            random,
            budget,
        )?;
        // The nudged moves were added last, where a narrow beam would cut them off.
        sort::falling(&mut moves, |first| first.plan.score());
        let plans = moves.iter().map(|first| first.plan.clone());
        let ranked = rank(&search, &ahead, plans, steps, random, budget)?;
        Ok(ranked.first().map_or(best, |&first| moves[first].decision))
    });
    debug_assert!(decision.stack < situation.stacks.len());
    Some(Decision { effort, ..decision })
}
