//! Geometry and search, one module a packer. No I/O, no async and no clock.

pub mod cargo;
pub mod fish;
pub mod knapsack;
pub mod load_order;
pub mod nest;
pub mod schedule;

mod amounts;
mod budget;
mod invalid;
mod meter;
mod method;
mod names;
mod number;
mod physics;
mod random;
mod scale;

pub use budget::{Budget, Progress};
pub use invalid::Invalid;
pub use method::Method;
