//! Plays plans on with the same imagined fish, and drops the worse half each round.

use common::search::{Random, Stop, parallel, poll, sort};

use super::Search;
use super::plan::Plan;
use crate::outlines::tuning::*;

impl Search<'_> {
    /// The first move of the best of `plans`, which come best first, in about `steps` steps.
    pub(super) fn race(
        &self,
        mut plans: Vec<Plan>,
        steps: usize,
        random: &Random,
    ) -> Result<Option<usize>, Stop> {
        let depth = RACE_DEPTH;
        let futures = steps / depth;
        plans.truncate(((futures as f32).sqrt() * RACERS_A_ROOT) as usize + 1);
        let rounds = plans.len().next_power_of_two().ilog2() as usize;
        // The network's own prediction counts as a few futures.
        let mut racers: Vec<_> = plans
            .iter()
            .map(|plan| (plan, plan.worth * PREDICTION_WEIGHT))
            .collect();
        let mut played = 0;
        for _ in 0..rounds {
            let count = (futures / rounds / racers.len()).max(1);
            let games = racers
                .iter()
                .flat_map(|&(plan, _)| (played..played + count).map(move |future| (plan, future)));
            let worths = parallel::try_map(games, |(plan, future)| {
                self.play_on(plan, future, depth, random)
            })?;
            for ((_, sum), worths) in racers.iter_mut().zip(worths.chunks(count)) {
                *sum += worths.iter().sum::<f32>();
            }
            played += count;
            sort::falling(&mut racers, |&(_, sum)| sum);
            racers.truncate(racers.len().div_ceil(2));
        }
        Ok(racers.first().map(|(plan, _)| plan.first_move))
    }

    /// The plan's worth after `depth` fish of the numbered future, each placed greedily.
    fn play_on(
        &self,
        plan: &Plan,
        future: usize,
        depth: usize,
        random: &Random,
    ) -> Result<f32, Stop> {
        let mut plan = plan.clone();
        for ply in 0..depth {
            poll(self.budget)?;
            let shape = &self.seen[self.imagined(future, ply, random)];
            let steps = plan.steps(self.greedy, shape, IMAGINED);
            if let Some(best) = steps.iter().max_by(|a, b| a.worth.total_cmp(&b.worth)) {
                plan = plan.after(shape, best);
            }
        }
        Ok(plan.worth)
    }

    /// At each ply, the futures go through all the fish seen before one comes again.
    fn imagined(&self, future: usize, ply: usize, random: &Random) -> usize {
        let mut order: Vec<_> = (0..self.seen.len()).collect();
        random
            .fork((future / order.len()) as u64)
            .fork(ply as u64)
            .shuffle(&mut order);
        order[future % order.len()]
    }
}
