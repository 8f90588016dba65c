//! The search for items that are packed one by one, as they arrive.
//!
//! A packer finds the moves for the item in hand, and is the [`Planner`] of what may follow them.
//!
//! | Step | Does |
//! |---|---|
//! | [`passes`] | Searches again and again with four times the work, and keeps the last answer |
//! | Beam | Plans through the items that are known to come |
//! | Race | Plays the best plans on with the same imagined items, and drops the worse half each round |
//!
//! The packers value their plans with networks made of [`Stage`]s, which `train` fits by self-play.

mod beam;
mod network;
mod passes;
mod planner;
mod products;
mod race;
#[cfg(test)]
mod tests;
#[cfg(any(test, feature = "train"))]
pub mod train;

pub use network::{Matrix, Stage, Weights};
pub use passes::{PASSES, passes, rank};
pub use planner::{Beam, Candidate, Planner, Race, Round, rounds_for};
pub use products::add_products;
