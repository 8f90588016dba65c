//! A job in a process of its own, so that its memory and its death are not the daemon's.
//!
//! The daemon writes an [`Order`] on one line, then the request, and later any byte to stop the
//! search. The child writes one [`Report`] a line, and ends as soon as its input is closed.

mod child;
mod parent;

use std::time::Duration;

use plant::{JobKind, Ticket};
use serde::{Deserialize, Serialize};

pub(crate) use child::serve;
pub(crate) use parent::{Job, Setback};

/// The hidden subcommand.
pub(crate) const SUBCOMMAND: &str = "job-process";

#[derive(Serialize, Deserialize)]
struct Order {
    ticket: Ticket,
    kind: JobKind,
    effort: u64,
    deadline: Option<Duration>,
    threads: usize,
    memory: u64,
    request_bytes: usize,
}

#[derive(Serialize, Deserialize)]
enum Report {
    /// `best` is missing when it is not finite.
    Progress { effort: u64, best: Option<f64> },
    /// The answer follows. The daemon needs about `memory` bytes to handle it.
    Answer { bytes: usize, memory: u64 },
}
