//! Lays out flat parts on a strip of fixed width, or on sheets, using as little length as possible.
//!
//! The problem is that of Pargas and Jain, "A Parallel Stochastic Optimization Algorithm for Solving
//! 2D Bin Packing Problems", widened from block letters to any outline. The width is along y.

#![warn(missing_docs)]

#[macro_use]
extern crate common;

mod best;
mod best_layout;
mod bit_array;
pub mod blank;
mod check;
mod edge_tree;
mod first_fit;
mod grid;
mod hull;
mod kind;
mod lattice;
mod material;
mod model;
pub mod order;
mod orientation;
mod outline;
mod paper;
mod plan;
mod polygon;
mod problem;
mod raster;
mod rotations;
mod shelves;
mod solution;
mod tiling;
mod tuning;
mod validate;
mod worker;

pub use common::request::Status;
pub use problem::Paper;
pub use rotations::Rotations;

/// Rises whenever the same problem, seed and effort may give another result.
pub const VERSION: u32 = 3;
