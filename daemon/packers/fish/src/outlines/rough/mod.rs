//! Quick, approximate placing on a grid. Lengths are in cells, and angles in radians.
//!
//! The vector code uses only exactly rounded operations, lane by lane and never fused, so every
//! instruction set gives the same numbers. It must be `#[inline(always)]` up to `dispatch!`.

mod field;
mod grid_layer;
mod scan;
mod settle;
mod stencil;

pub(super) use field::Field;
pub(super) use grid_layer::{GridLayer, Move};
pub(super) use scan::scan;
pub(super) use settle::Settler;
pub(super) use stencil::{Pose, Stencil};

/// The numbers in one vector.
pub(super) const LANES: usize = 16;
