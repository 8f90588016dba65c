//! A thread pool for each search alone. In a shared one, a thread that waits takes up another search,
//! and the first cannot end before that one has.

use std::num::NonZero;
use std::thread::available_parallelism;

use rayon::{ThreadPool, ThreadPoolBuildError};

use crate::process::priority;

const MAX_IDLE_POOLS: usize = 64;

pub(super) struct Pools {
    pub(super) cores: usize,
    /// Those of finished placements, newest last.
    idle: Vec<ThreadPool>,
}

impl Pools {
    pub(super) fn new() -> Self {
        Self {
            cores: available_parallelism().map_or(1, NonZero::get),
            idle: Vec::new(),
        }
    }

    /// Its share of the cores, beside `others` that are running.
    pub(super) fn for_placement(
        &mut self,
        others: usize,
    ) -> Result<ThreadPool, ThreadPoolBuildError> {
        let threads = (self.cores / (others + 1)).max(1);
        match self
            .idle
            .iter()
            .rposition(|pool| pool.current_num_threads() == threads)
        {
            Some(index) => Ok(self.idle.remove(index)),
            None => priority::pool("search", threads, priority::SEARCHES),
        }
    }

    /// Takes back the pool of a placement that has ended.
    pub(super) fn keep(&mut self, pool: ThreadPool) {
        if self.idle.len() == MAX_IDLE_POOLS {
            self.idle.remove(0);
        }
        self.idle.push(pool);
    }
}
