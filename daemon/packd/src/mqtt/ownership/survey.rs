//! The second connection, on which a daemon looks for others, and claims its cells.

use std::collections::{BTreeSet, HashMap};
use std::time::Duration;

use anyhow::bail;
use packers::Invalid;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    Filter, Packet, PingReq, Subscribe, SubscribeReasonCode, Unsubscribe,
};
use serde_json::json;
use tokio::time::{Instant, timeout, timeout_at};

use super::Owner;
use super::answerer::Answerer;
use super::daemons::Daemons;
use crate::config::Endpoint;
use crate::mqtt::claim::Role;
use crate::mqtt::events::Retained;
use crate::mqtt::liveness::DEAD_AFTER;
use crate::mqtt::wire::{
    FIRST_FAILURE, Greeting, Incoming, MAX_FILTERS, PacketIds, Refusal, Wire, ended,
};
use crate::mqtt::{Presence, Publication};

/// How long a daemon that is marked `online`, or starting, has to answer.
/// After a power cut it is marked so, and silent.
const PATIENCE: Duration = Duration::from_secs(3);
/// A daemon that has only just connected misses the first call.
const CALL_EVERY: Duration = Duration::from_millis(250);
const KEEP_ALIVE: u16 = 60;
const PING_EVERY: Duration = Duration::from_secs(5);
const NOT_AUTHORIZED: u8 = 0x87;
/// RabbitMQ's answer when one subscriber has just gone. The others have the message.
const IMPLEMENTATION_ERROR: u8 = 0x83;

pub(in crate::mqtt) struct Survey<'a> {
    broker: &'a Endpoint,
    own: &'a Presence,
    daemons: Daemons<'a>,
    /// Gone if the broker does not allow a survey.
    wire: Option<Wire>,
    filters: Vec<String>,
    packet_ids: PacketIds,
    /// The topic of each publication that the broker has not answered.
    unanswered: HashMap<u16, String>,
    /// A publication that has yet to come back.
    awaited: Option<Publication>,
    awaits_ping: bool,
    /// Numbers the calls, so that an echo which comes twice is not taken for the next one's.
    calls: u32,
}

impl<'a> Survey<'a> {
    /// Fails with [`Invalid`] if a live daemon has this one's name, or one of its cells.
    pub(in crate::mqtt) async fn make(
        broker: &'a Endpoint,
        own: &'a Presence,
    ) -> anyhow::Result<Self> {
        let mut survey = Self {
            broker,
            own,
            daemons: Daemons::new(own),
            wire: None,
            filters: Vec::new(),
            packet_ids: PacketIds::default(),
            unanswered: HashMap::new(),
            awaited: None,
            awaits_ping: false,
            calls: 0,
        };
        let greeting = Greeting {
            client_id: format!("{}-{:08x}", own.client_id(&own.name), fastrand::u32(..)),
            keep_alive: KEEP_ALIVE,
            ..Greeting::default()
        };
        match open_if_allowed(broker, greeting).await? {
            Some(wire) => survey.wire = Some(wire),
            None => survey.give_up("a second client id"),
        }
        let retained =
            |cell: &String| ["state", "in/signals"].map(|leaf| own.cell_topic(cell, leaf));
        let states = own.cells.keys().flat_map(retained);
        let nodes = ["status", "cells", "here"].map(|leaf| own.topic_of("+", leaf));
        // By name too, for an ACL that allows no more than that.
        let named = ["status", "cells", "here", "call"].map(|leaf| own.topic(leaf));
        survey.subscribe(named.into_iter().chain(nodes).chain(states))?;
        survey.try_wildcards().await?;
        if !survey.daemons.are_all_known {
            survey.read_last_owners().await?;
            survey.ask_cells(own.cells.keys().cloned().collect())?;
        }
        survey.call_others().await?;
        survey.test_cells().await?;
        if survey.daemons.had_private_ids(&own.name) == Some(!own.has_private_ids()) {
            survey.end_sessions().await?;
        }
        Ok(survey)
    }

