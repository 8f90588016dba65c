//! The clock, the stop button and the progress of one running search.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use plant::{Answer, Search, Supervisor};

pub(crate) struct Watch {
    began: Instant,
    allowed: Option<Duration>,
    /// When the deadline last started, in nanoseconds after `began`.
    restarted: AtomicU64,
    stopped: AtomicBool,
    effort: AtomicU64,
    best: AtomicU64,
}

impl Watch {
    /// The deadline counts from now, so a search that waits for a core yields effort and not time.
    pub(crate) fn start(allowed: Option<Duration>) -> Self {
        Self {
            began: Instant::now(),
            allowed,
            restarted: 0.into(),
            stopped: false.into(),
            effort: 0.into(),
            best: 0.into(),
        }
    }

    pub(crate) fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    pub(crate) fn elapsed(&self) -> Duration {
        self.began.elapsed()
    }

    /// The effort finished, and the best result's main figure.
    pub(crate) fn progress(&self) -> (u64, f64) {
        (
            self.effort.load(Relaxed),
            f64::from_bits(self.best.load(Relaxed)),
        )
    }
}

impl Supervisor for Watch {
    fn interrupted(&self) -> bool {
        let late = |allowed| {
            self.elapsed() >= Duration::from_nanos(self.restarted.load(Relaxed)) + allowed
        };
        self.stopped.load(Relaxed) || self.allowed.is_some_and(late)
    }

    fn restart_deadline(&self) {
        self.restarted
            .store(self.elapsed().as_nanos() as u64, Relaxed);
    }

    fn report(&self, effort: u64, best: f64) {
        self.effort.store(effort, Relaxed);
        self.best.store(best.to_bits(), Relaxed);
    }
}

/// Runs a search so that a panic in its packer fails that search alone.
pub(crate) fn guarded(search: &Search, run: impl FnOnce() -> Answer) -> Answer {
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|_| {
        Answer::failed(
            search.ticket.clone(),
            "the packer met an internal error".into(),
        )
    })
}
