//! Points, outlines and boxes, and the tree that finds boxes by where they lie.

mod bounds;
pub mod layer;
mod plane;
mod ring;
mod tree;

pub use bounds::Bounds;
pub use plane::*;
pub use ring::*;
pub use tree::{Ancestry, Extent, Node, Tree};
