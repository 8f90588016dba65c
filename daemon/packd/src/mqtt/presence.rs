//! A daemon's own topics, and the check that no other daemon has its name.
//!
//! A broker gives a client id to whoever asked last, so two daemons of one name would take turns
//! for ever. Each therefore calls the name first, from another id, and stays away if that is answered.

use std::time::Duration;

use rumqttc::Outgoing;
use rumqttc::v5::mqttbytes::QoS;
use rumqttc::v5::mqttbytes::v5::{Filter, Packet, PubAckReason};
use rumqttc::v5::{AsyncClient, ConnectionError, Event};
use tokio::sync::watch;
use tokio::time::timeout;

use super::{Endpoint, Publication};
use crate::health::Health;

/// How long a name that is marked `online` has to answer. After a power cut it is marked so, and silent.
const PATIENCE: Duration = Duration::from_secs(2);
const GOODBYE_PATIENCE: Duration = Duration::from_millis(200);

pub(crate) struct Presence {
    /// `PREFIX/_node/NAME`
    pub(crate) root: String,
    pub(crate) health: watch::Receiver<Health>,
    /// Whether other daemons can be on the broker.
    pub(crate) contested: bool,
}

impl Presence {
    pub(super) fn topic(&self, leaf: &str) -> String {
        format!("{}/{leaf}", self.root)
    }

    pub(super) fn status(&self, status: &str) -> Publication {
        Publication::retained(self.topic("status"), status.into())
    }

    pub(super) fn answer(&self) -> Publication {
        Publication::new(self.topic("here"), "{}".into())
    }

    /// Whether a live daemon has this name.
    pub(super) async fn is_taken(
        &self,
        broker: &Endpoint,
        client_id: &str,
    ) -> anyhow::Result<bool> {
        let (client, mut network) = AsyncClient::new(
            broker.options(&format!("{client_id}-{:08x}", fastrand::u32(..))),
            8,
        );
        match network.poll().await {
            // A broker may allow only known client ids.
            Err(ConnectionError::ConnectionRefused(_)) => return Ok(false),
            connected => connected?,
        };
        let [status, call, here] = ["status", "call", "here"].map(|leaf| self.topic(leaf));
        client
            .subscribe_many(
                [&status, &call, &here].map(|topic| Filter::new(topic, QoS::AtMostOnce)),
            )
            .await?;
        client.publish(&call, QoS::AtLeastOnce, false, "{}").await?;
        let listen = async {
            let mut online = false;
            loop {
                match network.poll().await? {
                    Event::Incoming(Packet::Publish(heard)) if heard.topic == here => {
                        return Ok(true);
                    }
                    Event::Incoming(Packet::Publish(heard)) if heard.topic == status => {
                        online = heard.payload == "online"
                    }
                    // The retained status comes before the call's own echo.
                    Event::Incoming(Packet::Publish(_)) if !online => return Ok(false),
                    Event::Incoming(Packet::PubAck(answer))
                        if answer.reason != PubAckReason::Success =>
                    {
                        return Ok(false);
                    }
                    _ => {}
                }
            }
        };
        let taken: anyhow::Result<bool> = timeout(PATIENCE, listen).await.unwrap_or(Ok(false));
        if taken.is_ok() && client.disconnect().await.is_ok() {
            let goodbye = async {
                while network
                    .poll()
                    .await
                    .is_ok_and(|event| event != Event::Outgoing(Outgoing::Disconnect))
                {
                }
            };
            let _ = timeout(GOODBYE_PATIENCE, goodbye).await;
        }
        // A broker may drop a client that it does not allow these topics, which must not keep packd out.
        Ok(taken.unwrap_or(false))
    }
}
