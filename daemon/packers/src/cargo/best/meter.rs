//! Counts the units of work.

use super::tuning::SLICE;
use crate::Budget;

/// A unit is one trial load, or one slice of a first answer that is slow to build.
pub(super) struct Meter<'a> {
    pub(super) budget: Budget<'a>,
    finished: u64,
    /// Once set, nothing more may change the result.
    stopped: bool,
}

impl<'a> Meter<'a> {
    pub(super) fn new(budget: Budget<'a>) -> Self {
        Self {
            budget,
            finished: 0,
            stopped: false,
        }
    }

    pub(super) fn finished(&self) -> u64 {
        self.finished
    }

    /// How many more units may be started.
    pub(super) fn allowed(&mut self) -> usize {
        self.stopped = self.stopped || self.budget.interrupted();
        let left = self.budget.effort() - self.finished;
        if self.stopped {
            0
        } else {
            left.try_into().unwrap_or(usize::MAX)
        }
    }

    pub(super) fn stop(&mut self) {
        self.stopped = true;
    }

    /// Records `finished` units of the `wanted`; fewer end the search.
    pub(super) fn record(&mut self, finished: usize, wanted: usize) {
        self.finished += finished as u64;
        self.stopped |= finished < wanted;
    }

    /// Whether the first answer may go on after `work` comparisons. The first slice is free, and a
    /// slice once started is finished.
    pub(super) fn pay(&mut self, work: &mut usize) -> bool {
        if *work >= SLICE {
            *work = 0;
            let granted = self.allowed().min(1);
            self.record(granted, 1);
        }
        !self.stopped
    }
}
