//! The open pallets after some moves, and the choice between them for the next box.

use std::sync::Arc;

use common::search::sort;

use super::greedy::Move;
use super::load::Load;

#[derive(Clone)]
pub(super) struct Plan<'a> {
    /// Empty once the only pallet is full, since what follows is the same for every plan.
    pub loads: Vec<Arc<Load<'a>>>,
    /// The sum of its moves' gains.
    pub gain: f32,
}

/// A move on one of the open pallets, or on a new one in its place.
pub(super) struct Choice<'a> {
    pub stack: usize,
    pub change: bool,
    pub made: Move<'a>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(loads: Vec<Arc<Load<'a>>>) -> Self {
        Self { loads, gain: 0.0 }
    }

    /// The moves on every pallet, best first. The pallet with the least to come is changed for a
    /// `fresh` one if there is no move, or if every move loses more than that.
    pub(super) fn choices(
        &self,
        fresh: Option<&Load<'a>>,
        moves: &mut dyn FnMut(&Load<'a>, usize, bool) -> Vec<Move<'a>>,
    ) -> Vec<Choice<'a>> {
        let mut choices = Vec::new();
        let mut add = |choices: &mut Vec<_>, load, stack, change, lost: f32| {
            choices.extend(moves(load, stack, change).into_iter().map(|mut made| {
                made.gain -= lost;
                Choice {
                    stack,
                    change,
                    made,
                }
            }));
        };
        for (stack, load) in self.loads.iter().enumerate() {
            add(&mut choices, load, stack, false, 0.0);
        }
        let values = self.loads.iter().map(|load| load.value).enumerate();
        if let Some((fresh, (stack, lost))) = fresh.zip(values.min_by(|a, b| a.1.total_cmp(&b.1))) {
            // With other pallets open, the changed one's loss may be less than spoiling one of those.
            let may_leave_early = self.loads.len() > 1 && self.loads[stack].boxes() > 0;
            let is_worse = |choice: &Choice| may_leave_early && choice.made.gain < -lost;
            if choices.iter().all(is_worse) {
                add(&mut choices, fresh, stack, true, lost);
            }
        }
        sort::falling(&mut choices, |choice| choice.made.gain);
        choices
    }

    pub(super) fn after(&self, choice: Choice<'a>) -> Self {
        let mut plan = self.clone();
        plan.gain += choice.made.gain;
        plan.loads[choice.stack] = Arc::new(choice.made.load);
        plan
    }

    /// Gives up what its pallets were still expected to take.
    pub(super) fn ended(&self) -> Self {
        Self {
            loads: Vec::new(),
            gain: self.gain - self.loads.iter().map(|load| load.value).sum::<f32>(),
        }
    }
}
