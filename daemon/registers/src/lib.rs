//! A live cell's Modbus registers and their handshakes, with no sockets or clock.
//!
//! It only translates. Each event and answer becomes a message on one of the cell's `in/` topics.
//! The daemon is its only user, so nothing here is kept from release to release.

#![warn(missing_docs)]

mod block;
mod engine;
mod listing;
mod map;
mod options;
mod progress;
mod reads;
mod words;
mod writes;

pub use block::{Block, Exchange, TICK};
pub use engine::{Engine, Reading};
pub use listing::{Listed, listing};
pub use map::{BLOCK, FIRST_OUTPUT};
pub use options::{Options, Signal, WordOrder};
