//! Exact searches for figures on a grid: a beam that always fills the first gap.
//!
//! [`beam`] is the search and [`worker`] runs it again and again. The filled part of the material is
//! a [`skyline`] if all figures are rectangles, and else a [`bitboard`].

mod beam;
mod bitboard;
mod cells;
mod figures;
mod front;
mod roughness;
mod skyline;
mod worker;

pub(super) use figures::Grid;
