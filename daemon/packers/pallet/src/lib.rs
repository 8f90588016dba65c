//! Stacks boxes on pallets, one by one as they arrive, so that the load stands after every step.
//!
//! z points up. Lengths are in any one unit, measured from the pallet's corner.

#![warn(missing_docs)]

mod batch;
mod best;
mod check;
mod decide;
mod paper;
mod problem;

pub use batch::{Batch, Step};
#[cfg(feature = "train")]
#[doc(hidden)]
pub use best::train::Trainer;
pub use check::check;
pub use decide::decide;
pub use problem::{
    Approach, Carton, Decision, Handling, MAX_BOXES, MAX_LOOKAHEAD, MAX_STACKS, Mix, Place, Rules,
    Situation, Stack,
};

/// Rises whenever the same situation and effort may be decided differently.
pub const VERSION: u32 = 1;

/// The effort that takes about 150 ms on two server cores. It is exactly five passes of the search.
pub const DEFAULT_EFFORT: u64 = 4433;
