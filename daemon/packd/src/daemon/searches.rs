//! Runs the plant's searches off the async threads.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use plant::{Answer, Plant, Search, Ticket};
use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};
use serde_json::Value;
use tokio::sync::mpsc;
use tokio::time::{Interval, MissedTickBehavior, interval};

use super::Board;
use crate::priority;
use crate::watch::{Watch, guarded};

const PROGRESS_EVERY: Duration = Duration::from_millis(500);
const WARNINGS_APART: Duration = Duration::from_secs(60);

/// Interrupts its search when dropped.
struct Running {
    watch: Arc<Watch>,
    /// What names a job in a progress message.
    heading: Option<Value>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.watch.stop();
    }
}

pub(super) enum News {
    Answer(Answer),
    /// Each running job's cell and progress message.
    Progress(Vec<(String, Value)>),
}

pub(super) struct Searches {
    /// For the searches that robots wait for.
    urgent: ThreadPool,
    running: BTreeMap<Ticket, Running>,
    sender: mpsc::UnboundedSender<Answer>,
    answers: mpsc::UnboundedReceiver<Answer>,
    progress: Interval,
    board: Board,
    warned: Option<Instant>,
}

impl Searches {
    pub(super) fn new(board: Board) -> anyhow::Result<Self> {
        let urgent = ThreadPoolBuilder::new()
            .thread_name(|index| format!("search-{index}"))
            .start_handler(|_| priority::give_way(priority::SEARCHES))
            .build()?;
        let (sender, answers) = mpsc::unbounded_channel();
        let mut progress = interval(PROGRESS_EVERY);
        progress.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Ok(Self {
            urgent,
            running: BTreeMap::new(),
            sender,
            answers,
            progress,
            board,
            warned: None,
        })
    }

    /// Starts the searches that are new, and drops those that are no longer wanted.
    pub(super) fn follow(&mut self, plant: &Plant) {
        let (mut running, mut begun) = (std::mem::take(&mut self.running), 0);
        for ticket in plant.searches() {
            if let Some(search) = running.remove(&ticket).or_else(|| {
                let search = plant.search(&ticket)?;
                begun += u64::from(search.background.is_none());
                Some(self.spawn(search))
            }) {
                if plant.cuts_short(&ticket) {
                    search.watch.stop();
                }
                self.running.insert(ticket, search);
            }
        }
        self.note_crowding(begun);
    }

    /// With more searches than cores, each keeps its deadline and so finishes less work.
    fn note_crowding(&mut self, begun: u64) {
        let searches = self
            .running
            .values()
            .filter(|search| search.heading.is_none())
            .count();
        let cores = self.urgent.current_num_threads();
        if begun == 0 || searches <= cores {
            return;
        }
        self.board.write().hurried_searches += begun;
        if self
            .warned
            .is_none_or(|warned| warned.elapsed() >= WARNINGS_APART)
        {
            self.warned = Some(Instant::now());
            tracing::warn!(
                searches,
                cores,
                "the cells share the cores, so their searches yield effort to keep their deadlines"
            );
        }
    }

    /// An answer that is already here.
    pub(super) fn finished(&mut self) -> Option<News> {
        let mut answers = std::iter::from_fn(|| self.answers.try_recv().ok());
        answers
            .find(|answer| self.running.contains_key(&answer.ticket))
            .map(News::Answer)
    }

    pub(super) async fn next(&mut self) -> News {
        loop {
            let jobs_run = self.running.values().any(|search| search.heading.is_some());
            tokio::select! {
                biased;
                Some(answer) = self.answers.recv() => if self.running.contains_key(&answer.ticket) {
                    return News::Answer(answer);
                },
                _ = self.progress.tick(), if jobs_run => return News::Progress(self.progress_messages()),
            }
        }
    }

    fn progress_messages(&self) -> Vec<(String, Value)> {
        let message = |(ticket, search): (&Ticket, &Running)| {
            let (mut message, (effort, best)) = (search.heading.clone()?, search.watch.progress());
            message["seconds"] = (search.watch.elapsed().as_millis() as f64 / 1000.0).into();
            message["effort"] = effort.into();
            message["best"] = best.into();
            Some((ticket.cell.clone(), message))
        };
        self.running.iter().filter_map(message).collect()
    }

    fn spawn(&self, search: Search) -> Running {
        let watch = Arc::new(Watch::start(search.deadline));
        let (background, ticket) = (search.background.clone(), search.ticket.clone());
        let (answers, watched) = (self.sender.clone(), Arc::clone(&watch));
        let run = move || _ = answers.send(guarded(&search, || search.run(&*watched)));
        match background.as_ref().map(|job| job_pool(job.threads)) {
            None => self.urgent.spawn(run),
            // The pool's threads end with their last task.
            Some(Ok(pool)) => pool.spawn(run),
            Some(Err(why)) => {
                _ = self
                    .sender
                    .send(Answer::failed(ticket, format!("threads: {why}")))
            }
        }
        Running {
            watch,
            heading: background.map(|job| job.heading),
        }
    }
}

/// A pool for one job alone: in a shared one, a thread that waits may take up another job and miss this one's deadline.
fn job_pool(threads: usize) -> Result<ThreadPool, ThreadPoolBuildError> {
    ThreadPoolBuilder::new()
        .num_threads(threads)
        .thread_name(|index| format!("job-{index}"))
        .start_handler(|_| priority::give_way(priority::JOBS))
        .build()
}
