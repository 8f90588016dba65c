//! Runs the plant's searches off the async threads.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use plant::{Answer, Plant, Search, Ticket};
use rayon::ThreadPool;
use serde_json::Value;
use tokio::sync::mpsc;
use tokio::time::{Interval, MissedTickBehavior, interval};

use super::Board;
use super::pools::Pools;
use crate::watch::{Watch, guarded};

const PROGRESS_EVERY: Duration = Duration::from_millis(500);
const WARNINGS_APART: Duration = Duration::from_secs(60);

/// Interrupts its search when dropped.
struct Running {
    watch: Arc<Watch>,
    /// What names a job in a progress message.
    heading: Option<Value>,
    placement_pool: Option<ThreadPool>,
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
    pools: Pools,
    running: BTreeMap<Ticket, Running>,
    sender: mpsc::UnboundedSender<Answer>,
    answers: mpsc::UnboundedReceiver<Answer>,
    progress: Interval,
    board: Board,
    warned: Option<Instant>,
}

impl Searches {
    pub(super) fn new(board: Board) -> Self {
        let (sender, answers) = mpsc::unbounded_channel();
        let mut progress = interval(PROGRESS_EVERY);
        progress.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Self {
            pools: Pools::new(),
            running: BTreeMap::new(),
            sender,
            answers,
            progress,
            board,
            warned: None,
        }
    }

    /// Starts the searches that are new, and drops those that are no longer wanted.
    pub(super) fn follow(&mut self, plant: &Plant) {
        let wanted = plant.searches();
        self.running
            .retain(|ticket, _| wanted.binary_search(ticket).is_ok());
        for ticket in wanted {
            if !self.running.contains_key(&ticket)
                && let Some(search) = plant.search(&ticket)
            {
                self.start(search);
            }
            if let Some(search) = self
                .running
                .get(&ticket)
                .filter(|_| plant.cuts_short(&ticket))
            {
                search.watch.stop();
            }
        }
    }

    /// An answer that is already here.
    pub(super) fn finished(&mut self) -> Option<News> {
        loop {
            let answer = self.answers.try_recv().ok()?;
            if let Some(news) = self.accept(answer) {
                return Some(news);
            }
        }
    }

    pub(super) async fn next(&mut self) -> News {
        loop {
            let jobs_run = self.running.values().any(|search| search.heading.is_some());
            tokio::select! {
                biased;
                Some(answer) = self.answers.recv() => if let Some(news) = self.accept(answer) {
                    return news;
                },
                _ = self.progress.tick(), if jobs_run => return News::Progress(self.progress_messages()),
            }
        }
    }

    /// Nothing if its search is no longer wanted.
    fn accept(&mut self, answer: Answer) -> Option<News> {
        if let Some(pool) = self.running.get_mut(&answer.ticket)?.placement_pool.take() {
            self.pools.keep(pool);
        }
        Some(News::Answer(answer))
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

    fn start(&mut self, search: Search) {
        let watch = Arc::new(Watch::start(search.deadline));
        let (background, ticket) = (search.background.clone(), search.ticket.clone());
        let pool = match &background {
            Some(job) => Pools::for_job(job.threads),
            None => {
                let others = self
                    .running
                    .values()
                    .filter(|search| search.placement_pool.is_some())
                    .count();
                self.note_crowding(others + 1);
                self.pools.for_placement(others)
            }
        };
        let (answers, watched) = (self.sender.clone(), Arc::clone(&watch));
        match &pool {
            Ok(pool) => {
                pool.spawn(move || _ = answers.send(guarded(&search, || search.run(&*watched))))
            }
            Err(why) => _ = answers.send(Answer::failed(ticket.clone(), format!("threads: {why}"))),
        }
        let placement_pool = pool.ok().filter(|_| background.is_none());
        self.running.insert(
            ticket,
            Running {
                watch,
                heading: background.map(|job| job.heading),
                placement_pool,
            },
        );
    }

    /// With more searches than cores, each keeps its deadline and so finishes less work.
    fn note_crowding(&mut self, searches: usize) {
        let cores = self.pools.cores;
        if searches <= cores {
            return;
        }
        self.board.write().hurried_searches += 1;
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
}
