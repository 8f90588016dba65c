//! Runs the plant's searches off the async threads: a placement in a pool, and a job in a process.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use plant::{Answer, CellSettings, Plant, Search, Ticket};
use rayon::ThreadPool;
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Interval, MissedTickBehavior, interval};

use super::pools::Pools;
use crate::config::Config;
use crate::process::job::{Job, Setback};
use crate::process::memory::Memory;
use crate::process::priority;
use crate::process::watch::{Watch, caught, guarded};
use crate::status::SharedReadings;

const PROGRESS_EVERY: Duration = Duration::from_millis(500);
const WARNINGS_APART: Duration = Duration::from_secs(60);

/// Ends its search when dropped.
struct Running {
    watch: Arc<Watch>,
    /// What names a job in a progress message.
    heading: Option<Value>,
    placement_pool: Option<ThreadPool>,
}

impl Running {
    fn new(deadline: Option<Duration>) -> Self {
        Self {
            watch: Arc::new(Watch::start(deadline)),
            heading: None,
            placement_pool: None,
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.watch.stop();
    }
}

pub(super) enum SearchEvent {
    Answer(Answer),
    /// Each running job's cell and progress message.
    Progress(Vec<(String, Value)>),
}

/// A job's setback, which waits to be counted in the database.
pub(super) struct Uncounted {
    pub(super) cell: String,
    pub(super) number: u64,
    pub(super) setback: Setback,
    pub(super) count: oneshot::Sender<u32>,
}

pub(super) struct Searches {
    memory: Memory,
    job_cells: usize,
    setbacks: mpsc::UnboundedSender<Uncounted>,
    uncounted: mpsc::UnboundedReceiver<Uncounted>,
    pools: Pools,
    running: BTreeMap<Ticket, Running>,
    /// Searches for spare time that wait for a free core.
    waiting: BTreeMap<Ticket, Search>,
    sender: mpsc::UnboundedSender<Answer>,
    answers: mpsc::UnboundedReceiver<Answer>,
    progress: Interval,
    readings: SharedReadings,
    warned: Option<Instant>,
}

impl Searches {
    pub(super) fn new(config: &Config, memory: Memory, readings: SharedReadings) -> Self {
        let (setbacks, uncounted) = mpsc::unbounded_channel();
        let cells = config.plant.cells.values();
        let (sender, answers) = mpsc::unbounded_channel();
        let mut progress = interval(PROGRESS_EVERY);
        progress.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Self {
            memory,
            job_cells: cells
                .filter(|cell| matches!(cell, CellSettings::Jobs(_)))
                .count(),
            setbacks,
            uncounted,
            pools: Pools::new(),
            running: BTreeMap::new(),
            waiting: BTreeMap::new(),
            sender,
            answers,
            progress,
            readings,
            warned: None,
        }
    }

    /// Starts the searches that are new, and drops those that are no longer wanted.
    pub(super) fn follow(&mut self, plant: &Plant) {
        let wanted = plant.searches();
        let is_wanted = |ticket: &Ticket| wanted.binary_search(ticket).is_ok();
        self.running.retain(|ticket, _| is_wanted(ticket));
        self.waiting.retain(|ticket, _| is_wanted(ticket));
        for ticket in wanted {
            if !self.running.contains_key(&ticket) && !self.waiting.contains_key(&ticket) {
                match caught(|| plant.search(&ticket)) {
                    Ok(Some(search)) if search.in_spare_time => {
                        self.waiting.insert(ticket.clone(), search);
                    }
                    Ok(Some(search)) => self.start(search),
                    Ok(None) => {}
                    Err(panic) => {
                        let why = format!("packd met an internal error: {panic}");
                        let _ = self.sender.send(Answer::failed(ticket.clone(), why));
                        self.running.insert(ticket.clone(), Running::new(None));
                    }
                }
            }
            if let Some(search) = self
                .running
                .get(&ticket)
                .filter(|_| plant.cuts_short(&ticket))
            {
                search.watch.stop();
            }
        }
        self.use_spare_cores();
    }

    fn placements(&self) -> usize {
        let is_placement = |search: &&Running| search.heading.is_none();
        self.running.values().filter(is_placement).count()
    }

