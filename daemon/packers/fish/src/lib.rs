//! Packs split fish, one by one as they arrive, into salted layers.
//!
//! The problem is that of Mirmotahari, Berg and Høvin, "Automation of Packing Cell in Fresh Fish
//! Facilities". Lengths are millimetres and angles are degrees counter-clockwise, measured from the
//! container's inner bottom corner.
//!
//! ```
//! # use {common::{Budget}, packers_fish::{Batch, Fish, Rules}};
//! let mut batch = Batch::new(Rules::default(), 1, 0)?;
//! let step = batch.pack(Fish::new(500.0, 280.0, None)?, &[], Budget::new(0))?;
//! assert_eq!((step.container, step.layer, step.pose.z), (1, 1, 0.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

#[macro_use]
extern crate common;

mod batch;
mod best;
mod by_outlines;
mod check;
mod decide;
mod outlines;
mod paper;
mod problem;

pub use batch::{Batch, Step};
#[cfg(feature = "train")]
pub use best::train::Trainer;
pub use check::check;
pub use decide::decide;
#[cfg(feature = "train")]
#[doc(hidden)]
pub use outlines::train::OutlineTrainer;
pub use problem::{
    Before, Catch, Container, Decision, Fish, LayerFigures, MAX_LOOKAHEAD, MAX_STACKS, Outline,
    Piece, PlacingError, Pose, Rating, Rules, Situation, Stack, Tub, quality,
};

/// Rises whenever the same situation and effort may be decided differently.
pub const VERSION: u32 = 2;

/// The effort that takes about 150 ms on two server cores. It is exactly five passes of the search.
pub const DEFAULT_EFFORT: u64 = 4433;
