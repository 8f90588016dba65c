//! The container that the last load left at the loader. The next load must not be put into it.

use serde::{Deserialize, Serialize};

use super::settings::JobSettings;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct LastContainer {
    pub(super) job: String,
    /// Its number in that job, and how many boxes it holds. Nothing if another database loaded it.
    pub(super) known: Option<(u32, usize)>,
    /// What a person has been asked about it.
    pub(super) question: Option<String>,
}

/// What has to happen before the next load's first box.
pub(super) enum Need {
    Nothing,
    /// The truck takes away the container of this number.
    Truck(u32),
    Person,
}

impl LastContainer {
    /// `expected` is how many boxes the next job says are loaded already.
    pub(super) fn need(&self, expected: usize, settings: &JobSettings) -> Need {
        match self.known {
            _ if settings.loader_changes_containers => Need::Nothing,
            // The job was planned around them.
            Some((_, boxes)) if boxes == expected => Need::Nothing,
            // The truck brings an empty one, which a job that expects boxes cannot use.
            Some((number, _)) if settings.truck && expected == 0 => Need::Truck(number),
            _ => Need::Person,
        }
    }
}
