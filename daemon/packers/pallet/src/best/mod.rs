//! packd's own method: a learned value of what is left of a pallet, under a search.
//!
//! | Step | Does |
//! |---|---|
//! | Spaces | Keeps the tops that show from above, and the largest free rectangles at each level |
//! | Spots | In each space, lines the box up with the edges of what would hold it, or lets it hang over them as far as `support` allows |
//! | Score | A small network ranks the spots, so that only the best few are looked at closely |
//! | Value | A second network predicts how much more the pallet will take, from how the latest boxes would fit each of its spaces |
//!
//! [`common::online`] then plans through the boxes that are known to come, and imagined ones.
//!
//! A pallet is changed early if the box would cost another pallet more than that one has left to take.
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
