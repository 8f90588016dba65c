//! The daemon's one loop: events into the plant, one transaction, then messages out and acknowledgements.

use std::collections::BTreeMap;
use std::time::Duration;

use plant::{Event, Input, Plant, Start, Subscriptions};
use serde_json::json;
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, sleep_until, timeout};

use super::round::Round;
use super::searches::{News, Searches};
use super::vigil::Vigil;
use super::{Health, Timers};
use crate::config::Config;
use crate::journal::{Entry, Kind, now};
use crate::mqtt::{Inbound, LinkEvent, Publication, Session};
use crate::store::{Identity, Store};

/// The most messages that share one transaction.
const MAX_ROUND_MESSAGES: usize = 128;
/// The longest that a jump of the wall clock goes unnoticed.
const HEARTBEAT: Duration = Duration::from_secs(1);
const GOODBYE_PATIENCE: Duration = Duration::from_secs(2);

pub(super) struct Engine {
    plant: Plant,
    store: Store,
    searches: Searches,
    timers: Timers,
    started: Instant,
    prefix: String,
    node_topic: String,
    session: Option<Session>,
    /// Messages that the broker has not confirmed, by their place in the journal.
    outbox: BTreeMap<i64, Publication>,
    /// The state last published for each cell on this connection.
    states: BTreeMap<String, String>,
    health: watch::Sender<Health>,
}

impl Engine {
    /// Restores the plant and journals the start of this run.
    pub(super) async fn open(
        config: &Config,
        node_topic: String,
        health: watch::Sender<Health>,
    ) -> anyhow::Result<Self> {
        let mut store = Store::open(&config.db).await?;
        let mut plant = Plant::restore(store.snapshots().await?);
        let outbox = store
            .outbox()
            .await?
            .into_iter()
            .map(|(seq, output)| (seq, Publication::of(output, Some(seq))));

        let start = Start::new(
            config.name.clone(),
            format!("{:012x}", getrandom::u64()? >> 16),
            config.plant.clone(),
        );
        let entry = Entry::internal(now(), Kind::Start, format!("{node_topic}/start"), &start);
        let mut round = Round::new(store.batch());
        round.add(
            plant.handle(&Event {
                at: entry.at,
                input: Input::Start(start),
            })?,
            entry,
            None,
        );
        round.batch.snapshots = plant.take_changes();
        store.commit(&round.batch).await?;
        health.send_modify(|health| health.database = true);

        Ok(Self {
            plant,
            store,
            searches: Searches::new()?,
            timers: Timers::default(),
            started: Instant::now(),
            prefix: config.plant.prefix.clone(),
            node_topic,
            session: None,
            outbox: outbox.collect(),
            states: BTreeMap::new(),
            health,
        })
    }

    pub(super) fn subscriptions(&self) -> Subscriptions {
        self.plant.subscriptions()
    }

