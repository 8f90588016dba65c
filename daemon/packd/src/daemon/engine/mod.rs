//! The daemon's one loop: events into the plant, one transaction, then messages out and acknowledgements.

mod admission;
mod housekeeping;
mod inputs;
mod outage;

use std::time::Duration;

use anyhow::{Context, anyhow, bail};
use plant::{Input, Interruption, Start, Subscriptions};
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, sleep_until, timeout};

use super::absence::{Absence, LastRun, Trouble};
use super::guarded::{GuardedPlant, new_id_prefix};
use super::publisher::Publisher;
use super::results::Results;
use super::round::{CellState, Round};
use super::searches::Searches;
use super::stops::Stops;
use super::throttle::Throttle;
use super::timers::Timers;
use crate::accounts::ResponseTopics;
use crate::config::{Broker, Config};
use crate::mqtt::{Inbound, LinkEvent, Publication};
use crate::process::memory::Memory;
use crate::status::{Health, SharedReadings, Submission};
use crate::store::journal::{Entry, Kind, now};
use crate::store::{self, Delivered, Deliveries, Failure, Store};
use housekeeping::Housekeeping;
use outage::{Outage, Unsent};

/// The most messages that share one transaction.
const MAX_ROUND_MESSAGES: usize = 128;
const GOODBYE_PATIENCE: Duration = Duration::from_secs(2);

/// All that the engine hears from outside.
pub(super) struct Inbox {
    pub(super) link: mpsc::Receiver<LinkEvent>,
    /// The page has a queue of its own, so that busy devices cannot keep a person's order out.
    pub(super) from_page: mpsc::Receiver<Submission>,
    pub(super) from_devices: mpsc::Receiver<Submission>,
    pub(super) stopping: watch::Receiver<bool>,
}

/// It does not own its [`Store`], so that it can act while that hangs.
pub(super) struct Engine {
    plant: GuardedPlant,
    deliveries: Deliveries,
    attachment_bytes: u64,
    outage: Outage,
    stop_after: Duration,
    absence: Absence,
    searches: Searches,
    results: Results,
    memory: Memory,
    timers: Timers,
    publisher: Publisher,
    stops: Stops,
    throttle: Throttle,
    housekeeping: Housekeeping,
    readings: SharedReadings,
    health: watch::Sender<Health>,
    started: Instant,
    prefix: String,
    node_topic: String,
    home_assistant_topic: Option<String>,
    /// Only the embedded broker can be believed about who sent a message.
    knows_senders: bool,
    response_topics: ResponseTopics,
}

impl Engine {
    /// Restores the plant and journals the start of this run.
    pub(super) async fn open(
        config: &Config,
        health: watch::Sender<Health>,
        readings: SharedReadings,
    ) -> anyhow::Result<(Self, Store)> {
        let last_run = LastRun::gather(&config.db);
        let trouble = last_run.trouble();
        let was_damaged = trouble == Trouble::Damage;
        let mut store = Store::open(&config.db, config.retention.clone(), was_damaged).await?;
        // If this fails, so does the first commit, which then says why.
        let _ = store.make_room().await;
        let is_restored = last_run.is_restored(store.last_seq());
        let absence = Absence::open(last_run, store.last_seq(), config.hold_after)
            .with_context(|| format!("db: {}.alive cannot be written", config.db.display()))?;
        let memory = Memory::detect();
        let run = Start::new(config.name.clone(), new_id_prefix()?, config.plant.clone());
        let (stored, mut round) = (store.snapshots().await?, Round::new(store.batch()));
        let mut engine = Self {
            plant: GuardedPlant::start(stored, run, config.node_topic(), &mut round)?,
            deliveries: store.deliveries().await?,
            attachment_bytes: 0,
            outage: Outage::default(),
            stop_after: config.stop_after,
            publisher: Publisher::new(
                store.outbox().await?,
                config
                    .home_assistant
                    .announcements(&config.plant, &config.name),
            ),
            stops: Stops(store.open_stops().await?),
            absence,
            searches: Searches::new(config, memory, readings.clone()),
            results: Results::start(config, memory)?,
            memory,
            timers: Timers::behind_link(),
            throttle: Throttle::new(config.max_rate),
            housekeeping: Housekeeping::default(),
            readings,
            health,
            started: Instant::now(),
            prefix: config.plant.prefix.clone(),
            node_topic: config.node_topic(),
            home_assistant_topic: config.home_assistant.birth_topic(),
            knows_senders: matches!(config.broker, Broker::Embedded { .. }),
            response_topics: config.response_topics(),
        };
        if is_restored {
            engine.interrupt(Interruption::Restored, &mut round)?;
        }
        if trouble != Trouble::None {
            let why = "that was still so when packd last ended".into();
            engine.interrupt(Interruption::Unrecorded { why }, &mut round)?;
        }
        engine.take_changes(&mut round)?;
        for cell in engine.stops.0.keys().cloned().collect::<Vec<_>>() {
            if !config.plant.cells.contains_key(&cell) {
                engine.stops.follow(&cell, None, now(), &mut round.batch);
            }
        }
        while let Err(failure) = store.commit(&round.batch).await {
            let why = failure.to_string();
            match failure {
                Failure::Rejected(Some(cell), _) => engine.excuse(cell, &why, &mut round)?,
                Failure::Damage(_) => {
                    engine.absence.note_trouble(Trouble::Damage);
                    engine.absence.close();
                    return Err(store::damaged(&config.db, &why));
                }
                Failure::Passing(_) if store.make_room().await.unwrap_or(false) => {}
                _ => bail!(
                    "db: {} cannot be written now: {why}; check for a lock, and that 8 MB of its disk are free",
                    config.db.display()
                ),
            }
        }
        engine.note_success(true);
        engine.release(round, &store);
        Ok((engine, store))
    }

