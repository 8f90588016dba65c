//! The open layers after a first move and some fish placed in thought.

use std::sync::Arc;

use super::Search;
use super::first_moves::FirstMove;
use crate::outlines::greedy::Greedy;
use crate::outlines::rough::{GridLayer, Move, Shape};
use crate::outlines::tuning::Breadth;

#[derive(Clone)]
pub(super) struct Plan {
    /// The index of the move that began it.
    pub(super) first_move: usize,
    grids: Vec<Arc<GridLayer>>,
    /// The area placed and the area expected yet, less that expected at the start.
    pub(super) worth: f32,
    /// A fish fitted nowhere, and the plan ends there.
    pub(super) is_closed: bool,
}

/// What a plan may do with a fish.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// A layer and the move on it, or none to close the fullest.
    choice: Option<(usize, Move)>,
    /// Of the plan after it.
    pub(super) worth: f32,
}

impl Plan {
    pub(super) fn new(search: &Search, first_move: usize, first: &FirstMove) -> Self {
        let grids = search
            .layers
            .iter()
            .map(|layer| Arc::new(layer.grid.clone()))
            .collect();
        let start = Self {
            first_move,
            grids,
            worth: 0.0,
            is_closed: false,
        };
        start.after(
            search.fish,
            &start.step(search.fish, first.layer, first.on_grid),
        )
    }

    /// At least one step.
    pub(super) fn steps(&self, greedy: Greedy, shape: &Shape, breadth: Breadth) -> Vec<Step> {
        if self.is_closed {
            return vec![Step {
                choice: None,
                worth: self.worth,
            }];
        }
        let mut steps = Vec::new();
        for (index, grid) in self.grids.iter().enumerate() {
            let moves = greedy.moves(grid, shape, breadth);
            steps.extend(
                moves
                    .into_iter()
                    .map(|found| self.step(shape, index, found)),
            );
        }
        if steps.is_empty() {
            let lost = self
                .grids
                .iter()
                .map(|grid| grid.value)
                .fold(f32::MAX, f32::min);
            steps.push(Step {
                choice: None,
                worth: self.worth - lost,
            });
        }
        steps
    }

    fn step(&self, shape: &Shape, grid: usize, found: Move) -> Step {
        let worth = self.worth + shape.area + found.value - self.grids[grid].value;
        Step {
            choice: Some((grid, found)),
            worth,
        }
    }

    pub(super) fn after(&self, shape: &Shape, step: &Step) -> Self {
        let mut plan = Self {
            worth: step.worth,
            is_closed: step.choice.is_none(),
            ..self.clone()
        };
        if let Some((grid, found)) = step.choice {
            plan.grids[grid] = Arc::new(self.grids[grid].after(shape, &found));
        }
        plan
    }
}
