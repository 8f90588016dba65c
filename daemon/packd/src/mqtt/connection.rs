//! One MQTT connection, from CONNECT to its end.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use anyhow::{anyhow, bail};
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    Filter, Packet, PingReq, PubAck, Publish, RetainForwardRule, SubAck, Subscribe,
    SubscribeReasonCode, Unsubscribe,
};
use tokio::sync::{Semaphore, mpsc, watch};
use tokio::time::{MissedTickBehavior, interval};

use super::liveness::{Liveness, TICK};
use super::ownership::{Owner, Survey};
use super::session::Request;
use super::unconfirmed::{Sent, Unconfirmed};
use super::wire::{FIRST_FAILURE, Greeting, Incoming, MAX_FILTERS, TOO_LARGE, Wire, ended};
use super::{Inbound, LinkEvent, LinkOptions, Presence, Publication, Session, older};
use crate::status::Health;

/// The most messages that are under way in each direction.
pub(super) const MAX_UNACKNOWLEDGED: u16 = 256;
/// Past this many bytes that the engine has not handled, the rest waits in the broker.
const MAX_WAITING_BYTES: usize = 16 << 20;

/// Returns `Ok` only if the link is to end.
pub(super) async fn run(
    options: &LinkOptions,
    events: &mpsc::Sender<LinkEvent>,
) -> anyhow::Result<()> {
    let presence = options.presence.as_ref();
    let survey = match presence {
        Some(presence) => Some(Survey::make(&options.broker, presence).await?),
        None => None,
    };
    let greeting = Greeting {
        client_id: options.subscriber.client_id.clone(),
        keep_alive: options.keep_alive,
        keep_session: presence.is_some(),
        receive_maximum: Some(MAX_UNACKNOWLEDGED),
        will: presence.map(Presence::will),
    };
    let (wire, accepted) = Wire::open(&options.broker, greeting).await?;
    // Only once connected, so that a later owner can end this connection.
    let (owner, retained) = match survey {
        Some(survey) => {
            let (owner, retained) = survey.claim().await?;
            (Some(owner), retained)
        }
        None => Default::default(),
    };
    tracing::info!(broker = %options.broker.address, session_kept = accepted.session_present, "connected");
    if wire.is_old {
        tracing::warn!("the broker speaks only MQTT 3.1.1, so {}", older::LOSSES);
    }
    if !wire.retains {
        tracing::warn!(
            "the broker keeps no retained messages, so a dashboard sees a state only when it changes"
        );
    }

    let granted = accepted.properties.as_ref();
    let keep_alive = granted.and_then(|granted| granted.server_keep_alive);
    let window = granted.and_then(|granted| granted.receive_max);
    let (sender, requests) = mpsc::unbounded_channel();
    let mut connection = Connection {
        options,
        events,
        owner,
        wire,
        session: Session(sender),
        queue: VecDeque::new(),
        window: window.map_or(MAX_UNACKNOWLEDGED, |most| most.clamp(1, MAX_UNACKNOWLEDGED)),
        room: Arc::new(Semaphore::new(MAX_WAITING_BYTES)),
        unconfirmed: Unconfirmed::default(),
        ungranted: HashMap::new(),
        liveness: Liveness::new(keep_alive.unwrap_or(options.keep_alive)),
        answering: None,
        closing: false,
    };
    connection.subscribe(accepted.session_present)?;
    for event in connection.owner.iter().flat_map(Owner::takeovers) {
        tell(events, event).await?;
    }
    let session = connection.session.clone();
    tell(events, LinkEvent::Connected(session, retained)).await?;
    connection.serve(requests).await
}

async fn tell(events: &mpsc::Sender<LinkEvent>, event: LinkEvent) -> anyhow::Result<()> {
    let told = events.send(event).await;
    told.map_err(|_| anyhow!("packd is stopping"))
}

fn filter(path: String) -> Filter {
    Filter {
        // A bridge publishes old retained messages as new ones, and only the flag shows it.
        preserve_retain: true,
        retain_forward_rule: RetainForwardRule::Never,
        ..Filter::new(path, QoS::AtLeastOnce)
    }
}

/// Watched here, since the engine stands still while the database cannot be written.
async fn next_health(health: Option<&mut watch::Receiver<Health>>) -> Option<Health> {
    let health = health?;
    health.changed().await.ok()?;
    Some(health.borrow_and_update().clone())
}

