//! Runs the plant's searches off the async threads.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use plant::{Answer, Plant, Search, Ticket};
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::sync::mpsc;

/// Interrupts its search when dropped.
struct Running(Arc<AtomicBool>);

impl Drop for Running {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

pub(super) struct Searches {
    pool: ThreadPool,
    running: BTreeMap<Ticket, Running>,
    sender: mpsc::UnboundedSender<Answer>,
    answers: mpsc::UnboundedReceiver<Answer>,
}

impl Searches {
    pub(super) fn new() -> anyhow::Result<Self> {
        let pool = ThreadPoolBuilder::new()
            .thread_name(|index| format!("search-{index}"))
            .build()?;
        let (sender, answers) = mpsc::unbounded_channel();
        Ok(Self {
            pool,
            running: BTreeMap::new(),
            sender,
            answers,
        })
    }

    /// Starts the searches that are new, and drops those that are no longer wanted.
    pub(super) fn follow(&mut self, plant: &Plant) {
        let mut running = std::mem::take(&mut self.running);
        for ticket in plant.searches() {
            if let Some(search) = running
                .remove(&ticket)
                .or_else(|| Some(self.spawn(plant.search(&ticket)?)))
            {
                self.running.insert(ticket, search);
            }
        }
    }

    /// The next answer that is still wanted.
    pub(super) async fn next(&mut self) -> Option<Answer> {
        loop {
            let answer = self.answers.recv().await?;
            if self.running.contains_key(&answer.ticket) {
                return Some(answer);
            }
        }
    }

    fn spawn(&self, search: Search) -> Running {
        let dropped = Arc::new(AtomicBool::new(false));
        let (flag, answers) = (Arc::clone(&dropped), self.sender.clone());
        // Counted from now, so that a search which waits for a core yields effort and not time.
        let deadline = search.deadline.map(|after| Instant::now() + after);
        self.pool.spawn(move || {
            let interrupt =
                || flag.load(Ordering::Relaxed) || deadline.is_some_and(|at| Instant::now() >= at);
            let _ = answers.send(run_guarded(&search, search.effort, &interrupt));
        });
        Running(dropped)
    }
}

/// Runs a search so that a panic in its packer fails that search alone.
pub(crate) fn run_guarded(
    search: &Search,
    effort: u64,
    interrupt: &(dyn Fn() -> bool + Sync),
) -> Answer {
    catch_unwind(AssertUnwindSafe(|| search.run(effort, interrupt))).unwrap_or_else(|_| {
        Answer::failed(search.ticket.clone(), "it met an internal error".into())
    })
}
