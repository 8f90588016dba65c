//! Plays plans on with imagined items, and drops the worse half each round: the sequential halving
//! of Karnin, Koren and Somekh.

use super::planner::{Candidate, Planner, Race, Round, is_decided};
use crate::search::{Budget, Random, Stop, parallel, poll, sort};

/// The first moves of those of `plans` that race, best first, after about `steps`.
pub(super) fn race<P: Planner>(
    planner: &P,
    plans: Vec<Candidate<P::Plan>>,
    steps: usize,
    random: &Random,
    budget: Budget,
) -> Result<Vec<usize>, Stop> {
    let Race {
        racers,
        rounds,
        depth,
    } = planner.race(plans, steps);
    // Each racer with its scores in the futures of each round.
    let mut racers: Vec<(_, Vec<Vec<f32>>)> = racers.iter().map(|racer| (racer, vec![])).collect();
    let (mut alive, mut played) = (racers.len(), 0);
    for number in 0..rounds {
        // Those that were dropped stay behind the field, for a caller whose checker refuses the winner.
        let field = &mut racers[..alive];
        if is_decided(field.iter().map(|(racer, _)| racer.first_move)) {
            break;
        }
        // Every round has the same work, so the last racers, which are the hardest to tell apart,
        // meet the most futures.
        let count = (steps / (rounds * alive * depth)).max(1);
        let futures = played..played + count;
        let round = Round {
            number,
            futures,
            depth,
        };
        let imagine = planner.futures(&round, random);
        let outcomes = parallel::try_map(round.futures.clone(), |future| {
            // All racers meet the same items. With items of their own, the luck of the draw would
            // hide the small differences between the plans.
            let items = imagine(future);
            parallel::try_map(&*field, |(racer, _)| {
                play(planner, &racer.plan, &items, budget)
            })
        })?;
        for (at, (_, own)) in field.iter_mut().enumerate() {
            own.push(outcomes.iter().map(|scores| scores[at]).collect());
        }
        // A few futures alone are noise, so the earlier rounds and the plan's own score count too.
        sort::falling(field, |(racer, own)| P::standing(&racer.plan, own, depth));
        (alive, played) = (alive.div_ceil(2), played + count);
    }
    Ok(racers.iter().map(|(racer, _)| racer.first_move).collect())
}

/// The score of `plan` once each of `items` has taken its best step.
fn play<P: Planner>(
    planner: &P,
    plan: &P::Plan,
    items: &[P::Item],
    budget: Budget,
) -> Result<f32, Stop> {
    let mut plan = P::at_start(plan);
    for item in items {
        poll(budget)?;
        let steps = planner.steps(&plan, item, false).into_iter();
        if let Some((_, best)) = steps.max_by(|a, b| a.0.total_cmp(&b.0)) {
            plan = planner.after(&plan, item, best);
        }
    }
    Ok(P::score(&plan))
}
