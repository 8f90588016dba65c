//! A line of play: the open layers after some fish, and what those fish are worth.

use std::sync::Arc;

use super::context::Search;
use crate::best::greedy::Valued;
use crate::best::shape::{Place, Shape};
use crate::best::tuning::SECOND_CHANCE;

#[derive(Clone)]
pub(super) struct Plan {
    /// One for each open container; none once the only layer has closed.
    pub(super) layers: Vec<Arc<Valued>>,
    /// The fish placed, less the usual yield of each layer opened on the way.
    pub(super) banked: f32,
    /// Which pose of the fish in hand it starts with.
    pub(super) first_move: usize,
}

/// One more fish for a plan. It is small, so that a wide beam can hold many.
pub(super) struct Move {
    /// The plan's score after it.
    pub(super) score: f32,
    /// Into which layer and where, and that layer's value then. None when the fish fits nowhere.
    placing: Option<(usize, Place, f32)>,
}

impl Plan {
    /// The area expected of the open layers in the end, less what they held at the start.
    pub(super) fn score(&self) -> f32 {
        self.banked + self.layers.iter().map(|open| open.value).sum::<f32>()
    }

    pub(super) fn begun_by(&self, first_move: usize) -> Self {
        Self {
            first_move,
            ..self.clone()
        }
    }

    /// With a fish of `worth` added, which leaves `after` of the layer `stack`.
    pub(super) fn with(&self, stack: usize, worth: f32, after: Valued) -> Self {
        let mut plan = self.clone();
        plan.layers[stack] = Arc::new(after);
        plan.banked += worth;
        plan
    }
}

impl Search<'_> {
    /// The moves for `shape`, of up to `poses` in each layer; always at least one.
    pub(super) fn moves(&self, plan: &Plan, shape: &Shape, poses: usize) -> Vec<Move> {
        let mut moves = Vec::with_capacity(poses * plan.layers.len());
        for (stack, open) in plan.layers.iter().enumerate() {
            let places = self.greedy.ranked(&open.layer, shape);
            for place in places.into_iter().take(poses) {
                let value = self.greedy.after(&open.layer, shape, &place).value;
                let score = plan.score() + shape.worth() + value - open.value;
                moves.push(Move {
                    score,
                    placing: Some((stack, place, value)),
                });
            }
        }
        if moves.is_empty() {
            moves.push(Move {
                score: self.closed(plan).score(),
                placing: None,
            });
        }
        moves
    }

    pub(super) fn make(&self, plan: &Plan, shape: &Shape, step: &Move) -> Plan {
        match step.placing {
            Some((stack, place, value)) => {
                let before = &plan.layers[stack].layer;
                let layer = before.with(self.greedy.setting, shape, &place);
                plan.with(stack, shape.worth(), Valued { layer, value })
            }
            None => self.closed(plan),
        }
    }

    /// With the fullest layer closed. The fish that opens the next is part of its usual yield.
    fn closed(&self, plan: &Plan) -> Plan {
        let mut plan = plan.clone();
        let fullest = (plan.layers.iter_mut()).min_by(|a, b| a.value.total_cmp(&b.value));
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
