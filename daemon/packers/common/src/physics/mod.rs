//! Plain checks that a load stands up: walls, overlap, support, load bearing and balance.
//! [`Stacking`] judges one box as it is put on a load, and whether the whole load then stands.
//! [`Spaces`] is the free room, which only the searches use.
//!
//! The rules are those of Gonçalves and de Queiroz, "The Knapsack Problem with Three Practical
//! Constraints", in three dimensions with z up. A flat packing is a load one step wide.

mod balance;
mod bearing;
mod cuboid;
mod equilibrium;
mod pile;
mod spaces;
mod sparse;
mod stacking;
mod support;
mod tipping;

pub use balance::centre_of_mass;
pub use bearing::{TOLERANCE, check_carried};
pub use cuboid::{Cuboid, X, Y, Z};
pub use pile::{Fault, Pile};
pub use spaces::{Spaces, grown};
pub use stacking::{Body, Stacking};
pub use support::Support;
