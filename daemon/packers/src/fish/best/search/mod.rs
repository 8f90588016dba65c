//! Looks ahead in passes of growing size, and answers with the last pass that finished.
//!
//! The passes do not depend on the budget, so a search cut short equals one given less effort.

mod beam;
mod first_move;
mod nudge;
mod plan;
mod race;

use super::greedy::{Greedy, Valued};
use super::learned::TRAINED;
use super::setting::Setting;
use super::shape::Shape;
use super::tuning::{
    BEAM_SHARE_A_FISH, BEAM_STEP_COST, FIRST_PASS, FIRST_POSES, GREEDY_POSES, MOST_BEAM_SHARE,
    NUDGE_SHARE, PASS_GROWTH, PASSES,
};
use crate::Budget;
use crate::fish::{Decision, Situation};
use crate::random::Random;
use first_move::{FirstMove, FirstMoves};

/// What every part of one search shares.
struct Search<'a> {
    greedy: Greedy<'a>,
    budget: Budget<'a>,
    /// The fish on the belt.
    ahead: Vec<Shape>,
    /// What replaces a closed layer, when other open containers make that matter.
    fresh: Option<Valued>,
}

/// The budget ran out during a pass.
struct Interrupted;

/// The best decision found, or none if the fish only fits where no pose is tried.
pub(in crate::fish) fn search(situation: &Situation, budget: Budget) -> Option<Decision> {
    let Situation {
        rules,
        stacks,
        fish,
        ..
    } = situation;
    let ahead: Vec<_> = situation
        .ahead
        .iter()
        .filter(|fish| rules.admit(fish).is_ok())
        .copied()
        .collect();
    let seen: Vec<_> = situation
        .catch
        .recent()
        .chain([*fish])
        .chain(ahead.iter().copied())
        .collect();
    let setting = Setting::new(rules, &seen, stacks.len());
    let greedy = Greedy {
        setting: &setting,
        networks: &TRAINED,
    };
    let options = FirstMoves::new(greedy, situation)?;
    let mut decision = options.best(GREEDY_POSES).first()?.decision;
    if budget.effort() < FIRST_PASS {
        return Some(decision);
    }

    let search = Search {
        greedy,
        budget,
        ahead: ahead.iter().map(|fish| setting.shape(fish)).collect(),
        fresh: setting
            .has_spare
            .then(|| greedy.valued(setting.empty_layer(rules.container))),
    };
    let random = Random::new(situation.seed)
        .fork(decision.pose.x.to_bits())
        .fork(fish.area().to_bits());
    let step_cost = options.step_cost();
    for pass in 0..PASSES {
        let size = FIRST_PASS * PASS_GROWTH.pow(pass);
        let effort = decision.effort + size;
        if effort > budget.effort() {
            break;
        }
        match search.pass(
            &options,
            (size as f32 / step_cost) as usize,
            random.fork(size),
        ) {
            Ok(best) => decision = best.unwrap_or(decision),
            Err(Interrupted) => break,
        }
        decision.effort = effort;
    }
    Some(decision)
}

impl Search<'_> {
    /// Places about `steps` fish in thought: the known ones by beam search, then imagined ones.
    fn pass(
        &self,
        options: &FirstMoves,
        steps: usize,
        random: Random,
    ) -> Result<Option<Decision>, Interrupted> {
        self.carry_on()?;
        let mut moves = options.best((steps / 4).clamp(GREEDY_POSES, FIRST_POSES));
        self.nudge(
            options,
            &mut moves,
            (steps as f32 * NUDGE_SHARE) as usize,
            &random,
        )?;
        let known = self.ahead.len() as f32;
        let beam_steps = (steps as f32 * (known * BEAM_SHARE_A_FISH).min(MOST_BEAM_SHARE)) as usize;
        let plans = moves
            .iter()
            .enumerate()
            .map(|(index, FirstMove { plan, .. })| plan.begun_by(index));
        let plans = self.beam(
            plans.collect(),
            (beam_steps as f32 / BEAM_STEP_COST) as usize,
        )?;
        let winner = self.race(plans, steps - beam_steps, &random)?;
        Ok(winner.map(|plan| moves[plan.first_move].decision))
    }

    fn carry_on(&self) -> Result<(), Interrupted> {
        if self.budget.interrupted() {
            Err(Interrupted)
        } else {
            Ok(())
        }
    }
}
