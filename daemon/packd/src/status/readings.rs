//! The cells' states and the daemon's counts.
//!
//! The lock is only ever held to copy, so no browser can keep the engine waiting.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Instant, SystemTime};

use plant::OpenCommand;
use serde_json::Value;

#[derive(Clone, Default)]
pub(crate) struct SharedReadings(Arc<Mutex<Readings>>);

#[derive(Clone, Default)]
pub(crate) struct Readings {
    pub(crate) cells: BTreeMap<String, CellReading>,
    pub(crate) events: u64,
    pub(crate) published: u64,
    pub(crate) throttled: u64,
    pub(crate) refused_by_broker: u64,
    pub(crate) connections: u64,
    pub(crate) hurried_searches: u64,
    pub(crate) outbox: usize,
    /// When the latest scheduled backup was made.
    pub(crate) backed_up: Option<SystemTime>,
    /// The end of the engine's last round, unless it then could not command devices.
    pub(crate) served_at: Option<Instant>,
}

#[derive(Clone, Default)]
pub(crate) struct CellReading {
    pub(crate) kind: String,
    /// The payload of its retained state.
    pub(crate) state: Arc<str>,
    /// The last word of the job that runs.
    pub(crate) progress: Value,
    pub(crate) commands: Vec<OpenCommand>,
}

impl SharedReadings {
    pub(crate) fn write(&self) -> MutexGuard<'_, Readings> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn read(&self) -> Readings {
        self.write().clone()
    }
}
