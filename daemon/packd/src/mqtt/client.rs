//! A plain client, which does one thing at a time. It serves all but the cells' own link.

use std::collections::VecDeque;
use std::time::Duration;

use anyhow::{Context, bail};
use bytes::Bytes;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{
    Filter, LastWill, Packet, PingReq, PubAck, Publish, Subscribe, SubscribeReasonCode,
};
use tokio::time::{Instant, Interval, MissedTickBehavior, interval_at, timeout};

use super::wire::{FIRST_FAILURE, Greeting, Incoming, PacketIds, Wire, ended};
use crate::config::Endpoint;

const KEEP_ALIVE: u16 = 15;
const PING_EVERY: Duration = Duration::from_secs(4);
const MAX_UNANSWERED_PINGS: u32 = 3;
const PATIENCE: Duration = Duration::from_secs(5);
const MAX_UNREAD: usize = 64;

pub(crate) struct Client {
    pub(super) wire: Wire,
    unread: VecDeque<Publish>,
    pings: Interval,
    unanswered_pings: u32,
    packet_ids: PacketIds,
}

impl Client {
    /// Connects with a clean session. The will is a topic and its payload, at QoS 1 and not retained.
    pub(crate) async fn connect(
        broker: &Endpoint,
        client_id: String,
        (topic, will): (&str, Vec<u8>),
    ) -> anyhow::Result<Self> {
        let greeting = Greeting {
            client_id,
            will: Some(LastWill::new(topic, will, QoS::AtLeastOnce, false, None)),
            ..Greeting::default()
        };
        Self::open(broker, greeting).await
    }

    /// Connects with a clean session.
    pub(crate) async fn without_will(broker: &Endpoint, client_id: String) -> anyhow::Result<Self> {
        let greeting = Greeting {
            client_id,
            ..Greeting::default()
        };
        Self::open(broker, greeting).await
    }

    pub(super) async fn open(broker: &Endpoint, mut greeting: Greeting) -> anyhow::Result<Self> {
        greeting.keep_alive = KEEP_ALIVE;
        let mut pings = interval_at(Instant::now() + PING_EVERY, PING_EVERY);
        pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Ok(Self {
            wire: Wire::open(broker, greeting).await?.0,
            unread: VecDeque::new(),
            pings,
            unanswered_pings: 0,
            packet_ids: PacketIds::default(),
        })
    }

    /// Fails unless the broker grants QoS 1.
    pub(crate) async fn subscribe(&mut self, filter: &str) -> anyhow::Result<()> {
        let pkid = self.packet_ids.take();
        self.wire.send(Packet::Subscribe(Subscribe {
            pkid,
            ..Subscribe::new(Filter::new(filter, QoS::AtLeastOnce), None)
        }))?;
        let codes = self.answer(|incoming| match incoming {
            Incoming::Packet(packet) => match *packet {
                Packet::SubAck(answer) => Some(answer.return_codes),
                _ => None,
            },
            _ => None,
        });
        match codes.await?[..] {
            [SubscribeReasonCode::Success(QoS::AtLeastOnce | QoS::ExactlyOnce)] => Ok(()),
            ref codes => bail!("it refused the subscription to {filter} at QoS 1: {codes:?}"),
        }
    }

    /// Queues a message at QoS 0, which goes out while something else is awaited.
    pub(crate) fn send(&mut self, topic: &str, payload: Vec<u8>) -> anyhow::Result<()> {
        let message = Publish::new(topic, QoS::AtMostOnce, payload, None);
        self.wire.send(Packet::Publish(message))
    }

    /// Publishes at QoS 1, and waits until the broker has it.
    pub(crate) async fn publish(
        &mut self,
        topic: &str,
        payload: Vec<u8>,
        retain: bool,
    ) -> anyhow::Result<()> {
        let pkid = self.packet_ids.take();
        self.wire.send(Packet::Publish(Publish {
            pkid,
            retain,
            ..Publish::new(topic, QoS::AtLeastOnce, payload, None)
        }))?;
        let reason = self.answer(|incoming| match incoming {
            Incoming::Answer { packet_id, reason } if packet_id == pkid => Some(reason),
            _ => None,
        });
        match reason.await? {
            ..FIRST_FAILURE => Ok(()),
            reason => bail!("it refused a message on {topic} with reason code {reason:#04x}"),
        }
    }

    /// The next message's topic and payload. Nothing is lost if it is cancelled.
    pub(crate) async fn receive(&mut self) -> anyhow::Result<(String, Bytes)> {
        loop {
            if let Some(message) = self.unread.pop_front() {
                let topic = String::from_utf8_lossy(&message.topic).into();
                return Ok((topic, message.payload));
            }
            self.step().await?;
        }
    }

    pub(crate) async fn close(mut self) {
        self.wire.close().await;
    }

    /// Disconnects, and on MQTT 5 has the broker publish the will.
    pub(crate) async fn close_with_will(mut self) {
        self.wire.close_with_will().await;
    }

    async fn answer<T>(&mut self, wanted: impl Fn(Incoming) -> Option<T>) -> anyhow::Result<T> {
        let wait = async {
            loop {
                if let Some(found) = self.step().await?.and_then(&wanted) {
                    return Ok(found);
                }
            }
        };
        timeout(PATIENCE, wait).await.context("it did not answer")?
    }

    /// Gives a packet that is neither a message nor about the connection.
    async fn step(&mut self) -> anyhow::Result<Option<Incoming>> {
        let incoming = tokio::select! {
            incoming = self.wire.next() => incoming?,
            _ = self.pings.tick() => {
                self.unanswered_pings += 1;
                if self.unanswered_pings > MAX_UNANSWERED_PINGS {
                    bail!("it has stopped answering");
                }
                return self.wire.send(Packet::PingReq(PingReq)).map(|()| None);
            }
        };
        self.unanswered_pings = 0;
        match incoming {
            Incoming::Ended { reason } => Err(ended(reason)),
            Incoming::Oversize(message, _) => self.keep(*message).map(|()| None),
            Incoming::Packet(packet) => match *packet {
                Packet::Publish(message) => self.keep(message).map(|()| None),
                _ => Ok(Some(Incoming::Packet(packet))),
            },
            answer => Ok(Some(answer)),
        }
    }

    fn keep(&mut self, message: Publish) -> anyhow::Result<()> {
        if message.qos != QoS::AtMostOnce {
            let answer = PubAck::new(message.pkid, None);
            self.wire.send(Packet::PubAck(answer))?;
        }
        self.unread.truncate(MAX_UNREAD);
        self.unread.push_back(message);
        Ok(())
    }
}
