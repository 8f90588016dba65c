//! The settings of a job cell.

use packers::Invalid;
use serde::{Deserialize, Serialize};

use crate::Timeouts;
use crate::check_range;

/// The settings of a job cell.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct JobSettings {
    /// The most unfinished jobs.
    pub queue: usize,
    /// The threads for one job; 0 is one for each core.
    pub threads: usize,
    /// The memory for one job's process; 0 is a share of what the daemon may use.
    pub memory_megabytes: u32,
    /// Whether other daemons on the broker serve this cell too, each taking a share of the requests.
    pub shared: bool,
    /// Whether a truck is called between containers.
    pub truck: bool,
    /// Whether the loader itself sees to an empty container for each job.
    pub loader_changes_containers: bool,
    /// Whether a `resume` must name the `hold` that it answers.
    pub require_hold: bool,
    /// How long the loader may stay silent.
    pub timeouts: Timeouts,
}

impl Default for JobSettings {
    fn default() -> Self {
        Self {
            queue: 100,
            threads: 0,
            memory_megabytes: 0,
            shared: false,
            truck: false,
            loader_changes_containers: false,
            require_hold: false,
            timeouts: Timeouts::default(),
        }
    }
}

impl JobSettings {
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        check_range("queue", self.queue, 1..=10_000)?;
        check_range("threads", self.threads, 0..=1024)?;
        if self.memory_megabytes != 0 {
            check_range("memory_megabytes", self.memory_megabytes, 16..=100_000_000)?;
        }
        self.timeouts
            .validate()
            .map_err(|why| why.within("timeouts"))
    }
}
