//! Picks among plans by playing each on with the same imagined fish, and dropping the worse half
//! each round: the sequential halving of Karnin, Koren and Somekh.

use common::search::{Random, Stop, parallel, poll, sort};

use super::context::Search;
use super::plan::Plan;
use crate::best::shape::Shape;
use crate::best::tuning::{
    FUTURES_A_RUNNER, OWN_SCORE_WEIGHT, ROLLOUT_DEPTH, ROLLOUT_POSES, RUNNERS, SAME_SCORE,
};

/// Multiples of their square roots spread evenly over `0..1`, each unlike the others.
const PRIMES: [f64; 8] = [5.0, 2.0, 3.0, 7.0, 11.0, 13.0, 17.0, 19.0];

struct Runner {
    plan: Plan,
    /// Summed over the futures played, with the plan's own score counted as a few of them.
    total: f32,
}

impl Search<'_> {
    /// Sequential halving, after Karnin, Koren and Somekh.
    /// The best of `plans`, which come best first, after about `steps`.
    pub(super) fn race(
        &self,
        mut plans: Vec<Plan>,
        steps: usize,
        random: &Random,
    ) -> Result<Option<Plan>, Stop> {
        let field = (steps / ROLLOUT_DEPTH / FUTURES_A_RUNNER).clamp(1, RUNNERS);
        let rounds = field.next_power_of_two().ilog2().max(1) as usize;
        let runner = |plan: Plan| Runner {
            total: plan.score() * OWN_SCORE_WEIGHT,
            plan,
        };
        plans.dedup_by(|worse, better| better.score() - worse.score() < SAME_SCORE);
        let mut runners: Vec<_> = plans.into_iter().take(field).map(runner).collect();
        let mut played = 0;
        let first_move = |runner: &Runner| runner.plan.first_move;
        while (runners.iter()).any(|runner| first_move(runner) != first_move(&runners[0])) {
            let count = (steps / rounds / runners.len() / ROLLOUT_DEPTH).max(1);
            let play = |index| {
                let future = self.future(played + index, random);
                parallel::try_map(&runners, |runner| self.roll_out(&runner.plan, &future))
            };
            for outcome in parallel::try_map(0..count, play)? {
                for (runner, score) in runners.iter_mut().zip(outcome) {
                    runner.total += score;
                }
            }
            played += count;
            sort::falling(&mut runners, |runner| runner.total);
            runners.truncate(runners.len().div_ceil(2));
        }
        Ok(runners.into_iter().next().map(|runner| runner.plan))
    }

    /// Future number `index`. Any run of futures covers the catch's sizes evenly at each depth.
    fn future(&self, index: usize, random: &Random) -> Vec<Shape> {
        let (mut offsets, mut blur) = (random.fork(u64::MAX), random.fork(!(index as u64 + 1)));
        let quantile =
            |prime: &f64| (offsets.unit() + index as f64 * (1.0 + prime.sqrt()) / 2.0).fract();
        PRIMES[..ROLLOUT_DEPTH]
            .iter()
            .map(quantile)
            .map(|quantile| self.greedy.setting.imagine(quantile, &mut blur))
            .collect()
    }

    /// The score of `plan` once the greedy has placed `future`.
    fn roll_out(&self, plan: &Plan, future: &[Shape]) -> Result<f32, Stop> {
        let mut plan = plan.clone();
        for shape in future {
            poll(self.budget)?;
            let moves = self.moves(&plan, shape, ROLLOUT_POSES);
            if let Some(best) = moves.iter().max_by(|a, b| a.score.total_cmp(&b.score)) {
                plan = self.make(&plan, shape, best);
            }
        }
        Ok(plan.score())
    }
}
