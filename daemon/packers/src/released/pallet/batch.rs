//! A stream of boxes, packed without a cell around it.

use common::request::Invalid;
use common::search::Budget;
use packers_pallet::{self as today, Handling, Place};
use serde::{Deserialize, Serialize};

use super::{Carton, Rules, Stack};

/// Packs boxes one by one exactly as a cell would, in constant memory.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Batch(today::Batch);

/// What became of one box.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// Its pallet: from 1, in order of first use.
    pub container: u64,
    /// Where it stands.
    pub place: Place,
    /// How it gets there.
    pub handling: Handling,
    /// The units of work finished.
    pub effort: u64,
    /// The full pallet that was taken away first.
    pub changed: Option<Stack>,
}

impl Batch {
    /// Starts with `open` empty pallets.
    ///
    /// # Errors
    /// When the rules are impossible, or `open` is not from 1 to [`MAX_STACKS`](super::MAX_STACKS).
    pub fn new(rules: Rules, open: usize, seed: u64) -> Result<Self, Invalid> {
        today::Batch::new(rules.today(), open, seed).map(Self)
    }

    /// Places `carton`, knowing that `ahead` come next.
    ///
    /// # Errors
    /// As [`decide`](super::decide). A refused box leaves the batch as it was.
    pub fn pack(
        &mut self,
        carton: &Carton,
        ahead: &[Carton],
        budget: Budget,
    ) -> Result<Step, Invalid> {
        let ahead: Vec<_> = ahead.iter().map(Carton::today).collect();
        let step = self.0.pack(&carton.today(), &ahead, budget)?;
        Ok(Step {
            container: step.container,
            place: step.place,
            handling: step.handling,
            effort: step.effort,
            changed: step.changed.as_ref().map(Stack::of),
        })
    }
}
