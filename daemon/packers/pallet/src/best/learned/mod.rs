//! The networks that rank a box's spots and value a load, and what they are told.

mod features;
mod network;
mod probes;
mod survey;

pub(super) use features::Features;
pub(super) use network::{Networks, TRAINED};
#[cfg(feature = "train")]
pub(super) use network::{Stages, WIDTH};
