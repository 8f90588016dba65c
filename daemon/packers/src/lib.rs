//! Geometry and search, one module a packer. No I/O, no async and no clock.

mod budget;
mod invalid;
mod method;

pub use budget::Budget;
pub use invalid::Invalid;
pub use method::Method;
