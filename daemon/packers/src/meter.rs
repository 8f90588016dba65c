//! Counts the work of a search that runs on one thread, and stops it.

use crate::Budget;

/// A step is a few nanoseconds, so a unit of effort is about a millisecond.
const STEPS_A_UNIT: u64 = 1 << 18;

/// The work allowed is spent.
pub(crate) struct Stop;

pub(crate) struct Meter<'a> {
    budget: Budget<'a>,
    steps: u64,
    /// When to look at the budget and the quota again.
    next_look: u64,
    quota_end: u64,
    stopped_at: Option<u64>,
    value_scale: f64,
    best: i64,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(budget: Budget<'a>, value_scale: f64) -> Self {
        Self {
            budget,
            steps: 0,
            next_look: 0,
            quota_end: u64::MAX,
            stopped_at: None,
            value_scale,
            best: 0,
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps += steps as u64;
        if self.steps < self.next_look {
            Ok(())
        } else {
            self.look()
        }
    }

    /// The budget is only asked at the first step of a unit, where a later run with that effort stops too.
    fn look(&mut self) -> Result<(), Stop> {
        let units = self.steps / STEPS_A_UNIT;
        if self.stopped_at.is_some() || units >= self.budget.effort() || self.budget.interrupted() {
            self.stopped_at
                .get_or_insert(units.min(self.budget.effort()));
            return Err(Stop);
        }
        self.budget
            .report(units, self.best as f64 / self.value_scale);
        self.next_look = (units + 1) * STEPS_A_UNIT;
        if units >= self.quota_end {
            Err(Stop)
        } else {
            Ok(())
        }
    }

    /// Gives `work` about this many units, and its result if it finished.
    pub(crate) fn allow<T>(
        &mut self,
        units: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.quota_end = (self.steps / STEPS_A_UNIT).saturating_add(units);
        let finished = work(self).ok();
        self.quota_end = u64::MAX;
        if self.stopped_at.is_some() {
            Err(Stop)
        } else {
            Ok(finished)
        }
    }

    pub(crate) fn note_best(&mut self, value: i64) {
        self.best = self.best.max(value);
    }

    /// The effort that repeats this run.
    pub(crate) fn effort(&self) -> u64 {
        self.stopped_at
            .unwrap_or(self.steps / STEPS_A_UNIT + 1)
            .min(self.budget.effort())
    }
}
