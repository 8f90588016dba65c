//! Threads, child processes and their memory: how a search is run and stopped.

pub(crate) mod child;
pub(crate) mod job;
pub(crate) mod memory;
pub(crate) mod priority;
pub(crate) mod watch;
