//! The search on a toy packer whose best moves are known, and the gradient against small changes.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::train::{Gradient, scatter};
use super::*;
use crate::search::{Budget, Random, Stop};

/// Fills bins with numbers. A plan is what it has placed, and the room left in each bin.
struct Bins {
    /// Every imagined item.
    usual: u32,
}

type Plan = (f32, [u32; 2]);

impl Planner for Bins {
    type Item = u32;
    type Plan = Plan;
    type Step = Plan;

    const BEAM: Beam = Beam {
        share_an_item: 0.25,
        most_share: 0.5,
        step_cost: 1.0,
        same_score: 0.0,
    };

    fn score(plan: &Plan) -> f32 {
        plan.0
    }

    fn steps(&self, &(placed, [a, b]): &Plan, &item: &u32, _: bool) -> Vec<(f32, Plan)> {
        let rooms = [
            a.checked_sub(item).map(|a| [a, b]),
            b.checked_sub(item).map(|b| [a, b]),
        ];
        let plans = rooms
            .into_iter()
            .flatten()
            .map(|rooms| (placed + item as f32, rooms));
        let closed = (placed, [0, 0]);
        plans.chain([closed]).map(|plan| (plan.0, plan)).collect()
    }

    fn after(&self, _: &Plan, _: &u32, step: Plan) -> Plan {
        step
    }

    fn width(&self, _: &[Candidate<Plan>], affordable: usize) -> Option<usize> {
        Some(affordable).filter(|&width| width >= 2)
    }

    fn kept(width: usize, _: Option<usize>) -> usize {
        width
    }

    fn race(&self, plans: Vec<Candidate<Plan>>, _: usize) -> Race<Plan> {
        Race::among(plans, 4, 1, 2)
    }

    fn futures(&self, round: &Round, _: &Random) -> impl Fn(usize) -> Vec<u32> + Sync {
        |_| vec![self.usual; round.depth]
    }

    fn standing(_: &Plan, outcomes: &[Vec<f32>], _: usize) -> f32 {
        outcomes.iter().flatten().sum()
    }
}

/// Three first moves that leave the same room in all, split in different ways.
fn ranked(ahead: &[u32], usual: u32, budget: Budget) -> Option<Vec<usize>> {
    let plans = [[4, 4], [5, 3], [7, 1]].map(|rooms| (0.0, rooms));
    let bins = Bins { usual };
    rank(
        &bins,
        ahead,
        plans.into_iter(),
        200,
        &Random::new(0),
        budget,
    )
    .ok()
}

#[test]
fn the_beam_leaves_room_for_the_items_that_are_known_to_come() {
    for (ahead, best) in [([4, 4], 0), ([3, 5], 1), ([1, 7], 2)] {
        assert_eq!(ranked(&ahead, 9, Budget::new(0)).unwrap()[0], best);
    }
}

#[test]
fn the_race_leaves_room_for_the_usual_items_and_keeps_the_losers_in_order() {
    assert_eq!(ranked(&[], 7, Budget::new(0)), Some(vec![2, 0, 1]));
    assert_eq!(ranked(&[], 5, Budget::new(0)), Some(vec![1, 2, 0]));
}

#[test]
fn an_interrupted_beam_or_race_gives_no_ranking() {
    let budget = Budget::new(0).until(&|| true);
    assert_eq!(
        (ranked(&[4], 4, budget), ranked(&[], 4, budget)),
        (None, None)
    );
}

#[test]
fn a_search_cut_short_equals_one_given_the_effort_that_it_reached() {
    let begun = AtomicUsize::new(0);
    let pass = |_, _, random: &Random| match begun.fetch_add(1, Ordering::Relaxed) {
        2 => Err(Stop),
        _ => Ok(random.clone().bits()),
    };
    let cut = passes(Budget::new(u64::MAX), &Random::new(1), 0, pass);
    assert_eq!(cut.1, PASSES[0] + PASSES[1]);
    for effort in [cut.1, cut.1 + PASSES[2] - 1] {
        assert_eq!(passes(Budget::new(effort), &Random::new(1), 0, pass), cut);
    }
}

#[test]
fn the_gradient_foretells_a_small_change_of_any_weight() {
    for biases in [0, 1, 3] {
        let first = Stage::<32>::at(0, 5, biases);
        let second = first.then(32);
        let (mut weights, mut random) = (Weights::new(second.biases.end(), &[]), Random::new(1));
        scatter(weights.as_chunks_mut::<32>().0, 0.1, &mut random);
        let context = [0.5, -1.0, 2.0];
        let inputs: Vec<f32> = (0..10).map(|_| random.normal() as f32).collect();
        let run = |weights: &[f32]| {
            let hidden = first.run(weights, &context, &inputs);
            (second.run(weights, &context, hidden.as_flattened()), hidden)
        };
        // The loss is the sum of all outputs.
        let (outputs, hidden) = run(&weights);
        let mut gradient = Gradient::new(&weights);
        let seen = [&context, hidden.as_flattened()];
        let slopes = gradient.pass(second, seen, &outputs, vec![[1.0; 32]; 2]);
        gradient.add(first, [&context, &inputs], &hidden, slopes);
        assert!(
            gradient
                .sum
                .iter()
                .filter(|slope| slope.abs() > 0.1)
                .count()
                > 100
        );
        for (at, slope) in gradient.sum.iter().enumerate() {
            let loss = |by: f32| {
                let mut moved = weights.to_vec();
                moved[at] += by;
                run(&moved)
                    .0
                    .iter()
                    .flatten()
                    .map(|&output| f64::from(output))
                    .sum::<f64>()
            };
            let measured = (loss(2e-4) - loss(-2e-4)) as f32 / 4e-4;
            assert!(
                (measured - slope).abs() < 0.02,
                "weight {at}: {measured} and {slope}"
            );
        }
    }
}
