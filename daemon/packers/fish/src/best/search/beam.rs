//! Beam search through the fish that the camera has seen.

use common::search::{Stop, parallel, poll, sort};

use super::context::Search;
use super::plan::Plan;
use crate::best::tuning::{BEAM_POSES, RUNNERS, SAME_SCORE};

impl Search<'_> {
    /// The best continuations of `plans` through the fish ahead, best first, in about `steps`.
    pub(super) fn beam(&self, mut plans: Vec<Plan>, mut steps: usize) -> Result<Vec<Plan>, Stop> {
        sort::falling(&mut plans, |plan| plan.score());
        for (depth, shape) in self.ahead.iter().enumerate() {
            let left = self.ahead.len() - depth;
            plans.truncate((steps / left).max(1));
            steps = steps.saturating_sub(plans.len());
            let expand = |plan| poll(self.budget).map(|()| self.moves(plan, shape, BEAM_POSES));
            let moves = parallel::try_map(&plans, expand)?;
            let by_plan = plans.iter().zip(&moves);
            let mut moves: Vec<_> = by_plan
                .flat_map(|(plan, moves)| moves.iter().map(move |step| (plan, step)))
                .collect();
            sort::falling(&mut moves, |(_, step)| step.score);
            // Equal scores come from turned copies of one layer.
            moves.dedup_by(|(_, worse), (_, better)| better.score - worse.score < SAME_SCORE);
            moves.truncate(if left > 1 {
                (steps / (left - 1)).max(1)
            } else {
                RUNNERS
            });
            let make = |&(plan, step)| poll(self.budget).map(|()| self.make(plan, shape, step));
            plans = parallel::try_map(&moves, make)?;
        }
        Ok(plans)
    }
}
