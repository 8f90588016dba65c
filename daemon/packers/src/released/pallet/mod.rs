//! Stacks boxes on pallets, one by one as they arrive, so that the load stands after every step.
//!
//! z points up. Lengths are in any one unit, measured from the pallet's corner.
//!
//! ```
//! # use packers::{Budget, pallet::{Batch, Carton, Rules}};
//! let mut batch = Batch::new(Rules::default(), 1, 0)?;
//! let tray = Carton::new(1200.0, 800.0, 150.0);
//! let first = batch.pack(&tray, &[], Budget::new(0))?;
//! let second = batch.pack(&Carton::new(400.0, 300.0, 220.0), &[], Budget::new(0))?;
//! assert_eq!((first.place.z, second.place.z, second.container), (0.0, 150.0, 1));
//! # Ok::<(), packers::Invalid>(())
//! ```

mod batch;
mod problem;
mod situation;
mod stack;

pub use batch::{Batch, Step};
#[cfg(feature = "train")]
#[doc(hidden)]
pub use packers_pallet::Trainer;
pub use packers_pallet::{
    Approach, DEFAULT_EFFORT, Handling, MAX_BOXES, MAX_LOOKAHEAD, MAX_STACKS, Place, VERSION,
};
pub use problem::{Carton, Rules};
pub use situation::{Decision, Situation, check, decide};
pub use stack::{Mix, Stack};
