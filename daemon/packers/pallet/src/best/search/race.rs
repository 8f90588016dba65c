//! Plays the best plans on with the same imagined boxes, and drops the worse half each round.

use common::search::{Random, Stop, parallel, sort};

use super::context::Search;
use crate::best::item::Item;
use crate::best::plan::Plan;
use crate::best::tuning::{
    DEPTH_DIVISOR, HOPELESS_LOSS, IMAGINED_MOVES, MOST_RACERS, RACE_DEPTH, RACERS_A_MOVE, TRUST,
};

struct Racer<'a> {
    plan: Plan<'a>,
    /// The gains of all its imagined runs.
    sum: f32,
}

impl<'a> Search<'a> {
    /// Takes and returns plans best first.
    pub(super) fn race(
        &self,
        plans: Vec<Plan<'a>>,
        steps: usize,
        random: &Random,
    ) -> Result<Vec<Plan<'a>>, Stop> {
        let most = (steps.isqrt() / 3).clamp(2, MOST_RACERS);
        let mut racers: Vec<Racer> = Vec::with_capacity(most);
        let least = plans.first().map_or(0.0, |best| best.gain - HOPELESS_LOSS);
        for plan in plans.into_iter().take_while(|plan| plan.gain >= least) {
            let alike = racers.iter().filter(|racer| racer.plan.first == plan.first);
            if racers.len() < most && alike.count() < RACERS_A_MOVE.min(most / 2) {
                racers.push(Racer { plan, sum: 0.0 });
            }
        }
        let depth = (steps.isqrt() / DEPTH_DIVISOR).clamp(1, RACE_DEPTH);
        let rounds = racers.len().next_power_of_two().ilog2();
        let (mut alive, mut runs) = (racers.len(), 0);
        for round in 0..rounds {
            let field = &mut racers[..alive];
            if field
                .iter()
                .all(|racer| racer.plan.first == field[0].plan.first)
            {
                break;
            }
            let count = steps / (rounds as usize * alive * depth);
            let futures = self.futures(count, depth, random.fork(round.into()));
            let gains = parallel::try_map(&futures, |future| {
                let gains = field.iter().map(|racer| self.run(&racer.plan, future));
                gains.collect::<Result<Vec<f32>, Stop>>()
            })?;
            for (racer, gain) in gains.iter().flat_map(|gains| gains.iter().enumerate()) {
                field[racer].sum += gain;
            }
            runs += count;
            let evidence = runs as f32 + TRUST * depth as f32;
            sort::falling(field, |racer| racer.plan.gain + racer.sum / evidence);
            alive = alive.div_ceil(2);
        }
        Ok(racers.into_iter().map(|racer| racer.plan).collect())
    }

    /// `count` rows of boxes. Each place in them is spread evenly over the mix.
    fn futures(&self, count: usize, depth: usize, mut random: Random) -> Vec<Vec<&'a Item>> {
        let mut futures = vec![Vec::with_capacity(depth); count];
        for _ in 0..depth {
            for (index, future) in futures.iter_mut().enumerate() {
                let at = (index * self.mix.len() + random.below(self.mix.len())) / count;
                future.push(self.mix[at]);
            }
            random.shuffle(&mut futures);
        }
        futures
    }

    /// What the greedy gains over `plan` with these boxes.
    fn run(&self, plan: &Plan<'a>, future: &[&Item]) -> Result<f32, Stop> {
        let mut plan = Plan {
            gain: 0.0,
            ..plan.clone()
        };
        for item in future {
            plan = self.follow(&plan, item, IMAGINED_MOVES, 1)?.swap_remove(0);
        }
        Ok(plan.gain)
    }
}
