//! Packs split fish, one by one as they arrive, into salted layers.
//!
//! The problem is that of Mirmotahari, Berg and Høvin, "Automation of Packing Cell in Fresh Fish
//! Facilities". Lengths are millimetres and angles are degrees counter-clockwise, measured from the
//! container's inner bottom corner.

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
