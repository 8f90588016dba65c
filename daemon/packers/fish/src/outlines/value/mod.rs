//! Predicts how much more a layer will take, from the contours of its free space.

mod contours;
mod features;
mod network;

pub(super) use features::Features;
pub(super) use network::{Network, TRAINED};
#[cfg(all(test, feature = "train"))]
pub(super) use {
    common::online::add_products,
    network::{LENGTH_SCALE, Row, Stage, WIDTH, add},
};
