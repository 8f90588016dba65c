//! Geometry and search, one module a packer. No I/O, no async and no clock.

#![warn(missing_docs)]

/// The standard macro, but also on in the dev profile, which builds this crate without debug
/// assertions: those of the standard library, inlined into the vector code, slow the build.
macro_rules! debug_assert {
    ($($condition:tt)*) => {
        if cfg!(any(debug_assertions, invariants)) {
            assert!($($condition)*);
        }
    };
}

pub mod cargo;
pub mod fish;
pub mod knapsack;
pub mod load_order;
pub mod nest;
pub mod pallet;
pub mod schedule;

/// For the other crates of packd, and no part of the released interface.
#[doc(hidden)]
pub mod plane;

mod amounts;
mod budget;
mod dense;
mod invalid;
mod layer;
mod meter;
mod method;
mod names;
mod number;
mod parallel;
mod physics;
mod random;
mod scale;
mod sort;
mod status;

pub use budget::{Budget, Progress};
pub use invalid::Invalid;
pub use method::Method;
