//! The exact search on the grid, and its bounds.

mod estimate;
mod prices;
mod search;

pub(super) use prices::{GridPrices, Pricing};
pub(super) use search::GridSearch;
