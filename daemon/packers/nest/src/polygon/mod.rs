//! The search for any outline: shorten the strip, then move parts until none overlaps.
//!
//! The scheme is that of Gardeyn, Vanden Berghe and Wauters, "An open-source heuristic to reboot 2D
//! nesting research". Here a coarse [`field`] proposes places, and exact line searches among convex
//! [`obstacles`] settle them, so parts may touch and lie in holes.

mod bins;
mod convex;
mod corners;
mod field;
mod filler;
mod layout;
mod line;
mod mover;
mod obstacles;
mod parts;
mod room;
mod separator;
mod shape;
mod shrinker;
mod simplify;
mod snap;

pub(super) use filler::{Filler, Wish};
pub(super) use parts::PreparedParts;
pub(super) use shrinker::{Habit, Shrinker};
pub(super) use simplify::cover;
