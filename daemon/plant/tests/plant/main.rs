//! The cells' state machines, with simulated devices and time.

#![allow(clippy::unwrap_used, clippy::panic)]

mod belt;
mod evidence;
mod handshake;
mod interruptions;
mod jobs;
mod late_links;
mod layers;
mod mishaps;
mod pallet;
mod playout;
mod repeats;
mod rig;
mod robot;
mod search_ahead;
mod settings;
mod signals;
mod simulation;
mod standstill;
mod weighed_fish;
