//! The open layers after some fish, and how the search goes on from them.

use std::sync::Arc;

use common::online::{Beam, Candidate, Planner, Race, Round};
use common::search::Random;

use crate::outlines::greedy::Greedy;
use crate::outlines::rough::{GridLayer, Move, Stencil};
use crate::outlines::tuning::*;

pub(super) struct Lookahead<'a> {
    pub(super) greedy: Greedy<'a>,
    /// All fish seen, which the imagined ones are drawn from.
    pub(super) seen: &'a [Stencil],
    /// The widest beam that the memory allows.
    pub(super) most_plans: usize,
}

#[derive(Clone)]
pub(super) struct Plan {
    /// Empty once a fish fitted nowhere, since the plan ends there.
    pub(super) grids: Vec<Arc<GridLayer>>,
    /// The area placed and the area expected yet, less that expected at the start.
    pub(super) worth: f32,
}

impl Plan {
    fn worth_with(&self, shape: &Stencil, grid: usize, found: &Move) -> f32 {
        self.worth + shape.area + found.value - self.grids[grid].value
    }

    pub(super) fn with(&self, shape: &Stencil, grid: usize, found: &Move) -> Self {
        let (mut grids, worth) = (self.grids.clone(), self.worth_with(shape, grid, found));
        grids[grid] = Arc::new(self.grids[grid].after(shape, found));
        Self { grids, worth }
    }

    /// Gives up what its fullest layer was still expected to take.
    fn ended(&self) -> Self {
        let lost = self.grids.iter().map(|grid| grid.value).reduce(f32::min);
        let (grids, worth) = (Vec::new(), self.worth - lost.unwrap_or(0.0));
        Self { grids, worth }
    }
}

impl<'a> Planner for Lookahead<'a> {
    type Item = &'a Stencil;
    type Plan = Plan;
    /// A layer and the move on it. None when the fish fits nowhere.
    type Step = Option<(usize, Move)>;

    const BEAM: Beam = BEAM;

    fn score(plan: &Plan) -> f32 {
        plan.worth
    }

    fn steps(&self, plan: &Plan, shape: &&Stencil, _: bool) -> Vec<(f32, Self::Step)> {
        let mut steps = Vec::new();
        for (index, grid) in plan.grids.iter().enumerate() {
            for found in self.greedy.moves(grid, shape, IMAGINED) {
                steps.push((plan.worth_with(shape, index, &found), Some((index, found))));
            }
        }
        // Without a step the plan would vanish, though its layer may be the fullest of all.
        if steps.is_empty() {
            steps.push((plan.ended().worth, None));
        }
        steps
    }

    fn after(&self, plan: &Plan, shape: &&Stencil, step: Self::Step) -> Plan {
        step.map_or_else(
            || plan.ended(),
            |(grid, found)| plan.with(shape, grid, &found),
        )
    }

    fn width(&self, _: &[Candidate<Plan>], affordable: usize) -> Option<usize> {
        // A beam of one plan would settle on the greedy's move before any race.
        Some(affordable.min(self.most_plans)).filter(|&width| width >= 2)
    }

    fn kept(width: usize, _: Option<usize>) -> usize {
        (width as f32 * KEPT_A_WIDTH) as usize
    }

    fn race(&self, plans: Vec<Candidate<Plan>>, steps: usize) -> Race<Plan> {
        // The racers grow only as the root of the work, so that each also meets more futures.
        let most = (((steps / RACE_DEPTH) as f32).sqrt() * RACERS_A_ROOT) as usize + 1;
        Race::among(plans, most, 1, RACE_DEPTH)
    }

    /// At each depth, the futures go through all the fish seen before one comes again.
    fn futures(&self, _: &Round, random: &Random) -> impl Fn(usize) -> Vec<&'a Stencil> + Sync {
        move |number| {
            let random = random.fork((number / self.seen.len()) as u64);
            let fish = |depth| {
                let mut order: Vec<_> = self.seen.iter().collect();
                random.fork(depth as u64).shuffle(&mut order);
                order[number % order.len()]
            };
            (0..RACE_DEPTH).map(fish).collect()
        }
    }

    fn standing(plan: &Plan, outcomes: &[Vec<f32>], _: usize) -> f32 {
        let rounds = outcomes.iter().map(|round| round.iter().sum::<f32>());
        rounds.fold(plan.worth * PREDICTION_WEIGHT, |sum, round| sum + round)
    }
}
