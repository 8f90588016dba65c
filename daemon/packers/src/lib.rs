//! Geometry and search, one module a packer. No I/O, no async and no clock.

#![warn(missing_docs)]

pub use common::{Budget, Invalid, Method, Progress};
pub use packers_loads::{cargo, load_order};
pub use {
    packers_fish as fish, packers_knapsack as knapsack, packers_nest as nest,
    packers_pallet as pallet, packers_schedule as schedule,
};

/// For the other crates of packd, and no part of the released interface.
#[doc(hidden)]
pub mod plane {
    pub use common::geometry::{Point, cross, dot, encloses, minus, plus, times};
}
