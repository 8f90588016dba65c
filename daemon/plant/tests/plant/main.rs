//! The cells' state machines, with simulated devices and time.

#![allow(clippy::unwrap_used, clippy::panic)]

mod belt;
mod handshake;
mod jobs;
mod layers;
mod mishaps;
mod playout;
mod rig;
mod simulation;