    pub(super) async fn run(
        mut self,
        mut link: mpsc::Receiver<LinkEvent>,
        mut stopping: watch::Receiver<bool>,
    ) -> anyhow::Result<()> {
        let mut vigil = Vigil::new(self.health.clone(), stopping.clone());
        loop {
            let mut round = Round::new(self.store.batch());
            let heartbeat = self.started.elapsed() + HEARTBEAT;
            let due = self
                .timers
                .next_due()
                .map_or(heartbeat, |due| due.min(heartbeat));
            tokio::select! {
                biased;
                _ = stopping.changed() => break,
                news = self.searches.next() => self.hear(news, &mut round)?,
                Some(event) = link.recv() => self.take(event, &mut round, &mut vigil).await?,
                () = sleep_until(self.started + due) => {}
            }
            // Replies that are already here come before the timers that wait for them.
            for _ in 1..MAX_ROUND_MESSAGES {
                let Ok(event) = link.try_recv() else { break };
                self.take(event, &mut round, &mut vigil).await?;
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
            self.finish(round, &mut vigil).await?;
        }
        self.stop(link).await
    }

    fn hear(&mut self, news: News, round: &mut Round) -> anyhow::Result<()> {
        match news {
            News::Answer(answer) => {
                let topic = format!("{}/{}/search", self.prefix, answer.ticket.cell);
                let entry = Entry::internal(now(), Kind::Search, topic, &answer);
                self.apply(Input::Answer(answer), entry, None, round)?;
            }
            // How far a search has come depends on the clock, so it stays out of the journal.
            News::Progress(jobs) => {
                round
                    .publications
                    .extend(jobs.into_iter().map(|(cell, message)| Publication {
                        topic: format!("{}/{cell}/progress", self.prefix),
                        payload: message.to_string(),
                        ..Publication::default()
                    }))
            }
        }
        Ok(())
    }

    async fn take(
        &mut self,
        event: LinkEvent,
        round: &mut Round,
        vigil: &mut Vigil,
    ) -> anyhow::Result<()> {
        match event {
            LinkEvent::Connected(session) => {
                self.outbox
                    .values()
                    .for_each(|unconfirmed| session.publish(unconfirmed.clone()));
                self.session = Some(session);
                self.states.clear();
                let entry = Entry::internal(
                    now(),
                    Kind::Connected,
                    format!("{}/connected", self.node_topic),
                    &json!({}),
                );
                self.apply(Input::Connected, entry, None, round)?;
            }
            LinkEvent::Subscribed => self.health.send_modify(|health| health.broker = true),
            LinkEvent::Message(inbound) => self.receive(inbound, round, vigil).await?,
            LinkEvent::Confirmed(seq) => round
                .batch
                .confirmed
                .extend(self.outbox.remove(&seq).map(|_| seq)),
            LinkEvent::Disconnected => {
                self.session = None;
                // A device that cannot be reached is not silent.
                self.timers = Timers::default();
                self.health.send_modify(|health| health.broker = false);
            }
        }
        Ok(())
    }

    async fn receive(
        &mut self,
        inbound: Inbound,
        round: &mut Round,
        vigil: &mut Vigil,
    ) -> anyhow::Result<()> {
        if inbound.is_retained() {
            tracing::warn!(topic = inbound.topic(), "ignoring a retained message");
        } else {
            let mut entry = Entry::new(now(), Kind::In, inbound.topic(), inbound.payload());
            (entry.response_topic, entry.correlation) =
                (inbound.response_topic(), inbound.correlation());
            let mut message = entry.message();
            let delivery = || {
                Some(Identity::Delivery(
                    message.delivery_fingerprint(inbound.packet_id()?, &entry.payload),
                ))
            };
            let identity = message
                .fingerprint()
                .map(Identity::Content)
                .or_else(delivery);
            let may_repeat = |identity: &Identity| {
                matches!(identity, Identity::Content(_)) || inbound.is_redelivery()
            };
            if let Some(identity) = identity.filter(may_repeat)
                && (round.batch.has_seen(identity)
                    || vigil
                        .until_done(async || self.store.has_seen(identity).await)
                        .await?)
            {
                (entry.kind, message.repeat) = (Kind::Repeat, true);
            }
            self.apply(Input::Message(message), entry, identity, round)?;
        }
        round.received.push(inbound);
        Ok(())
    }

    fn apply(
        &mut self,
        input: Input,
        entry: Entry,
        identity: Option<Identity>,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        round.add(
            self.plant.handle(&Event {
                at: entry.at,
                input,
            })?,
            entry,
            identity,
        );
        Ok(())
    }

    /// Commits the round, and only then lets anything of it be seen.
    async fn finish(&mut self, mut round: Round, vigil: &mut Vigil) -> anyhow::Result<()> {
        // A search changes nothing, so it can run while the disk is busy.
        self.searches.follow(&self.plant);
        round.batch.snapshots = self.plant.take_changes();
        if !round.batch.is_empty() {
            vigil
                .until_done(async || self.store.commit(&round.batch).await)
                .await?;
        }
        for publication in round.publications {
            self.outbox
                .extend(publication.tag.map(|seq| (seq, publication.clone())));
            if let Some(session) = &self.session {
                session.publish(publication);
            }
        }
        round.received.into_iter().for_each(Inbound::acknowledge);
        let Some(session) = &self.session else {
            return Ok(());
        };
        self.timers
            .follow(&self.plant, self.started.elapsed(), now());
        for state in round
            .batch
            .snapshots
            .iter()
            .filter_map(|changed| self.plant.status(&changed.cell))
        {
            if self
                .states
                .insert(state.topic.clone(), state.payload.clone())
                .as_ref()
                != Some(&state.payload)
            {
                session.publish(Publication::of(state, None));
            }
        }
        Ok(())
    }

    /// Lets the broker confirm what it was sent. Messages that come meanwhile stay with the broker.
    async fn stop(mut self, mut link: mpsc::Receiver<LinkEvent>) -> anyhow::Result<()> {
        drop(self.searches);
        let mut batch = self.store.batch();
        if let Some(session) = &self.session {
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
