//! Counts a search's work, and stops it.
//!
//! A search on one thread [spends](Meter::spend) small steps. One that shares whole units out to
//! threads asks how many are [allowed](Meter::allowed), and [counts](Meter::count) the finished ones.

use super::Budget;

/// A step is a few nanoseconds, so a unit of effort is about a millisecond.
pub const STEPS_A_UNIT: u64 = 1 << 18;

/// The search is over: the work allowed is spent, or nothing better exists.
pub struct Stop;

/// Fails once the budget is interrupted. Any thread may ask.
pub fn poll(budget: Budget) -> Result<(), Stop> {
    (!budget.interrupted()).then_some(()).ok_or(Stop)
}

pub struct Meter<'a> {
    pub budget: Budget<'a>,
    finished: u64,
    /// Once set, nothing more may change the result.
    stopped: bool,
    steps: u64,
    /// When to look at the budget and the quota again.
    next_look: u64,
    quota_end: u64,
    /// Progress is reported as `best` over this.
    pub value_scale: f64,
    best: i64,
}

impl<'a> Meter<'a> {
    pub fn new(budget: Budget<'a>) -> Self {
        Self {
            budget,
            finished: 0,
            stopped: false,
            steps: 0,
            next_look: 0,
            quota_end: u64::MAX,
            value_scale: 1.0,
            best: 0,
        }
    }

    /// The whole units that are done.
    pub fn finished(&self) -> u64 {
        self.finished
    }

    /// How many more units may be started.
    pub fn allowed(&mut self) -> usize {
        let left = self.budget.effort() - self.finished;
        self.stopped = self.stopped || left == 0 || self.budget.interrupted();
        let left = usize::try_from(left).unwrap_or(usize::MAX);
        if self.stopped { 0 } else { left }
    }

    /// Counts `finished` units of the `wanted`; fewer end the search.
    pub fn count(&mut self, finished: usize, wanted: usize) {
        self.finished += finished as u64;
        self.stopped |= finished < wanted;
        debug_assert!(self.finished <= self.budget.effort());
    }

    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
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
        if !self.stopped {
            self.finished = units.min(self.budget.effort());
        }
        if self.allowed() == 0 {
            return Err(Stop);
        }
        self.budget
            .report(units, self.best as f64 / self.value_scale);
        self.next_look = (units + 1) * STEPS_A_UNIT;
        (units < self.quota_end).then_some(()).ok_or(Stop)
    }

    /// Gives `work` about this many units, and its result if it finished.
    pub fn allow<T>(
        &mut self,
        units: u64,
        work: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<Option<T>, Stop> {
        self.quota_end = (self.steps / STEPS_A_UNIT).saturating_add(units);
        let finished = work(self).ok();
        self.quota_end = u64::MAX;
        (!self.stopped).then_some(finished).ok_or(Stop)
    }

    pub fn note_best(&mut self, value: i64) {
        self.best = self.best.max(value);
    }

    /// The effort that repeats a run which was counted in steps.
    pub fn effort(&self) -> u64 {
        (self.finished + u64::from(!self.stopped)).min(self.budget.effort())
    }
}