struct Connection<'a> {
    options: &'a LinkOptions,
    events: &'a mpsc::Sender<LinkEvent>,
    owner: Option<Owner<'a>>,
    wire: Wire,
    session: Session,
    /// Requests that wait for room in the window.
    queue: VecDeque<Request>,
    /// The most publications that may be unconfirmed.
    window: u16,
    room: Arc<Semaphore>,
    unconfirmed: Unconfirmed,
    /// Each unanswered SUBSCRIBE, with the place of its first filter among all.
    ungranted: HashMap<u16, usize>,
    liveness: Liveness,
    /// What the engine was last told of the broker, once that has granted the subscriptions.
    answering: Option<bool>,
    closing: bool,
}

impl Connection<'_> {
    fn subscribe(&mut self, session_kept: bool) -> anyhow::Result<()> {
        let subscriber = &self.options.subscriber;
        let inputs = subscriber
            .filters
            .iter()
            .chain(&subscriber.optional_filters);
        let presence = self.options.presence.as_ref();
        let named = |path: &String| presence.map_or_else(|| path.clone(), |own| own.filter(path));
        let hears_itself = self.wire.is_old;
        let watched = self.owner.iter().flat_map(|it| it.filters(hears_itself));
        let filters: Vec<_> = inputs.map(named).map(filter).chain(watched).collect();
        for (index, some) in filters.chunks(MAX_FILTERS).enumerate() {
            let pkid = self.unconfirmed.next_packet_id();
            self.ungranted.insert(pkid, index * MAX_FILTERS);
            self.wire.send(Packet::Subscribe(Subscribe {
                pkid,
                ..Subscribe::new_many(some.to_vec(), None)
            }))?;
        }
        for stale in subscriber.stale_filters.iter().filter(|_| session_kept) {
            self.wire.send(Packet::Unsubscribe(Unsubscribe {
                pkid: self.unconfirmed.next_packet_id(),
                ..Unsubscribe::new(named(stale), None)
            }))?;
        }
        Ok(())
    }

    async fn serve(
        &mut self,
        mut requests: mpsc::UnboundedReceiver<Request>,
    ) -> anyhow::Result<()> {
        let presence = self.options.presence.as_ref();
        let mut health = presence.map(|presence| presence.health.clone());
        health.iter_mut().for_each(watch::Receiver::mark_changed);
        let mut ticks = interval(TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while !(self.closing && self.queue.is_empty() && self.unconfirmed.count() == 0) {
            tokio::select! {
                incoming = self.wire.next() => self.receive(incoming?).await?,
                Some(request) = requests.recv() => {
                    self.queue.push_back(request);
                    self.queue.extend(std::iter::from_fn(|| requests.try_recv().ok()));
                }
                Some(now) = next_health(health.as_mut()), if !self.closing => {
                    let report = presence.filter(|_| now.broker).map(|own| own.report(&now));
                    self.queue.extend(report.map(Request::Publish));
                }
                _ = ticks.tick() => self.liveness.tick(),
            }
            self.send_queued().await?;
            self.check_liveness().await?;
        }
        self.wire.close().await;
        Ok(())
    }

    async fn check_liveness(&mut self) -> anyhow::Result<()> {
        if self.wire.take_busy() {
            self.liveness.note_progress();
        }
        if let Some(asked) = self.liveness.finish(self.unconfirmed.confirmed()) {
            tell(self.events, LinkEvent::Answered(asked)).await?;
        }
        if self.liveness.take_ping(self.unconfirmed.published()) {
            self.wire.send(Packet::PingReq(PingReq))?;
        }
        let late = self.liveness.is_late();
        if late && self.liveness.is_dead(self.unconfirmed.bytes()) {
            bail!("it has stopped answering");
        }
        if self.answering == Some(late) {
            self.answering = Some(!late);
            match late {
                true => tracing::warn!("the broker is not answering, so time-outs wait"),
                false => tracing::info!("the broker answers again"),
            }
            tell(self.events, LinkEvent::Answering(!late)).await?;
        }
        Ok(())
    }

    async fn receive(&mut self, incoming: Incoming) -> anyhow::Result<()> {
        match incoming {
            Incoming::Answer { packet_id, reason } => self.answered(packet_id, reason).await?,
            Incoming::Ended { reason } => {
                if reason == TOO_LARGE
                    && let Some(sent) = self.unconfirmed.remove_largest()
                {
                    tell(self.events, LinkEvent::TooLarge(sent)).await?;
                }
                return Err(ended(reason));
            }
            Incoming::Oversize(packet, bytes) => self.deliver(*packet, Some(bytes)).await?,
            Incoming::Packet(packet) => match *packet {
                Packet::Publish(packet) => self.deliver(packet, None).await?,
                Packet::SubAck(granted) => self.subscribed(granted).await?,
                Packet::PingResp(_) => self.liveness.ping_answered(),
                _ => {}
            },
        }
        Ok(())
    }

    async fn deliver(&mut self, packet: Publish, oversize: Option<u32>) -> anyhow::Result<()> {
        let bytes = packet.payload.len().min(MAX_WAITING_BYTES) as u32;
        let inbound = Inbound {
            _room: Arc::clone(&self.room).acquire_many_owned(bytes).await?,
            packet: Box::new(packet),
            oversize,
            session: self.session.clone(),
        };
        match &mut self.owner {
            // MQTT 3.1.1 cannot ask not to be sent these as it subscribes.
            _ if self.wire.is_old && inbound.is_retained() => {
                inbound.acknowledge();
                Ok(())
            }
            Some(owner) if owner.watches(&inbound.topic()) => {
                let answer = owner.hear(&inbound.topic(), inbound.payload())?;
                // Ahead of any backlog, since the caller takes silence for death.
                if let Some(answer) = answer {
                    self.queue.push_front(Request::Publish(answer));
                }
                inbound.acknowledge();
                Ok(())
            }
            _ => tell(self.events, LinkEvent::Message(inbound)).await,
        }
    }

    async fn subscribed(&mut self, granted: SubAck) -> anyhow::Result<()> {
        let Some(first) = self.ungranted.remove(&granted.pkid) else {
            return Ok(());
        };
        let needed = self.options.subscriber.filters.iter().skip(first);
        for (path, code) in needed.zip(granted.return_codes) {
            if !matches!(
                code,
                SubscribeReasonCode::Success(QoS::AtLeastOnce | QoS::ExactlyOnce)
            ) {
                bail!("it refused the subscription to {path} at QoS 1: {code:?}");
            }
        }
        if !self.ungranted.is_empty() {
            return Ok(());
        }
        if !self.closing {
            let announcements = self.owner.iter().flat_map(Owner::announcements);
            self.queue.extend(announcements.map(Request::Publish));
        }
        self.answering = Some(true);
        tell(self.events, LinkEvent::Subscribed).await
    }

    async fn answered(&mut self, packet_id: u16, reason: u8) -> anyhow::Result<()> {
        let Some(sent) = self.unconfirmed.remove(packet_id) else {
            return Ok(());
        };
        self.liveness.note_progress();
        let event = match (reason, sent.tag) {
            (..FIRST_FAILURE, None) => return Ok(()),
            (..FIRST_FAILURE, Some(tag)) => LinkEvent::Confirmed(tag),
            (TOO_LARGE, _) => LinkEvent::TooLarge(sent),
            (_, tag) => {
                let cause = match reason {
                    0x87 => "NotAuthorized".into(),
                    0x97 => "QuotaExceeded".into(),
                    other => format!("reason code {other:#04x}"),
                };
                tracing::error!(topic = sent.topic, "the broker refused a message: {cause}");
                LinkEvent::Refused(tag)
            }
        };
        tell(self.events, event).await
    }

    async fn send_queued(&mut self) -> anyhow::Result<()> {
        while let Some(request) = self.queue.pop_front_if(|next| {
            !matches!(next, Request::Publish(_)) || self.unconfirmed.count() < self.window.into()
        }) {
            match request {
                Request::Publish(publication) => self.publish(publication).await?,
                Request::Acknowledge(packet_id) => {
                    let answer = PubAck::new(packet_id, None);
                    self.wire.send(Packet::PubAck(answer))?;
                }
                Request::RoundTrip(at) => self.liveness.ask(at),
                Request::Disconnect => {
                    self.closing = true;
                    // A clean disconnection discards the will, so it is published by hand.
                    let offline = self.options.presence.as_ref().map(Presence::offline);
                    self.queue.extend(offline.map(Request::Publish));
                }
            }
        }
        Ok(())
    }

    async fn publish(&mut self, publication: Publication) -> anyhow::Result<()> {
        let sent = Sent {
            topic: publication.topic.clone(),
            tag: publication.tag,
            bytes: publication.payload.len(),
        };
        let claim = self
            .owner
            .as_mut()
            .and_then(|own| own.note_sent(&sent.topic));
        self.queue.extend(claim.map(Request::Publish));
        let packet_id = self.unconfirmed.next_packet_id();
        let packet = publication.into_packet(Some(packet_id));
        if !self.wire.fits(&packet) {
            return tell(self.events, LinkEvent::TooLarge(sent)).await;
        }
        self.unconfirmed.insert(packet_id, sent);
        self.wire.send(packet)
    }
}
