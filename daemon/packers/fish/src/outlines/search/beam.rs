//! Plans through the fish on the belt, keeping the best plans after each.

use common::search::{Stop, parallel, poll, sort};

use super::Search;
use super::plan::Plan;
use crate::outlines::tuning::*;

impl Search<'_> {
    /// The best plan of each first move that lasts, the best first, in about `steps` steps.
    pub(super) fn beam(
        &self,
        mut plans: Vec<Plan>,
        mut steps: usize,
        most_plans: usize,
    ) -> Result<Vec<Plan>, Stop> {
        for (depth, shape) in self.ahead.iter().enumerate() {
            let width = (steps / (self.ahead.len() - depth)).min(most_plans);
            let is_decided = plans
                .iter()
                .all(|plan| plan.first_move == plans[0].first_move);
            if width < 2 || is_decided {
                break;
            }
            plans.truncate(width);
            steps -= plans.len();
            let options = parallel::try_map(&plans, |plan| {
                poll(self.budget)?;
                Ok(plan.steps(self.greedy, shape, KNOWN))
            })?;
            let mut next = Vec::new();
            for (plan, options) in plans.iter().zip(&options) {
                next.extend(options.iter().map(|step| (plan, step)));
            }
            sort::falling(&mut next, |(_, step)| step.worth);
            next.truncate(width + width / 2);
            plans = parallel::map(next, |(plan, step)| plan.after(shape, step));
        }
        let mut best: Vec<Plan> = Vec::new();
        for plan in plans {
            if best.iter().all(|kept| kept.first_move != plan.first_move) {
                best.push(plan);
            }
        }
        Ok(best)
    }
}