    pub(super) fn subscriptions(&self) -> Subscriptions {
        self.plant.subscriptions()
    }

    pub(super) async fn run(mut self, mut store: Store, mut inbox: Inbox) -> anyhow::Result<()> {
        let mut round = Round::new(store.batch());
        loop {
            let due = self
                .timers
                .next_due()
                .map_or(self.housekeeping.due, |due| due.min(self.housekeeping.due));
            // What came in while the disk was slow is waiting already.
            if round.is_empty() {
                tokio::select! {
                    biased;
                    _ = inbox.stopping.changed() => break,
                    event = self.searches.next() => self.hear(event, &mut round)?,
                    Some(submission) = inbox.from_page.recv() => self.submit(submission, &mut round)?,
                    Some(submission) = inbox.from_devices.recv() => self.submit(submission, &mut round)?,
                    Some(event) = inbox.link.recv() => self.take(event, &mut round)?,
                    Some(answer) = self.results.next() => round.publications.extend(answer),
                    () = sleep_until(self.started + due) => {}
                }
            }
            while let Some(event) = self.searches.finished() {
                self.hear(event, &mut round)?;
            }
            // Replies that are already here come before the timers that wait for them.
            for _ in 1..MAX_ROUND_MESSAGES {
                if round.is_full() {
                    break;
                }
                let Ok(event) = inbox.link.try_recv() else {
                    break;
                };
                self.take(event, &mut round)?;
            }
            for _ in 1..MAX_ROUND_MESSAGES {
                let Ok(submission) = inbox.from_devices.try_recv() else {
                    break;
                };
                self.submit(submission, &mut round)?;
            }
            while let Some(ticket) = self.timers.pop_due(self.started.elapsed()) {
                let entry = Entry::internal(
                    now(),
                    Kind::Timer,
                    format!("{}/{}/timer", self.prefix, ticket.cell),
                    &ticket,
                );
                self.apply(Input::Timer(ticket), entry, None, &mut round)?;
            }
            round = self.finish(round, &mut store, &mut inbox).await?;
            self.do_housekeeping(&mut store, &mut inbox, &mut round)
                .await?;
        }
        self.stop(store, inbox.link).await
    }

    fn apply(
        &mut self,
        input: Input,
        entry: Entry,
        delivered: Option<Delivered>,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        self.report_absence(round)?;
        let topic = entry.topic.clone();
        match (self.plant.apply(input, entry, delivered, round)?, delivered) {
            (true, Some(delivered)) => self.deliveries.note(delivered),
            (true, None) => {}
            (false, _) => self.throttle.penalise(&topic),
        }
        Ok(())
    }

    /// Gives the round the cells that have changed, with their states and their stops.
    fn take_changes(&mut self, round: &mut Round) -> anyhow::Result<()> {
        self.plant.take_changes(round)?;
        for CellState { cell, state, .. } in &round.states {
            self.stops
                .follow(cell, Some(&state.payload), now(), &mut round.batch);
        }
        Ok(())
    }

