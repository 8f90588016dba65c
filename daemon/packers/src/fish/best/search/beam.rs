//! Beam search through the fish that the camera has seen.

use rayon::prelude::*;

use super::plan::Plan;
use super::{Interrupted, Search};
use crate::fish::best::tuning::{BEAM_POSES, RUNNERS, SAME_SCORE};

impl Search<'_> {
    /// The best continuations of `plans` through the fish ahead, best first, in about `steps`.
    pub(super) fn beam(
        &self,
        mut plans: Vec<Plan>,
        mut steps: usize,
    ) -> Result<Vec<Plan>, Interrupted> {
        plans.sort_by(|a, b| b.score().total_cmp(&a.score()));
        for (depth, shape) in self.ahead.iter().enumerate() {
            let left = self.ahead.len() - depth;
            plans.truncate((steps / left).max(1));
            steps = steps.saturating_sub(plans.len());
            let expand = |plan| {
                self.carry_on()
                    .map(|()| self.moves(plan, shape, BEAM_POSES))
            };
            let moves: Vec<_> = plans.par_iter().map(expand).collect::<Result<_, _>>()?;
            let mut moves: Vec<_> = plans
                .iter()
                .zip(&moves)
                .flat_map(|(plan, moves)| moves.iter().map(move |step| (plan, step)))
                .collect();
            moves.sort_by(|(_, a), (_, b)| b.score.total_cmp(&a.score));
            // Equal scores come from turned copies of one layer.
            moves.dedup_by(|(_, worse), (_, better)| better.score - worse.score < SAME_SCORE);
            moves.truncate(if left > 1 {
                (steps / (left - 1)).max(1)
            } else {
                RUNNERS
            });
            let make = |&(plan, step)| self.carry_on().map(|()| self.make(plan, shape, step));
            plans = moves.par_iter().map(make).collect::<Result<_, _>>()?;
        }
        Ok(plans)
    }
}
