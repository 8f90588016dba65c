//! What the packers share. Only what `packers` re-exports of it is released.
//!
//! A small function that a search calls in an inner loop needs `#[inline]`, since the caller is in another crate.

/// Set by `build.rs`.
pub const CHECKS_INVARIANTS: bool = cfg!(any(debug_assertions, invariants));

/// The standard macro, but also on in the dev profile, which builds the packers without debug
/// assertions: those of the standard library, inlined into the vector code, slow the build.
#[macro_export]
macro_rules! debug_assert {
    ($($condition:tt)*) => {
        if $crate::CHECKS_INVARIANTS {
            assert!($($condition)*);
        }
    };
}

pub mod geometry;
pub mod online;
pub mod physics;
pub mod request;
pub mod search;
