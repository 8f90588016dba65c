//! One MQTT 5 connection, from CONNECT to its end.

use std::collections::{HashMap, VecDeque};
use std::time::Duration;

use anyhow::{anyhow, bail};
use rumqttc::Outgoing;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    Filter, LastWill, Packet, PubAckReason, PublishProperties, RetainForwardRule,
    SubscribeReasonCode,
};
use rumqttc::v5::{AsyncClient, Event, EventLoop, MqttOptions};
use tokio::sync::{mpsc, watch};

use super::session::Request;
use super::{Inbound, LinkEvent, LinkOptions, MAX_PACKET_BYTES, Publication, Session, Subscriber};

/// The most messages that are under way in each direction.
pub(super) const MAX_UNACKNOWLEDGED: u16 = 256;
/// More than the headers and properties of any packet that packd sends.
const PACKET_OVERHEAD_BYTES: usize = 64;

/// Publications that the broker has not answered. `publish` gives no packet id, so they are
/// matched with rumqttc's outgoing events in order.
#[derive(Default)]
struct Unconfirmed {
    unsent: VecDeque<(String, Option<i64>)>,
    sent: HashMap<u16, (String, Option<i64>)>,
}

/// Returns `Ok` only if the link is to end.
pub(super) async fn run(
    options: &LinkOptions,
    events: &mpsc::Sender<LinkEvent>,
) -> anyhow::Result<()> {
    if let Some(presence) = options
        .presence
        .as_ref()
        .filter(|presence| presence.contested)
        && presence
            .is_taken(&options.broker, &options.subscriber.client_id)
            .await?
    {
        let _ = events.send(LinkEvent::NameTaken).await;
        return Ok(());
    }
    let (client, mut network) =
        AsyncClient::new(client_options(options), MAX_UNACKNOWLEDGED.into());
    let Event::Incoming(Packet::ConnAck(accepted)) = network.poll().await? else {
        bail!("the broker did not answer the connection request");
    };
    tracing::info!(broker = %options.broker.address, session_kept = accepted.session_present, "connected");
    let Subscriber {
        filters,
        optional_filters,
        ..
    } = &options.subscriber;
    // At QoS 0, so that the broker keeps no calls for a daemon that is away.
    let calls = options
        .presence
        .iter()
        .map(|presence| Filter::new(presence.topic("call"), QoS::AtMostOnce));
    client
        .subscribe_many(
            filters
                .iter()
                .chain(optional_filters)
                .map(filter)
                .chain(calls),
        )
        .await?;

    let (sender, requests) = mpsc::unbounded_channel();
    let session = Session(sender);
    let connection = Connection {
        options,
        events,
        client,
        unconfirmed: watch::Sender::default(),
        broker_limit: accepted
            .properties
            .and_then(|given| given.max_packet_size)
            .map(|bytes| bytes as usize),
    };
    connection
        .tell(LinkEvent::Connected(session.clone()))
        .await?;
    // Apart, since `publish` waits for room that only polling makes.
    tokio::select! {
        ended = connection.receive(&mut network, &session) => ended,
        Err(why) = connection.send(requests, accepted.session_present) => Err(why),
        Some(()) = connection.report_health(&session) => Ok(()),
    }
}

fn client_options(options: &LinkOptions) -> MqttOptions {
    let mut client = options.broker.options(&options.subscriber.client_id);
    client
        .set_keep_alive(Duration::from_secs(options.keep_alive.into()))
        .set_clean_start(options.presence.is_none())
        .set_session_expiry_interval(options.presence.as_ref().map(|_| u32::MAX))
        .set_manual_acks(true)
        .set_receive_maximum(Some(MAX_UNACKNOWLEDGED))
        .set_outgoing_inflight_upper_limit(MAX_UNACKNOWLEDGED)
        .set_max_packet_size(Some(MAX_PACKET_BYTES));
    if let Some(presence) = &options.presence {
        client.set_last_will(LastWill::new(
            presence.topic("status"),
            "offline",
            QoS::AtLeastOnce,
            true,
            None,
        ));
    }
    client
}

fn filter(path: &String) -> Filter {
    Filter {
        retain_forward_rule: RetainForwardRule::Never,
        ..Filter::new(path, QoS::AtLeastOnce)
    }
}

struct Connection<'a> {
    options: &'a LinkOptions,
    events: &'a mpsc::Sender<LinkEvent>,
    client: AsyncClient,
    unconfirmed: watch::Sender<Unconfirmed>,
    broker_limit: Option<usize>,
}

