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
        self.stopped() || self.allowed.is_some_and(late)
    }

    fn stopped(&self) -> bool {
        self.stopped.load(Relaxed)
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

/// What `work` gives, or the message of its panic.
pub(crate) fn caught<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        format!("{:.300}", text.unwrap_or("a panic"))
    })
}

/// Runs a search so that a panic in its packer fails that search alone.
pub(crate) fn guarded(search: &Search, run: impl FnOnce() -> Answer) -> Answer {
    caught(run).unwrap_or_else(|_| {
        Answer::failed(
            search.ticket.clone(),
            "the packer met an internal error".into(),
        )
    })
}

#[cfg(test)]
mod tests {
    use plant::{Event, Input, Message, Plant, Settings, Start};
    use rayon::prelude::*;

    use super::*;

    #[test]
    fn a_panic_on_any_of_a_packers_threads_fails_that_job_alone() {
        let mut plant = Plant::default();
        let job = br#"{"bin": {"length": 2, "height": 2}, "items": [{"id": "a", "length": 1, "height": 1}]}"#;
        let request = || Input::Message(Message::new("packd/planning/in/knapsack".into(), job));
        for input in [
            Input::Start(Start::new("edge".into(), "run".into(), Settings::default())),
            request(),
            request(),
        ] {
            plant.handle(&Event { at: 0, input }).unwrap();
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(2)
            .build()
            .unwrap();
        let mut finish = |bug: u32| {
            let search = plant.search(&plant.searches()[0]).unwrap();
            let run = || {
                (0..8)
                    .into_par_iter()
                    .for_each(|part| assert_ne!(part, bug));
                search.run(&plant::Unwatched)
            };
            let input = Input::Answer(pool.install(|| guarded(&search, run)));
            plant
                .handle(&Event { at: 0, input })
                .unwrap()
                .outputs
                .remove(0)
                .1
        };
        assert!(finish(7).payload.contains("job_failed"));
        assert_eq!(finish(8).topic, "packd/planning/out/knapsack");
    }
}
