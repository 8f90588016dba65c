//! Predicts how much more a layer will take, from the contours of its free space.

mod contours;
mod features;
pub(super) mod network;

pub(super) use features::Features;
pub(super) use network::{Network, TRAINED};
