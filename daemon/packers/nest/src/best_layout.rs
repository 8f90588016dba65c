//! The shortest layout so far, and the count of finished work.

use common::search::{Budget, Meter, Stop};

use super::model::{FIT, Model, Pose};

pub(super) struct BestLayout<'a> {
    pub(super) model: &'a Model,
    pub(super) meter: Meter<'a>,
    pub(super) poses: Vec<Pose>,
    pub(super) length: f64,
}

impl<'a> BestLayout<'a> {
    pub(super) fn new(model: &'a Model, budget: Budget<'a>, poses: Vec<Pose>) -> Self {
        let length = model.length(&poses);
        budget.report(0, model.density(length));
        Self {
            model,
            meter: Meter::new(budget),
            poses,
            length,
        }
    }

    /// Does one unit of work, and keeps the shortest of the layouts that it adds to its list.
    /// An interrupted unit leaves no trace, so the effort reached repeats the run.
    pub(super) fn unit<T>(
        &mut self,
        work: impl FnOnce(&Self, &mut Vec<Vec<Pose>>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        self.units(1, work)
    }

    /// The same for several units at once, which must be allowed.
    pub(super) fn units<T>(
        &mut self,
        units: usize,
        work: impl FnOnce(&Self, &mut Vec<Vec<Pose>>) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if self.model.is_optimal(self.length) || self.meter.allowed() == 0 {
            return Err(Stop);
        }
        let mut layouts = Vec::new();
        let outcome = work(self, &mut layouts)?;
        for poses in layouts {
            debug_assert!(poses.len() == self.model.copies());
            let length = self.model.length(&poses);
            if length < self.length * (1.0 - FIT) {
                (self.poses, self.length) = (poses, length);
            }
        }
        self.meter.count(units, units);
        let density = self.model.density(self.length);
        self.meter.budget.report(self.meter.finished(), density);
        Ok(outcome)
    }
}
