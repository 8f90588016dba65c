//! Points, outlines and boxes in the plane.

pub mod layer;
mod plane;

pub use plane::*;