    /// Lets the round be written without the records that the tables reject, and holds their cell.
    fn excuse(&mut self, cell: String, why: &str, round: &mut Round) -> anyhow::Result<()> {
        let why = format!("the database rejected a record, which is left out: {why}");
        round.withhold_commands(&format!("{}/{cell}/", self.prefix));
        round.batch.excused.insert(cell.clone());
        self.interrupt(Interruption::Failed { cell, why }, round)?;
        self.take_changes(round)
    }

    /// Commits the round, and only then lets anything of it be seen. Returns the next.
    async fn finish(
        &mut self,
        mut round: Round,
        store: &mut Store,
        inbox: &mut Inbox,
    ) -> anyhow::Result<Round> {
        self.report_absence(&mut round)?;
        let next = loop {
            // A search changes nothing, so it can run while the disk is busy.
            self.searches.follow(&self.plant);
            self.take_changes(&mut round)?;
            let mut next = round.next();
            if round.batch.is_empty() {
                break next;
            }
            let unsent = Unsent {
                has_room: round.has_room(),
                publications: &mut round.publications,
                states: &mut round.states,
            };
            let commit = store.commit(&round.batch);
            let Err(failure) = self.watch(commit, Some(unsent), &mut next, inbox).await? else {
                break next;
            };
            round.absorb(next);
            match &failure {
                Failure::Rejected(Some(cell), _) => {
                    self.excuse(cell.clone(), &failure.to_string(), &mut round)?
                }
                _ => self.wait_out(failure, store, &mut round, inbox).await?,
            }
        };
        if self.absence.is_overdue() || self.outage.has_halted {
            // The disk took so long that the plant has moved on, and has them in doubt.
            round.withhold_commands("");
        }
        self.note_success(next.batch.is_empty());
        self.release(round, store);
        // A timer must not run for a command that still waits for the disk.
        if self.publisher.is_connected() && next.batch.is_empty() {
            let elapsed = self.started.elapsed();
            self.timers.follow(&self.plant, elapsed, now());
            if self.timers.take_round_trip(elapsed) {
                self.publisher.round_trip(elapsed);
            }
        }
        Ok(next)
    }

    fn show(&mut self, states: Vec<CellState>) {
        let mut readings = self.readings.write();
        for shown in states {
            let reading = readings.cells.entry(shown.cell).or_default();
            (reading.kind, reading.commands) = (shown.kind, shown.commands);
            reading.state = shown.state.payload.as_str().into();
            self.publisher.publish(Publication::of(shown.state, None));
        }
    }

    fn release(&mut self, round: Round, store: &Store) {
        self.attachment_bytes = store.attachment_bytes();
        self.absence
            .note(store.last_seq(), self.health.borrow().broker);
        let published = round.publications.len() as u64;
        round
            .publications
            .into_iter()
            .for_each(|publication| self.publisher.publish(publication));
        round.received.into_iter().for_each(Inbound::acknowledge);
        self.show(round.states);
        let mut readings = self.readings.write();
        let serves = self.publisher.is_connected() && !self.absence.is_overdue();
        readings.served_at = serves.then(std::time::Instant::now);
        readings.events += round.events;
        readings.published += published;
        readings.outbox = self.publisher.unconfirmed();
        round
            .verdicts
            .into_iter()
            .for_each(|(sender, verdict)| _ = sender.send(verdict));
    }

    /// Lets the broker confirm what it was sent. Messages that come meanwhile stay with the broker.
    async fn stop(
        mut self,
        mut store: Store,
        mut link: mpsc::Receiver<LinkEvent>,
    ) -> anyhow::Result<()> {
        drop(self.searches);
        let mut batch = store.batch();
        if let Some(session) = self.publisher.disconnect() {
            session.disconnect();
            let _ = timeout(GOODBYE_PATIENCE, async {
                while let Some(event) = link.recv().await {
                    match event {
                        LinkEvent::Confirmed(seq) => batch.confirmed.push(seq),
                        LinkEvent::Disconnected => break,
                        _ => {}
                    }
                }
            })
            .await;
        }
        if !batch.is_empty() {
            let written = store.commit(&batch).await;
            written.map_err(|why| anyhow!("db: cannot be written: {why}"))?;
        }
        self.absence.close();
        Ok(store.close().await?)
    }
}
