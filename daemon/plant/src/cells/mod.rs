//! The kinds of cell, one folder each.

pub(crate) mod fish;
pub(crate) mod jobs;
pub(crate) mod pallet;
