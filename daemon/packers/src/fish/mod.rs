//! Packs split fish, one by one as they arrive, into salted layers.
//!
//! The problem is that of Mirmotahari, Berg and Høvin, "Automation of Packing Cell in Fresh Fish
//! Facilities". Lengths are millimetres and angles are degrees counter-clockwise, measured from the
//! container's inner bottom corner.

mod batch;
mod best;
mod check;
mod decide;
mod paper;
mod problem;

pub use batch::{Batch, Step};
#[cfg(feature = "train")]
pub use best::train::Trainer;
pub use check::check;
pub use decide::decide;
pub use problem::{
    Before, Catch, Container, Decision, Fish, LayerFigures, Pose, Rating, Rules, Situation, Stack,
    quality,
};

/// Rises whenever the same situation and effort may be decided differently.
pub const VERSION: u32 = 2;

/// The effort that takes about 150 ms on two server cores. It is exactly five passes of the search.
pub const DEFAULT_EFFORT: u64 = 4433;

/// The most fish a [`Situation`] may show behind the one to place.
pub const MAX_LOOKAHEAD: usize = 16;

/// The most containers open at once.
pub const MAX_STACKS: usize = 4;
