//! Plans through the items that the camera has seen, keeping the best plans after each.

use super::planner::{Candidate, Planner, is_decided};
use crate::search::{Budget, Stop, parallel, poll, sort};

/// Takes and returns plans best first, after about `steps`.
pub(super) fn beam<P: Planner>(
    planner: &P,
    ahead: &[P::Item],
    mut plans: Vec<Candidate<P::Plan>>,
    mut steps: usize,
    budget: Budget,
) -> Result<Vec<Candidate<P::Plan>>, Stop> {
    for (item, left) in ahead.iter().zip((1..=ahead.len()).rev()) {
        let is_open = !is_decided(plans.iter().map(|plan| plan.first_move));
        // The beam starts with few plans. Dividing anew at each item hands the work that those
        // could not use to the later items.
        let Some(width) = planner.width(&plans, steps / left).filter(|_| is_open) else {
            break;
        };
        plans.truncate(width);
        steps = steps.saturating_sub(plans.len());
        let options = parallel::try_map(&plans, |from| {
            poll(budget).map(|()| planner.steps(&from.plan, item, true))
        })?;
        let mut next = Vec::new();
        for (from, options) in plans.iter().zip(options) {
            next.extend(options.into_iter().map(|(score, step)| (score, from, step)));
        }
        // The sort is stable, so equal scores keep an order that no thread has a say in.
        sort::falling(&mut next, |option| option.0);
        // Mirror images, and equal items that swapped places, have equal scores. Left in, they
        // would fill the beam with copies of one plan.
        next.dedup_by(|worse, better| better.0 - worse.0 < P::BEAM.same_score);
        // Making a plan can take far more time and memory than its step, so the cut comes first.
        next.truncate(P::kept(width, steps.checked_div(left - 1)));
        plans = parallel::try_map(next, |(_, from, step)| {
            poll(budget)?;
            let (first_move, plan) = (from.first_move, planner.after(&from.plan, item, step));
            Ok(Candidate { first_move, plan })
        })?;
    }
    Ok(plans)
}
