//! The shortest layout so far, and the count of finished work.

use super::model::{FIT, Model, Pose};
use crate::Budget;

/// The search is over: the budget is spent, or nothing shorter exists.
pub(super) struct Stop;

pub(super) struct Record<'a> {
    pub(super) model: &'a Model,
    budget: Budget<'a>,
    pub(super) poses: Vec<Pose>,
    pub(super) length: f64,
    pub(super) effort: u64,
}

/// Fails once the budget is interrupted.
pub(super) fn poll(budget: Budget) -> Result<(), Stop> {
    if budget.interrupted() {
        Err(Stop)
    } else {
        Ok(())
    }
}

impl<'a> Record<'a> {
    pub(super) fn new(model: &'a Model, budget: Budget<'a>, poses: Vec<Pose>) -> Self {
        let length = model.length(&poses);
        budget.report(0, model.density(length));
        Self {
            model,
            budget,
            poses,
            length,
            effort: 0,
        }
    }

    /// Does one unit of work, and keeps the shortest of the layouts that it adds to its list.
    /// An interrupted unit leaves no trace, so the effort reached repeats the run.
    pub(super) fn unit<T>(
        &mut self,
        work: impl FnOnce(&Self, &mut Vec<Vec<Pose>>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.effort >= self.budget.effort() || self.model.is_optimal(self.length) {
            return Err(Stop);
        }
        poll(self.budget)?;
        let mut layouts = Vec::new();
        let outcome = work(self, &mut layouts)?;
        for poses in layouts {
            let length = self.model.length(&poses);
            if length < self.length * (1.0 - FIT) {
                (self.poses, self.length) = (poses, length);
            }
        }
        self.effort += 1;
        self.budget
            .report(self.effort, self.model.density(self.length));
        Ok(outcome)
    }

    pub(super) fn budget(&self) -> Budget<'a> {
        self.budget
    }
}