    /// Fails if another daemon has claimed one of the cells since the survey.
    pub(in crate::mqtt) async fn claim(mut self) -> anyhow::Result<(Owner<'a>, Retained)> {
        let earlier = self.daemons.earlier_claim();
        let (claim, displaced) = (self.daemons.next_claim(), self.daemons.to_displace());
        self.echo(self.own.announce(&claim)).await?;
        if !self.daemons.are_all_known {
            // RabbitMQ may hand each of two daemons its own claim first.
            self.catch_up().await?;
        }
        if let Some(rival) = self.daemons.rival.take() {
            self.echo(self.own.announce(&earlier)).await?;
            bail!("the daemon `{rival}` claimed one of this one's cells at the same moment");
        }
        if !self.daemons.are_all_known {
            self.name_as_owner().await?;
        }
        for (name, online, cells) in displaced {
            self.displace(&name, cells).await?;
            if online {
                let status = self.own.topic_of(&name, "status");
                self.publish(Publication::retained(status, "offline".into()))?;
            }
        }
        let mut filters = std::mem::take(&mut self.filters);
        filters.retain(|filter| !filter.ends_with("/call"));
        for some in filters.chunks(MAX_FILTERS) {
            let pkid = self.packet_ids.take();
            self.send(unsubscribe(pkid, some))?;
        }
        let answers = [self.own.repeat(&claim), self.own.answer()];
        let answerer = self
            .wire
            .map(|wire| Answerer::start(wire, PING_EVERY, answers));
        let (mut states, signals) = (self.daemons.states, self.daemons.signals);
        states.retain(|cell, _| self.own.cells.get(cell) == Some(&Role::Owner));
        Ok((
            Owner::new(self.own, claim, answerer),
            Retained { states, signals },
        ))
    }

    fn call(&mut self, name: &str) -> Publication {
        self.calls += 1;
        let payload = json!({ "run": self.own.run, "number": self.calls }).to_string();
        Publication::new(self.own.topic_of(name, "call"), payload)
    }

    /// Takes in the retained messages of every subscription so far, which come before a call's echo.
    async fn catch_up(&mut self) -> anyhow::Result<()> {
        let call = self.call(&self.own.name);
        self.echo(call).await
    }

    /// Retains a call for a moment, to see whether a subscription with a wildcard brings it.
    async fn try_wildcards(&mut self) -> anyhow::Result<()> {
        let Publication { topic, payload, .. } = self.call(&self.own.name);
        self.echo(Publication::retained(topic.clone(), payload))
            .await?;
        self.subscribe([self.own.topic_of("+", "call")])?;
        self.catch_up().await?;
        self.publish(Publication::retained(topic, String::new()))
    }

    /// Reads, by exact topics, who served each cell last and what became of that daemon.
    async fn read_last_owners(&mut self) -> anyhow::Result<()> {
        let own = self.own;
        self.subscribe(own.cells.keys().map(|cell| own.owner_topic(cell)))?;
        self.catch_up().await?;
        for name in self.daemons.last_owners.clone() {
            self.subscribe(["status", "cells"].map(|leaf| own.topic_of(&name, leaf)))?;
        }
        self.catch_up().await
    }

    async fn name_as_owner(&mut self) -> anyhow::Result<()> {
        let (own, payload) = (self.own, json!({ "name": self.own.name }).to_string());
        for topic in own.owned_cells().map(|cell| own.owner_topic(cell)) {
            self.publish(Publication::retained(topic, payload.clone()))?;
        }
        self.catch_up().await
    }

    async fn call_others(&mut self) -> anyhow::Result<()> {
        // From here on, a claim is one that this survey has not weighed.
        self.daemons.rival = None;
        let started = Instant::now();
        let settled = |Self { daemons, .. }: &Self| {
            (daemons.are_all_known && daemons.to_call().is_empty()) || daemons.check().is_err()
        };
        while !settled(self) && self.wire.is_some() && started.elapsed() < PATIENCE {
            let mut names = self.daemons.to_call();
            if names.is_empty() {
                // Daemons that are not known answer this too.
                names.push(self.own.name.clone());
            }
            for name in names {
                let call = self.call(&name);
                self.publish(call)?;
            }
            self.listen(CALL_EVERY, settled).await?;
        }
        if !settled(self) {
            self.ping().await?;
        }
        Ok(self.daemons.check()?)
    }

    /// Version 0.1.0 makes no claim, and 0.2.0 answers only to its own name. But every daemon gives
    /// a receipt for a message to a cell that it serves.
    fn ask_cells(&mut self, cells: Vec<String>) -> anyhow::Result<()> {
        let own = self.own;
        self.subscribe(cells.iter().map(|cell| own.cell_topic(cell, "receipt")))?;
        for cell in cells {
            let payload = json!({ "id": own.run }).to_string();
            let question = Publication {
                expires: Some(PATIENCE),
                ..Publication::new(own.cell_topic(&cell, "in/_owner"), payload)
            };
            // At QoS 0, so that no session keeps it.
            self.send(question.into_packet(None))?;
        }
        Ok(())
    }

