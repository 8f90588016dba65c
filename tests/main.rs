//! The packd binary, driven from outside. The ignored tests need Mosquitto on the PATH.

#![allow(clippy::unwrap_used, clippy::panic)]

mod crashes;
mod daemon;
mod fish_cell;
mod jobs;
mod knapsack;
mod loads;
mod nest;
mod playout;
mod replay;
mod schedule;
mod solve;
mod support;