impl Connection<'_> {
    async fn tell(&self, event: LinkEvent) -> anyhow::Result<()> {
        self.events
            .send(event)
            .await
            .map_err(|_| anyhow!("packd is stopping"))
    }

    fn status(&self, status: &str) -> Option<Publication> {
        Some(self.options.presence.as_ref()?.status(status))
    }

    /// Runs beside the engine, which stands still while the database cannot be written.
    async fn report_health(&self, session: &Session) -> Option<()> {
        let presence = self.options.presence.as_ref()?;
        let mut health = presence.health.clone();
        loop {
            let now = health.wait_for(|health| health.broker).await.ok()?.clone();
            session.publish(Publication::retained(
                presence.topic("health"),
                serde_json::json!(now).to_string(),
            ));
            health.changed().await.ok()?;
        }
    }

    async fn receive(&self, network: &mut EventLoop, session: &Session) -> anyhow::Result<()> {
        let call = self
            .options
            .presence
            .as_ref()
            .map(|presence| presence.topic("call"));
        loop {
            match network.poll().await? {
                Event::Incoming(Packet::Publish(packet))
                    if call.as_ref().is_some_and(|call| packet.topic == *call) =>
                {
                    self.options
                        .presence
                        .iter()
                        .for_each(|presence| session.publish(presence.answer()))
                }
                Event::Incoming(Packet::Publish(packet)) => {
                    self.tell(LinkEvent::Message(Inbound {
                        packet: Box::new(packet),
                        session: session.clone(),
                    }))
                    .await?;
                }
                Event::Incoming(Packet::SubAck(granted)) => {
                    for (path, code) in self
                        .options
                        .subscriber
                        .filters
                        .iter()
                        .zip(granted.return_codes)
                    {
                        if !matches!(
                            code,
                            SubscribeReasonCode::Success(QoS::AtLeastOnce | QoS::ExactlyOnce)
                        ) {
                            bail!("it refused the subscription to {path} at QoS 1: {code:?}");
                        }
                    }
                    self.status("online")
                        .into_iter()
                        .for_each(|online| session.publish(online));
                    self.tell(LinkEvent::Subscribed).await?;
                }
                Event::Outgoing(Outgoing::Publish(packet_id)) => {
                    self.unconfirmed.send_modify(|waiting| {
                        waiting
                            .sent
                            .extend(waiting.unsent.pop_front().map(|next| (packet_id, next)));
                    })
                }
                Event::Incoming(Packet::PubAck(answer)) => {
                    self.answered(answer.pkid, answer.reason).await?
                }
                Event::Outgoing(Outgoing::Disconnect) => return Ok(()),
                _ => {}
            }
        }
    }

    async fn answered(&self, packet_id: u16, reason: PubAckReason) -> anyhow::Result<()> {
        let mut answered = None;
        self.unconfirmed
            .send_modify(|waiting| answered = waiting.sent.remove(&packet_id));
        match (answered, reason) {
            (Some((_, Some(tag))), PubAckReason::Success | PubAckReason::NoMatchingSubscribers) => {
                self.tell(LinkEvent::Confirmed(tag)).await?;
            }
            (_, PubAckReason::Success | PubAckReason::NoMatchingSubscribers) | (None, _) => {}
            (Some((topic, tag)), reason) => {
                tracing::error!(topic, "the broker refused a message: {reason:?}");
                self.tell(LinkEvent::Refused(tag)).await?;
            }
        }
        Ok(())
    }

    async fn send(
        &self,
        mut requests: mpsc::UnboundedReceiver<Request>,
        session_kept: bool,
    ) -> anyhow::Result<()> {
        for stale in self
            .options
            .subscriber
            .stale_filters
            .iter()
            .filter(|_| session_kept)
        {
            self.client.unsubscribe(stale).await?;
        }
        while let Some(request) = requests.recv().await {
            match request {
                Request::Publish(publication) => self.publish(publication).await?,
                Request::Acknowledge(packet) => self.client.ack(&packet).await?,
                Request::Disconnect => {
                    // A clean disconnection discards the will, so it is published by hand.
                    if let Some(offline) = self.status("offline") {
                        self.publish(offline).await?;
                    }
                    let settled = |waiting: &Unconfirmed| {
                        waiting.unsent.is_empty() && waiting.sent.is_empty()
                    };
                    self.unconfirmed.subscribe().wait_for(settled).await?;
                    self.client.disconnect().await?;
                }
            }
        }
        Ok(())
    }

    async fn publish(&self, publication: Publication) -> anyhow::Result<()> {
        let Publication {
            topic,
            payload,
            retain,
            expires,
            correlation,
            tag,
        } = publication;
        let bytes = topic.len()
            + payload.len()
            + correlation.as_ref().map_or(0, Vec::len)
            + PACKET_OVERHEAD_BYTES;
        if let Some(limit) = self.broker_limit.filter(|&limit| bytes > limit) {
            // Sending it would end this connection and every later one.
            tracing::error!(
                topic,
                bytes,
                limit,
                "a message is too large for the broker; it is only in the database"
            );
            return match tag {
                Some(tag) => self.tell(LinkEvent::Confirmed(tag)).await,
                None => Ok(()),
            };
        }
        let properties = PublishProperties {
            // Brokers count whole seconds, from the start of the current one.
            message_expiry_interval: expires.map(|after| after.as_secs_f64().ceil() as u32 + 1),
            correlation_data: correlation.map(Into::into),
            ..PublishProperties::default()
        };
        self.unconfirmed
            .send_modify(|waiting| waiting.unsent.push_back((topic.clone(), tag)));
        Ok(self
            .client
            .publish_with_properties(topic, QoS::AtLeastOnce, retain, payload, properties)
            .await?)
    }
}
