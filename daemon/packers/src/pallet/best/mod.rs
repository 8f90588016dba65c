//! packd's own method: a learned value of what is left of a pallet, under a search.
//!
//! Lengths are whole steps, held in `f32`, where they are exact. The vector code uses only exactly
//! rounded operations and never fuses them, so every instruction set gives the same numbers. It
//! must be `#[inline(always)]` up to `dispatch!`.

mod greedy;
mod item;
mod learned;
mod load;
mod plan;
mod rebuild;
mod rect;
mod search;
mod setting;
mod spots;
#[cfg(feature = "train")]
pub(super) mod train;
mod tuning;

pub(super) use rebuild::places;
pub(super) use search::search;
