//! What the engine shows to the protocols, and what they may hand to it.

mod health;
mod readings;

pub(crate) use health::Health;
pub(crate) use readings::{Readings, SharedReadings, Submission};