    /// Asks the cells that a live daemon without a claim may serve, unless all were asked already.
    async fn test_cells(&mut self) -> anyhow::Result<()> {
        let cells = self.daemons.to_test();
        if cells.is_empty() || !self.daemons.are_all_known {
            return Ok(());
        }
        self.ask_cells(cells)?;
        if !self
            .listen(PATIENCE, |it| it.daemons.check().is_err())
            .await?
        {
            self.ping().await?;
        }
        Ok(self.daemons.check()?)
    }

    /// A session under the id that is not in use would go on collecting inputs, and bring them
    /// long after their time if that id came back.
    async fn end_sessions(&self) -> anyhow::Result<()> {
        tracing::warn!(
            "mqtt.private_ids has changed, so the inputs that the broker held for packd are dropped"
        );
        let own = self.own;
        for client_id in [own.plain_client_id(&own.name), own.client_id(&own.name)] {
            let greeting = Greeting {
                client_id,
                keep_alive: KEEP_ALIVE,
                ..Greeting::default()
            };
            if let Some(mut wire) = open_if_allowed(self.broker, greeting).await? {
                wire.close().await;
            }
        }
        Ok(())
    }

    /// Connects under another daemon's client id, which ends its connection, and stops its session
    /// from collecting inputs that this daemon acts on.
    async fn displace(&self, name: &str, cells: BTreeSet<String>) -> anyhow::Result<()> {
        tracing::info!(from = name, ?cells, "taking over");
        let greeting = Greeting {
            client_id: match self.daemons.had_private_ids(name) {
                Some(true) => self.own.client_id(name),
                _ => self.own.plain_client_id(name),
            },
            keep_alive: KEEP_ALIVE,
            keep_session: true,
            receive_maximum: Some(1),
            will: None,
        };
        let Some(mut wire) = open_if_allowed(self.broker, greeting).await? else {
            tracing::warn!("the broker does not let this daemon end the connection of `{name}`");
            return Ok(());
        };
        let filters = cells.iter().map(|cell| self.own.cell_topic(cell, "in/#"));
        let filters: Vec<_> = filters.collect();
        for (pkid, some) in (1..).zip(filters.chunks(MAX_FILTERS)) {
            wire.send(unsubscribe(pkid, some))?;
        }
        // The answer may wait behind a large message of that session, and is not needed.
        let answered = async {
            while let Ok(Incoming::Packet(packet)) = wire.next().await
                && !matches!(*packet, Packet::UnsubAck(_))
            {}
        };
        let _ = timeout(PATIENCE, answered).await;
        wire.close().await;
        Ok(())
    }

    /// Publishes, and takes in all that the broker put before that message.
    async fn echo(&mut self, publication: Publication) -> anyhow::Result<()> {
        self.awaited = Some(publication.clone());
        self.publish(publication)?;
        if !self.listen(PATIENCE, |it| it.awaited.is_none()).await? {
            self.ping().await?;
        }
        if let Some(unheard) = self.awaited.take() {
            self.give_up(&format!("it to read {}", unheard.topic));
        }
        Ok(())
    }

    /// Silence says something about others only if this daemon's own link works.
    async fn ping(&mut self) -> anyhow::Result<()> {
        self.awaits_ping = true;
        self.send(Packet::PingReq(PingReq))?;
        while !self.listen(DEAD_AFTER, |it| !it.awaits_ping).await? {
            if !self.wire.as_mut().is_some_and(Wire::take_busy) {
                bail!("it has stopped answering");
            }
        }
        Ok(())
    }

    /// Returns false if the time ran out.
    async fn listen(
        &mut self,
        patience: Duration,
        done: impl Fn(&Self) -> bool,
    ) -> anyhow::Result<bool> {
        let deadline = Instant::now() + patience;
        while !done(self)
            && let Some(wire) = &mut self.wire
        {
            match timeout_at(deadline, wire.next()).await {
                Ok(incoming) => self.receive(incoming?)?,
                Err(_) => return Ok(false),
            }
        }
        Ok(true)
    }

