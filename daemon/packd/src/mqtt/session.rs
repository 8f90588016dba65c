//! The sending side of one connection.

use std::time::Duration;

use plant::{Delivery, Output};
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Packet, Publish, PublishProperties};
use tokio::sync::OwnedSemaphorePermit;
use tokio::sync::mpsc::UnboundedSender;

/// Begins the user id by which the embedded broker knows an account.
pub(super) const ACCOUNT: &str = "account:";

/// A message to publish at QoS 1.
#[derive(Debug, Clone, Default)]
pub(crate) struct Publication {
    pub(crate) topic: String,
    pub(crate) payload: String,
    pub(crate) retain: bool,
    pub(crate) expires: Option<Duration>,
    pub(crate) correlation: Option<Vec<u8>>,
    /// Comes back as [`LinkEvent::Confirmed`](super::LinkEvent::Confirmed) once the broker has the message.
    pub(crate) tag: Option<i64>,
}

impl Publication {
    pub(crate) fn new(topic: String, payload: String) -> Self {
        Self {
            topic,
            payload,
            ..Self::default()
        }
    }

    pub(crate) fn retained(topic: String, payload: String) -> Self {
        Self {
            retain: true,
            ..Self::new(topic, payload)
        }
    }

    pub(crate) fn of(output: Output, tag: Option<i64>) -> Self {
        let expires = match output.delivery {
            Delivery::Command { expires } => expires,
            _ => None,
        };
        let retain = output.delivery == Delivery::State;
        Self {
            topic: output.topic,
            payload: output.payload,
            retain,
            expires,
            correlation: output.correlation,
            tag,
        }
    }

    /// At QoS 1, or without a packet id at QoS 0.
    pub(super) fn into_packet(self, packet_id: Option<u16>) -> Packet {
        let properties = PublishProperties {
            // Brokers count whole seconds, from the start of the current one.
            message_expiry_interval: self
                .expires
                .map(|after| after.as_secs_f64().ceil() as u32 + 1),
            correlation_data: self.correlation.map(Into::into),
            ..PublishProperties::default()
        };
        let qos = packet_id.map_or(QoS::AtMostOnce, |_| QoS::AtLeastOnce);
        Packet::Publish(Publish {
            pkid: packet_id.unwrap_or(0),
            retain: self.retain,
            ..Publish::new(self.topic, qos, self.payload, Some(properties))
        })
    }
}

pub(super) enum Request {
    Publish(Publication),
    Acknowledge(u16),
    RoundTrip(Duration),
    Disconnect,
}

/// Sends in order and never waits. What is sent after its connection has ended is dropped.
#[derive(Clone)]
pub(crate) struct Session(pub(super) UnboundedSender<Request>);

impl Session {
    pub(crate) fn publish(&self, publication: Publication) {
        let _ = self.0.send(Request::Publish(publication));
    }

    /// Asks for [`LinkEvent::Answered`](super::LinkEvent::Answered) once the broker has all that was
    /// published so far, and all that it had sent by then is here. A later request may answer for this one.
    pub(crate) fn round_trip(&self, now: Duration) {
        let _ = self.0.send(Request::RoundTrip(now));
    }

    /// Says goodbye once the broker has everything sent so far, and ends the link.
    pub(crate) fn disconnect(&self) {
        let _ = self.0.send(Request::Disconnect);
    }
}

/// A message from the broker, which keeps it until [`Inbound::acknowledge`].
pub(crate) struct Inbound {
    pub(super) packet: Box<Publish>,
    /// The size of a payload that was too large to hold, and is left out.
    pub(crate) oversize: Option<u32>,
    pub(super) session: Session,
    /// Its share of the bytes that may wait for the engine.
    pub(super) _room: OwnedSemaphorePermit,
}

impl Inbound {
    pub(crate) fn topic(&self) -> String {
        String::from_utf8_lossy(&self.packet.topic).into()
    }

    pub(crate) fn payload(&self) -> &[u8] {
        &self.packet.payload
    }

    pub(crate) fn response_topic(&self) -> Option<String> {
        self.packet.properties.as_ref()?.response_topic.clone()
    }

    pub(crate) fn correlation(&self) -> Option<Vec<u8>> {
        Some(
            self.packet
                .properties
                .as_ref()?
                .correlation_data
                .as_ref()?
                .to_vec(),
        )
    }

    /// The account that sent it, as the embedded broker notes that.
    pub(crate) fn account(&self) -> Option<String> {
        let notes = &self.packet.properties.as_ref()?.user_properties;
        let (_, user) = notes.iter().find(|(name, _)| name == "x-mqtt-sender")?;
        Some(user.strip_prefix(ACCOUNT)?.into())
    }

    /// Whether its sender set the retain flag. Such a message may be old, if it came through a bridge.
    pub(crate) fn is_retained(&self) -> bool {
        self.packet.retain
    }

    /// Whether the broker has tried to deliver it before.
    pub(crate) fn is_redelivery(&self) -> bool {
        self.packet.dup
    }

    pub(crate) fn packet_id(&self) -> Option<u16> {
        (self.packet.qos != QoS::AtMostOnce).then_some(self.packet.pkid)
    }

    /// Acknowledges on the connection that delivered it: on another, its packet id means something else.
    pub(crate) fn acknowledge(self) {
        if let Some(packet_id) = self.packet_id() {
            let _ = self.session.0.send(Request::Acknowledge(packet_id));
        }
    }
}
