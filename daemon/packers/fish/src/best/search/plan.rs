//! The open layers after some fish, and how the search goes on from them.

use std::sync::Arc;

use common::online::{Beam, Candidate, Planner, Race, Round, rounds_for};
use common::search::Random;

use crate::best::greedy::{Greedy, Valued};
use crate::best::shape::{Place, Shape};
use crate::best::tuning::*;

/// Multiples of their square roots spread evenly over `0..1`, each unlike the others.
const PRIMES: [f64; 8] = [5.0, 2.0, 3.0, 7.0, 11.0, 13.0, 17.0, 19.0];

pub(super) struct Lookahead<'a> {
    pub(super) greedy: Greedy<'a>,
    /// What replaces a closed layer, when other open containers make that matter.
    pub(super) fresh: Option<Valued>,
}

#[derive(Clone)]
pub(super) struct Plan {
    /// One for each open container; none once the only layer has closed.
    pub(super) layers: Vec<Arc<Valued>>,
    /// The fish placed, less the usual yield of each layer opened on the way.
    pub(super) banked: f32,
}

impl Plan {
    /// The area expected of the open layers in the end, less what they held at the start.
    pub(super) fn score(&self) -> f32 {
        self.banked + self.layers.iter().map(|open| open.value).sum::<f32>()
    }

    /// With a fish of `worth` added, which leaves `after` of the layer `stack`.
    pub(super) fn with(&self, stack: usize, worth: f32, after: Valued) -> Self {
        let mut plan = self.clone();
        plan.layers[stack] = Arc::new(after);
        plan.banked += worth;
        plan
    }
}

impl Planner for Lookahead<'_> {
    type Item = Shape;
    type Plan = Plan;
    /// Into which layer and where, and that layer's value then. None when the fish fits nowhere.
    type Step = Option<(usize, Place, f32)>;

    const BEAM: Beam = BEAM;

    fn score(plan: &Plan) -> f32 {
        plan.score()
    }

    fn steps(&self, plan: &Plan, shape: &Shape, is_known: bool) -> Vec<(f32, Self::Step)> {
        let poses = if is_known { BEAM_POSES } else { ROLLOUT_POSES };
        let mut steps = Vec::with_capacity(poses * plan.layers.len());
        for (stack, open) in plan.layers.iter().enumerate() {
            // Valuing a place means cutting the free space, which takes too long to do for all of them.
            for place in self
                .greedy
                .ranked(&open.layer, shape)
                .into_iter()
                .take(poses)
            {
                let value = self.greedy.after(&open.layer, shape, &place).value;
                let score = plan.score() + shape.worth() + value - open.value;
                steps.push((score, Some((stack, place, value))));
            }
        }
        // Without a step the plan would vanish, though its layer may be the fullest of all.
        if steps.is_empty() {
            steps.push((self.closed(plan).score(), None));
        }
        steps
    }

    fn after(&self, plan: &Plan, shape: &Shape, step: Self::Step) -> Plan {
        let Some((stack, place, value)) = step else {
            return self.closed(plan);
        };
        let layer = (plan.layers[stack].layer).with(self.greedy.setting, shape, &place);
        plan.with(stack, shape.worth(), Valued { layer, value })
    }

    fn width(&self, _: &[Candidate<Plan>], affordable: usize) -> Option<usize> {
        Some(affordable.max(1))
    }

    fn kept(_: usize, next: Option<usize>) -> usize {
        next.map_or(RUNNERS, |next| next.max(1))
    }

    fn race(&self, mut plans: Vec<Candidate<Plan>>, steps: usize) -> Race<Plan> {
        let field = (steps / ROLLOUT_DEPTH / FUTURES_A_RUNNER).clamp(1, RUNNERS);
        // With no fish on the belt, no beam has dropped the turned copies of one layer.
        plans.dedup_by(|worse, better| better.plan.score() - worse.plan.score() < BEAM.same_score);
        Race {
            rounds: rounds_for(field),
            ..Race::among(plans, field, field, ROLLOUT_DEPTH)
        }
    }

    /// Any run of futures covers the catch's sizes evenly at each depth. A few random ones might hold no large fish.
    fn futures(&self, _: &Round, random: &Random) -> impl Fn(usize) -> Vec<Shape> + Sync {
        move |number| {
            let (mut offsets, mut blur) =
                (random.fork(u64::MAX), random.fork(!(number as u64 + 1)));
            let quantile =
                |prime: &f64| (offsets.unit() + number as f64 * (1.0 + prime.sqrt()) / 2.0).fract();
            let imagine = |quantile| self.greedy.setting.imagine(quantile, &mut blur);
            PRIMES[..ROLLOUT_DEPTH]
                .iter()
                .map(quantile)
                .map(imagine)
                .collect()
        }
    }

    fn standing(plan: &Plan, outcomes: &[Vec<f32>], _: usize) -> f32 {
        let own = plan.score() * OWN_SCORE_WEIGHT;
        outcomes
            .iter()
            .flatten()
            .fold(own, |sum, score| sum + score)
    }
}

impl Lookahead<'_> {
    /// With the fullest layer closed. The fish that opens the next is part of its usual yield.
    fn closed(&self, plan: &Plan) -> Plan {
        let mut plan = plan.clone();
        let fullest = (plan.layers.iter_mut()).min_by(|a, b| a.value.total_cmp(&b.value));
        // The new layer's value is taken off again, or closing a layer would look like a gain.
        match (fullest, &self.fresh) {
            (Some(fullest), Some(fresh)) => {
                *fullest = Arc::new(fresh.clone());
                plan.banked -= fresh.value;
            }
            _ => {
                for last in plan.layers.drain(..) {
                    plan.banked += SECOND_CHANCE * last.value;
                }
            }
        }
        plan
    }
}