    /// The shallowest search goes first, with its share of its time. More than one for each core
    /// would delay the robots: a thread that seldom runs may hold the allocator's lock.
    fn use_spare_cores(&mut self) {
        while self.placements() < self.pools.cores
            && let Some(next) = self.waiting.values().min_by_key(|search| search.effort)
            && let Some(mut search) = self.waiting.remove(&next.ticket.clone())
        {
            let turns = (self.waiting.len() / self.pools.cores + 1) as u32;
            search.deadline = search.deadline.map(|deadline| deadline / turns);
            self.start(search);
        }
    }

    /// An answer that is already here.
    pub(super) fn finished(&mut self) -> Option<SearchEvent> {
        loop {
            let answer = self.answers.try_recv().ok()?;
            if let Some(event) = self.accept(answer) {
                return Some(event);
            }
        }
    }

    /// The engine comes by at least as often as a running job reports its progress.
    pub(super) fn uncounted(&mut self) -> Option<Uncounted> {
        self.uncounted.try_recv().ok()
    }

    pub(super) async fn next(&mut self) -> SearchEvent {
        loop {
            let jobs_run = self.running.values().any(|search| search.heading.is_some());
            tokio::select! {
                biased;
                Some(answer) = self.answers.recv() => if let Some(event) = self.accept(answer) {
                    return event;
                },
                _ = self.progress.tick(), if jobs_run => return SearchEvent::Progress(self.progress_messages()),
            }
        }
    }

    /// Nothing if its search is no longer wanted.
    fn accept(&mut self, answer: Answer) -> Option<SearchEvent> {
        if let Some(pool) = self.running.get_mut(&answer.ticket)?.placement_pool.take() {
            self.pools.keep(pool);
        }
        Some(SearchEvent::Answer(answer))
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
        let ticket = search.ticket.clone();
        let mut running = Running::new(search.deadline);
        let started = match search.background.clone() {
            Some(job) => {
                running.heading = Some(job.heading);
                self.start_job(search, job.number, job.memory_megabytes, &running.watch)
            }
            None => self
                .start_placement(search, Arc::clone(&running.watch))
                .map(|pool| running.placement_pool = pool),
        };
        if let Err(why) = started {
            let _ = self
                .sender
                .send(Answer::failed(ticket.clone(), format!("threads: {why}")));
        }
        self.running.insert(ticket, running);
    }

    /// Returns a pool that is worth keeping.
    fn start_placement(
        &mut self,
        search: Search,
        watch: Arc<Watch>,
    ) -> anyhow::Result<Option<ThreadPool>> {
        let (answers, in_spare_time) = (self.sender.clone(), search.in_spare_time);
        let pool = if in_spare_time {
            let others = self.placements() + self.waiting.len();
            priority::pool(
                "spare",
                (self.pools.cores / (others + 1)).max(1),
                priority::JOBS,
            )?
        } else {
            let others = self
                .running
                .values()
                .filter(|search| search.placement_pool.is_some())
                .count();
            self.note_crowding(others + 1);
            self.pools.for_placement(others)?
        };
        pool.spawn(move || _ = answers.send(guarded(&search, || search.run(&*watch))));
        Ok(Some(pool).filter(|_| !in_spare_time))
    }

    fn start_job(
        &self,
        search: Search,
        number: u64,
        megabytes: u32,
        watch: &Arc<Watch>,
    ) -> anyhow::Result<()> {
        let (cell, setbacks, answers) = (
            search.ticket.cell.clone(),
            self.setbacks.clone(),
            self.sender.clone(),
        );
        let job = Job {
            search,
            watch: Arc::downgrade(watch),
            memory: self.memory.for_job(megabytes, self.job_cells),
            daemon_memory: self.memory,
            tally: Box::new(move |setback| {
                let ((count, counted), cell) = (oneshot::channel(), cell.clone());
                setbacks
                    .send(Uncounted {
                        cell,
                        number,
                        setback,
                        count,
                    })
                    .ok()?;
                counted.blocking_recv().ok()
            }),
        };
        std::thread::Builder::new()
            .name("job".into())
            .spawn(move || {
                priority::give_way(priority::WEB);
                job.run().map(|answer| answers.send(answer).is_ok())
            })?;
        Ok(())
    }

    /// With more searches than cores, each keeps its deadline and so finishes less work.
    fn note_crowding(&mut self, searches: usize) {
        let cores = self.pools.cores;
        if searches <= cores {
            return;
        }
        self.readings.write().hurried_searches += 1;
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
