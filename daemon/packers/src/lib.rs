//! Geometry and search, one module a packer. No I/O, no async and no clock.
//!
//! Each packer is a crate of its own. This one says what of them is released.

#![warn(missing_docs)]

mod released;

pub use common::request::{Invalid, Method};
pub use common::search::{Budget, Progress};
pub use packers_loads::{cargo, load_order};
pub use released::{fish, nest, pallet};
pub use {packers_knapsack as knapsack, packers_schedule as schedule};

/// For the other crates of packd, and no part of the released interface.
#[doc(hidden)]
pub mod plane {
    pub use common::geometry::{Point, cross, dot, encloses, minus, plus, times};
}
