//! The networks that rank a box's spots and value a load, and what they are told.

mod features;
mod network;
mod probes;
mod survey;

pub(super) use features::Features;
#[cfg(feature = "train")]
pub(super) use network::{LOAD, SPACE, SPOT, Stages, WIDTH};
pub(super) use network::{Networks, TRAINED};