    fn receive(&mut self, incoming: Incoming) -> anyhow::Result<()> {
        match incoming {
            Incoming::Ended {
                reason: NOT_AUTHORIZED,
            } => self.give_up("the topics under _node"),
            Incoming::Ended { reason } => return Err(ended(reason)),
            Incoming::Oversize(..) => {}
            Incoming::Answer { packet_id, reason } => {
                if let Some(topic) = self.unanswered.remove(&packet_id)
                    && reason >= FIRST_FAILURE
                    && reason != IMPLEMENTATION_ERROR
                {
                    self.refused(&topic);
                }
            }
            Incoming::Packet(packet) => match *packet {
                Packet::Publish(heard) => {
                    let topic = String::from_utf8_lossy(&heard.topic);
                    self.check_dots(&topic)?;
                    self.awaited.take_if(|it| {
                        !heard.retain && it.topic == topic && it.payload == heard.payload
                    });
                    self.daemons.hear(&topic, &heard.payload, heard.retain);
                }
                Packet::SubAck(answer) => {
                    let refused = |code: &_| !matches!(code, SubscribeReasonCode::Success(_));
                    // The first has the topics without which a survey is of no use.
                    if answer.pkid == 1 && answer.return_codes.iter().all(refused) {
                        self.give_up("its subscriptions");
                    } else if answer.return_codes.iter().any(refused) {
                        warn_unchecked("all of its subscriptions");
                    }
                }
                Packet::PingResp(_) => self.awaits_ping = false,
                _ => {}
            },
        }
        Ok(())
    }

    /// RabbitMQ turns each dot of a topic into a slash, after which packd would know none of its own.
    fn check_dots(&self, heard: &str) -> Result<(), Invalid> {
        let is_changed = |own: &&String| own.contains('.') && own.replace('.', "/") == heard;
        let Some(topic) = self.filters.iter().find(is_changed) else {
            return Ok(());
        };
        let field = match self.own.levels(topic)[..] {
            _ if self.own.prefix.contains('.') => "prefix".into(),
            ["_node", "_cell", cell, _] => format!("cells.{cell}"),
            ["_node", ..] => "name".into(),
            ref levels => format!("cells.{}", levels.first().unwrap_or(&"")),
        };
        let cause = format!("the broker turns `{topic}` into `{heard}`; choose a name with no dot");
        Err(Invalid::new(field, cause))
    }

    fn refused(&mut self, topic: &str) {
        self.awaited.take_if(|awaited| awaited.topic == topic);
        match self.own.levels(topic)[..] {
            // It cannot be asked, so its mark is believed.
            ["_node", name, "call"] if name != self.own.name => self.daemons.note_alive(name),
            _ => warn_unchecked(&format!("it to publish {topic}")),
        }
    }

    /// A broker's rules must not keep packd out.
    fn give_up(&mut self, what: &str) {
        warn_unchecked(what);
        (self.wire, self.awaited) = (None, None);
    }

    fn subscribe(&mut self, paths: impl IntoIterator<Item = String>) -> anyhow::Result<()> {
        let filters: Vec<_> = paths
            .into_iter()
            .map(|path| Filter::new(path, QoS::AtMostOnce))
            .collect();
        self.filters
            .extend(filters.iter().map(|filter| filter.path.clone()));
        for some in filters.chunks(MAX_FILTERS) {
            let pkid = self.packet_ids.take();
            self.send(Packet::Subscribe(Subscribe {
                pkid,
                ..Subscribe::new_many(some.to_vec(), None)
            }))?;
        }
        Ok(())
    }

    fn publish(&mut self, publication: Publication) -> anyhow::Result<()> {
        let packet_id = self.packet_ids.take();
        self.unanswered.insert(packet_id, publication.topic.clone());
        self.send(publication.into_packet(Some(packet_id)))
    }

    fn send(&mut self, packet: Packet) -> anyhow::Result<()> {
        match &mut self.wire {
            Some(wire) if wire.fits(&packet) => wire.send(packet)?,
            Some(_) => self.give_up("a packet of that size"),
            None => {}
        }
        Ok(())
    }
}

fn unsubscribe(pkid: u16, filters: &[String]) -> Packet {
    Packet::Unsubscribe(Unsubscribe {
        pkid,
        filters: filters.into(),
        properties: None,
    })
}

fn warn_unchecked(what: &str) {
    tracing::warn!("packd may not notice a second daemon: the broker does not allow {what}");
}

/// A broker may allow only known client ids.
async fn open_if_allowed(broker: &Endpoint, greeting: Greeting) -> anyhow::Result<Option<Wire>> {
    match Wire::open(broker, greeting).await {
        Ok((wire, _)) => Ok(Some(wire)),
        Err(why) if why.downcast_ref().is_some_and(Refusal::is_lasting) => Ok(None),
        Err(why) => Err(why),
    }
}
