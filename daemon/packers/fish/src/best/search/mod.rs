//! Looks ahead in passes of growing size, and answers with the last pass that finished.
//!
//! The passes do not depend on the budget, so a search cut short equals one given less effort.

mod beam;
mod context;
mod first_move;
mod nudge;
mod plan;
mod race;

use common::Budget;
use common::search::{PASSES, Random, Stop, poll};

use super::greedy::Greedy;
use super::learned::TRAINED;
use super::setting::Setting;
use super::tuning::{
    BEAM_SHARE_A_FISH, BEAM_STEP_COST, FIRST_POSES, GREEDY_POSES, MOST_BEAM_SHARE, NUDGE_SHARE,
};
use crate::best::space::Layer;
use crate::{Decision, Piece, Situation};
use context::Search;
use first_move::FirstMoves;

/// The best decision found, or none if the fish only fits where no pose is tried.
pub(crate) fn search(situation: &Situation<Piece>, budget: Budget) -> Option<Decision> {
    let (rules, fish) = (&situation.rules, situation.fish.size);
    let (seen, ahead) = situation.sizes_seen();
    let setting = Setting::new(rules, &seen, situation.stacks.len());
    let greedy = Greedy {
        setting: &setting,
        networks: &TRAINED,
    };
    let options = FirstMoves::new(greedy, situation)?;
    let mut decision = options.best(GREEDY_POSES).first()?.decision;
    if budget.effort() < PASSES[0] {
        return Some(decision);
    }

    let search = Search {
        greedy,
        budget,
        ahead: ahead.iter().map(|fish| setting.shape(fish)).collect(),
        fresh: setting
            .has_spare
            .then(|| greedy.valued(Layer::empty(&setting, rules.container))),
    };
    let random = Random::new(situation.seed)
        .fork(decision.pose.x.to_bits())
        .fork(fish.area().to_bits());
    let step_cost = options.step_cost();
    for size in PASSES {
        let effort = decision.effort + size;
        if effort > budget.effort() {
            break;
        }
        let steps = (size as f32 / step_cost) as usize;
        match search.pass(&options, steps, random.fork(size)) {
            Ok(best) => decision = best.unwrap_or(decision),
            Err(Stop) => break,
        }
        debug_assert!(decision.stack < situation.stacks.len());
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
    ) -> Result<Option<Decision>, Stop> {
        poll(self.budget)?;
        let mut moves = options.best((steps / 4).clamp(GREEDY_POSES, FIRST_POSES));
        let nudge_steps = (steps as f32 * NUDGE_SHARE) as usize;
        self.nudge(options, &mut moves, nudge_steps, &random)?;
        let known = self.ahead.len() as f32;
        let beam_steps = (steps as f32 * (known * BEAM_SHARE_A_FISH).min(MOST_BEAM_SHARE)) as usize;
        let plans = (0..moves.len()).map(|index| moves[index].plan.begun_by(index));
        let plans = self.beam(
            plans.collect(),
            (beam_steps as f32 / BEAM_STEP_COST) as usize,
        )?;
        let winner = self.race(plans, steps - beam_steps, &random)?;
        Ok(winner.map(|plan| moves[plan.first_move].decision))
    }
}
