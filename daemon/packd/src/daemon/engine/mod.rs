//! The daemon's one loop: events into the plant, one transaction, then messages out and acknowledgements.

mod admission;
mod housekeeping;
mod inputs;

use std::time::Duration;

use anyhow::Context;
use plant::{Event, Input, Interruption, Plant, Snapshot, Start, Subscriptions};
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, sleep_until, timeout};

use super::absence::{Absence, LastRun};
use super::publisher::Publisher;
use super::results::Results;
use super::retry::DatabaseRetry;
use super::round::Round;
use super::searches::Searches;
use super::stops::Stops;
use super::throttle::Throttle;
use super::timers::Timers;
use crate::accounts::ResponseTopics;
use crate::config::{Broker, Config};
use crate::mqtt::{Inbound, LinkEvent, Publication};
use crate::process::memory::Memory;
use crate::status::{Bookmarks, Health, SharedReadings, Submission};
use crate::store::journal::{Entry, Kind, now};
use crate::store::{Delivered, Store};
use housekeeping::Housekeeping;

/// The most messages that share one transaction.
const MAX_ROUND_MESSAGES: usize = 128;
const GOODBYE_PATIENCE: Duration = Duration::from_secs(2);

pub(super) struct Engine {
    plant: Plant,
    store: Store,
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
    ) -> anyhow::Result<Self> {
        let last_run = LastRun::gather(&config.db);
        let mut store = Store::open(&config.db, config.retention.clone()).await?;
        let is_restored = last_run.is_restored(store.last_seq());
        let absence = Absence::open(last_run, store.last_seq(), config.hold_after)
            .with_context(|| format!("db: {}.alive cannot be written", config.db.display()))?;
        let memory = Memory::detect();
        let mut engine = Self {
            plant: Plant::restore(store.snapshots().await?),
            publisher: Publisher::new(
                store.outbox().await?,
                config
                    .home_assistant
                    .announcements(&config.plant, &config.name),
            ),
            stops: Stops(store.open_stops().await?),
            store,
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
        let start = Start::new(
            config.name.clone(),
            format!("{:012x}", getrandom::u64()? >> 16),
            config.plant.clone(),
        );
        let entry = Entry::internal(
            now(),
            Kind::Start,
            format!("{}/start", engine.node_topic),
            &start,
        );
        let mut round = Round::new(engine.store.batch());
        engine.apply(Input::Start(start), entry, None, &mut round)?;
        if is_restored {
            engine.interrupt(Interruption::Restored, &mut round)?;
        }
        for cell in engine.stops.0.keys().cloned().collect::<Vec<_>>() {
            if engine.plant.status(&cell).is_none() {
                engine.stops.follow(&cell, None, now(), &mut round.batch);
            }
        }
        engine.take_changes(&mut round);
        engine.store.commit(&round.batch).await?;
        engine.health.send_modify(|health| health.database = true);
        engine.release(round);
        Ok(engine)
    }

    pub(super) fn subscriptions(&self) -> Subscriptions {
        self.plant.subscriptions()
    }

    pub(super) async fn bookmarks(&mut self) -> sqlx::Result<Bookmarks> {
        self.store.bookmarks().await
    }

    /// The page has a queue of its own, so that busy devices cannot keep a person's order out.
    pub(super) async fn run(
        mut self,
        mut link: mpsc::Receiver<LinkEvent>,
        [mut from_page, mut from_devices]: [mpsc::Receiver<Submission>; 2],
        mut stopping: watch::Receiver<bool>,
    ) -> anyhow::Result<()> {
        let mut retry = DatabaseRetry::new(self.health.clone(), stopping.clone());
        loop {
            let mut round = Round::new(self.store.batch());
            let due = self
                .timers
                .next_due()
                .map_or(self.housekeeping.due, |due| due.min(self.housekeeping.due));
            tokio::select! {
                biased;
                _ = stopping.changed() => break,
                event = self.searches.next() => self.hear(event, &mut round)?,
                Some(submission) = from_page.recv() => self.submit(submission, &mut round, &mut retry).await?,
                Some(submission) = from_devices.recv() => self.submit(submission, &mut round, &mut retry).await?,
                Some(event) = link.recv() => self.take(event, &mut round, &mut retry).await?,
                Some(answer) = self.results.next() => round.publications.extend(answer),
                () = sleep_until(self.started + due) => {}
            }
            while let Some(event) = self.searches.finished() {
                self.hear(event, &mut round)?;
            }
            // Replies that are already here come before the timers that wait for them.
            for _ in 1..MAX_ROUND_MESSAGES {
                if round.is_full() {
                    break;
                }
                let Ok(event) = link.try_recv() else { break };
                self.take(event, &mut round, &mut retry).await?;
            }
            for _ in 1..MAX_ROUND_MESSAGES {
                let Ok(submission) = from_devices.try_recv() else {
                    break;
                };
                self.submit(submission, &mut round, &mut retry).await?;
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
            self.finish(round, &mut retry).await?;
            self.do_housekeeping(&mut retry).await?;
        }
        self.stop(link).await
    }

    fn apply(
        &mut self,
        input: Input,
        entry: Entry,
        delivered: Option<Delivered>,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        self.report_absence(round)?;
        let effects = self.plant.handle(&Event {
            at: entry.at,
            input,
        })?;
        if effects.may_retry {
            self.throttle.penalise(&entry.topic);
        }
        round.add(effects, entry, delivered);
        Ok(())
    }

    /// Gives the round the cells that have changed, with their states and their stops.
    fn take_changes(&mut self, round: &mut Round) {
        let snapshots = self.plant.take_changes();
        for Snapshot { cell, kind, .. } in &snapshots {
            if let Some(state) = self.plant.status(cell) {
                self.stops
                    .follow(cell, Some(&state.payload), now(), &mut round.batch);
                round.states.push((cell.clone(), kind.clone(), state));
            }
        }
        round.batch.snapshots = snapshots;
    }

    /// Commits the round, and only then lets anything of it be seen.
    async fn finish(&mut self, mut round: Round, retry: &mut DatabaseRetry) -> anyhow::Result<()> {
        self.report_absence(&mut round)?;
        // A search changes nothing, so it can run while the disk is busy.
        self.searches.follow(&self.plant);
        self.take_changes(&mut round);
        if !round.batch.is_empty() {
            retry
                .until_done(async || self.store.commit(&round.batch).await)
                .await?;
        }
        if self.absence.is_overdue() {
            // The disk took so long that the plant has moved on. The next round puts them in doubt.
            round
                .publications
                .retain(|command| command.expires.is_none());
        }
        self.release(round);
        if self.publisher.is_connected() {
            let elapsed = self.started.elapsed();
            self.timers.follow(&self.plant, elapsed, now());
            if self.timers.take_round_trip(elapsed) {
                self.publisher.round_trip(elapsed);
            }
        }
        Ok(())
    }

    fn release(&mut self, round: Round) {
        self.absence
            .note(self.store.last_seq(), self.health.borrow().broker);
        let published = round.publications.len() as u64;
        round
            .publications
            .into_iter()
            .for_each(|publication| self.publisher.publish(publication));
        round.received.into_iter().for_each(Inbound::acknowledge);
        let mut readings = self.readings.write();
        for (cell, kind, state) in round.states {
            let commands = self.plant.commands(&cell);
            let reading = readings.cells.entry(cell).or_default();
            reading.commands = commands;
            (reading.kind, reading.state) = (kind, state.payload.as_str().into());
            self.publisher.publish(Publication::of(state, None));
        }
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
    async fn stop(mut self, mut link: mpsc::Receiver<LinkEvent>) -> anyhow::Result<()> {
        drop(self.searches);
        let mut batch = self.store.batch();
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
            self.store.commit(&batch).await?;
        }
        Ok(self.store.close().await?)
    }
}
