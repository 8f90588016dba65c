//! Geometry and search, one module a packer. No I/O, no async and no clock.

pub mod fish;

mod budget;
mod invalid;
mod method;
#[cfg(feature = "train")]
mod random;

pub use budget::{Budget, Progress};
pub use invalid::Invalid;
pub use method::Method;
