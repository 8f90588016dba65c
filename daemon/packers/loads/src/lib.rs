//! Loads of boxes that are known beforehand: where each goes, and in which order.

#![warn(missing_docs)]

#[macro_use]
extern crate common;

pub mod cargo;
pub mod load_order;
