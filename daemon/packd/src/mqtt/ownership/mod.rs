//! One live owner for each cell, and one daemon for each name.
//!
//! Before every connection a daemon surveys the broker, from a client id of its own making:
//!
//! 1. It reads the retained status and claim of every daemon.
//! 2. It calls each that is online or starting, and has its name or one of its cells.
//!    If one answers, it exits.
//! 3. It connects under its own name, and publishes its claim. The broker puts claims in one order,
//!    so of two daemons that start at once the later sees the earlier's first, and starts over.
//! 4. It ends the connection of the cell's last owner, whose commands may still be on their way.
//!
//! Step 1 finds nobody on a broker that sends no retained message to a wildcard, so the survey tries
//! that first. On such a broker it reads each cell's last owner from a topic of the cell's own, and
//! keeps calling for the whole waiting time: a live daemon answers any call with its claim.

mod answerer;
mod daemons;
mod owner;
mod survey;

pub(super) use owner::Owner;
pub(super) use survey::Survey;
