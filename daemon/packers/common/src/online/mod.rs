//! The search for items that are packed one by one, as they arrive.

mod dense;

pub use dense::add_products;
