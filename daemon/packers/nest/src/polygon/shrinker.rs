//! One worker: it aims a little below the shortest layout, and less far after a failure.

use common::search::Random;

use super::mover::Mover;
use super::parts::PreparedParts;
use super::separator::{Outcome, Separator};
use super::snap::snap;
use crate::model::Pose;
use crate::tuning::{
    FEW_COPIES, FEW_RETRIES, FIRST_STEP, LAST_STEP, LOOSENED, PATIENCE, POLISH, QUICK_PATIENCE,
    RETRIES, USUAL_STEP,
};
use crate::worker::Worker;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Habit {
    /// Its large steps gain most, but take long.
    Patient,
    /// Meanwhile it takes the easy gains from each new layout, and is patient only after those.
    Quick,
    /// It joins once the others fail, and begins again from the start whenever it fails itself.
    /// Where the large parts lie is settled early, so a new beginning gains more than further attempts.
    Restarting,
}

pub(crate) struct Shrinker<'a> {
    habit: Habit,
    parts: &'a PreparedParts<'a>,
    random: Random,
    mover: Mover,
    start: &'a [Pose],
    poses: Vec<Pose>,
    length: f64,
    /// The share of the length that an attempt takes off, for few copies.
    step: f64,
    /// Whether the shortest layout has resisted even the smallest step.
    is_polished: bool,
    attempt: Option<Attempt<'a>>,
    /// The long attempts on the shortest layout that have got stuck.
    failures: usize,
}

struct Attempt<'a> {
    separator: Separator<'a>,
    target: f64,
    retries: usize,
}

impl<'a> Shrinker<'a> {
    pub(crate) fn new(
        parts: &'a PreparedParts<'a>,
        start: &'a [Pose],
        random: Random,
        habit: Habit,
    ) -> Self {
        Self {
            parts,
            random,
            mover: Mover::new(parts),
            start,
            poses: start.to_vec(),
            length: parts.model.length(start),
            step: FIRST_STEP,
            is_polished: false,
            attempt: None,
            failures: 0,
            habit,
        }
    }

    fn begin(&mut self) -> Option<Attempt<'a>> {
        let model = self.parts.model;
        let step = self.step * (FEW_COPIES / model.copies() as f64).min(1.0);
        let mut target = self.length * (1.0 - step);
        if let Some(lattice) = model.lattice.filter(|lattice| lattice.loses_nothing) {
            target = lattice.length(lattice.columns_below(target));
        }
        let target = target.max(model.bound);
        let is_quick = self.habit == Habit::Quick && !self.is_polished;
        let patience = if is_quick { QUICK_PATIENCE } else { PATIENCE };
        let (poses, length, random) = (&self.poses, self.length, &mut self.random);
        let separator = Separator::squeezing(self.parts, poses, length, target, patience, random)?;
        let retries = match self.habit {
            _ if self.step != USUAL_STEP || is_quick => 0,
            Habit::Restarting => FEW_RETRIES,
            _ => RETRIES,
        };
        Some(Attempt {
            separator,
            target,
            retries,
        })
    }

    /// Steps halve down to the usual one. Where that fails, smaller ones close the last gaps.
    fn give_up(&mut self) {
        self.attempt = None;
        self.is_polished |= self.step < USUAL_STEP && self.step * POLISH < LAST_STEP;
        self.step = if self.step > USUAL_STEP || self.is_polished {
            (self.step / 2.0).max(USUAL_STEP)
        } else {
            self.step * POLISH
        };
        if self.habit == Habit::Restarting && self.is_polished {
            (self.poses, self.length) = (self.start.to_vec(), self.parts.model.length(self.start));
            (self.step, self.is_polished) = (FIRST_STEP, false);
        }
    }

    fn adopt(&mut self, poses: Vec<Pose>, length: f64) {
        // After more than polishing, the layout may have loosened, and the usual step is due again.
        if length < self.length * (1.0 - LOOSENED * USUAL_STEP) {
            self.step = self.step.max(USUAL_STEP);
            self.is_polished = false;
        }
        (self.poses, self.length) = (poses, length);
        self.attempt
            .take_if(|attempt| attempt.target >= length * (1.0 - 1e-6));
    }
}

impl Worker for Shrinker<'_> {
    fn note_shortest(&mut self, poses: &[Pose], length: f64) {
        if self.habit == Habit::Quick && length < self.length * (1.0 - LOOSENED * USUAL_STEP) {
            self.step = self.step.max(2.0 * USUAL_STEP);
        }
        if length < self.length && self.habit != Habit::Restarting {
            self.adopt(poses.to_vec(), length);
        }
    }

    fn step(&mut self, found: &mut Option<Vec<Pose>>) -> usize {
        let Some(attempt) = &mut self.attempt else {
            self.attempt = self.begin();
            if self.attempt.is_none() {
                self.give_up();
            }
            return 1000 + 100 * self.poses.len();
        };
        let (outcome, work) = attempt.separator.step(&mut self.mover, &mut self.random);
        match outcome {
            Outcome::Going => {}
            Outcome::Separated => {
                let (model, poses) = (self.parts.model, attempt.separator.layout.poses());
                let lattice = model.lattice.filter(|lattice| lattice.loses_nothing);
                let snapped =
                    lattice.and_then(|grid| snap(grid, model, &poses, self.parts.tolerance));
                let poses = snapped.unwrap_or(poses);
                self.attempt = None;
                self.adopt(poses.clone(), model.length(&poses));
                *found = Some(poses);
            }
            Outcome::Stuck if attempt.retries > 0 => {
                attempt.retries -= 1;
                attempt.separator.disrupt(&mut self.random);
            }
            Outcome::Stuck => {
                let was_long = self.habit == Habit::Patient || self.is_polished;
                self.failures += usize::from(was_long && self.step == USUAL_STEP);
                self.give_up();
            }
        }
        work
    }

    fn failures(&self) -> usize {
        self.failures
    }
}
