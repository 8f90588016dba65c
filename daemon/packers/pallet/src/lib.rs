//! Stacks boxes on pallets, one by one as they arrive, so that the load stands after every step.
//!
//! z points up. Lengths are in any one unit, measured from the pallet's corner.
//!
//! ```
//! # use {common::{Budget}, packers_pallet::{Batch, Carton, Rules}};
//! let mut batch = Batch::new(Rules::default(), 1, 0)?;
//! let tray = Carton::new(1200.0, 800.0, 150.0);
//! let first = batch.pack(&tray, &[], Budget::new(0))?;
//! let second = batch.pack(&Carton::new(400.0, 300.0, 220.0), &[], Budget::new(0))?;
//! assert_eq!((first.place.z, second.place.z, second.container), (0.0, 150.0, 1));
//! # Ok::<(), common::Invalid>(())
//! ```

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
