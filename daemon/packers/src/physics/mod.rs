//! Plain checks that a load stands up: walls, overlap, support, load bearing and balance.
//!
//! The rules are those of Gonçalves and de Queiroz, "The Knapsack Problem with Three Practical
//! Constraints", in three dimensions with z up. A flat packing is a load one step wide.

mod balance;
mod bearing;
mod cuboid;
mod index;
mod pile;
mod support;

pub(crate) use balance::centre_of_mass;
pub(crate) use cuboid::{Cuboid, X, Y, Z};
pub(crate) use index::Index;
pub(crate) use pile::{Fault, Pile};
pub(crate) use support::Footing;

/// The relative error forgiven in sums of masses and pressures.
pub(crate) const TOLERANCE: f64 = 1e-7;
