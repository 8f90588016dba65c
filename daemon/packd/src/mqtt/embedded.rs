//! The embedded broker, for a box with no broker of its own. It keeps nothing on disk.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use mqtt5::broker::config::{StorageBackend, StorageConfig, WebSocketConfig};
use mqtt5::broker::{BrokerConfig, BrokerShutdownHandle, MqttBroker};
use mqtt5::packet::publish::PublishPacket;
use tokio::task::JoinHandle;

use super::connection::MAX_UNACKNOWLEDGED;
use super::logins::{Logins, OWNER};
use super::ownership::Owner;
use super::websocket::OriginCheck;
use super::{MAX_PACKET_BYTES, Presence, Subscriber};
use crate::config::Endpoint;
use crate::config::{Config, Login, Port, loopback};
use mqtt5::broker::storage::{
    ClientSession, RetainedMessage, StorageBackend as _, StoredSubscription,
};

const STOP_PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct EmbeddedBroker {
    /// The daemon's own way in.
    pub(crate) endpoint: Endpoint,
    pub(crate) websocket: Option<SocketAddr>,
    shutdown: BrokerShutdownHandle,
    task: JoinHandle<()>,
}

impl EmbeddedBroker {
    pub(crate) async fn start(
        listen: SocketAddr,
        websocket: Port,
        config: &Config,
        own: &Subscriber,
        presence: &Presence,
    ) -> anyhow::Result<Self> {
        let (gate, path) = (websocket.bind("websocket")?, format!("/{}", secret()?));
        let behind_gate = |_| {
            WebSocketConfig::new()
                .with_bind_addresses(vec![loopback(0)])
                .with_path(&path)
        };
        let settings = BrokerConfig {
            bind_addresses: vec![listen],
            websocket_config: gate.as_ref().map(behind_gate),
            storage_config: StorageConfig::new().with_backend(StorageBackend::Memory),
            max_packet_size: MAX_PACKET_BYTES as usize,
            max_outbound_inflight: MAX_UNACKNOWLEDGED,
            sys_topics_enabled: false,
            ..BrokerConfig::default()
        };
        let mut broker = MqttBroker::with_config(settings)
            .await
            .with_context(|| format!("listen: cannot listen on {listen}"))?;
        let mut login = None;
        if let Some(guests) = config.access.login.clone() {
            let owner = login
                .insert(Login {
                    username: "packd".into(),
                    password: secret()?,
                })
                .clone();
            let logins = Logins {
                owner,
                owner_client_id: own.client_id.clone(),
                guests,
                prefix: config.plant.prefix.clone(),
            };
            broker = broker.with_auth_provider(Arc::new(logins));
        }
        reserve_session(&broker, own, presence, login.is_some()).await?;
        let address = broker
            .local_addr()
            .context("listen: the broker has no address")?;
        let websocket = gate
            .as_ref()
            .map(std::net::TcpListener::local_addr)
            .transpose()?;
        if let Some(listener) = gate {
            let inner = broker
                .ws_local_addr()
                .context("websocket: the broker has no listener")?;
            tokio::spawn(
                OriginCheck {
                    access: config.access.clone(),
                    broker: inner,
                    path,
                }
                .run(listener.try_into()?),
            );
        }
        let shutdown = broker.shutdown_handle();
        let task = tokio::spawn(async move {
            if let Err(why) = broker.run().await {
                tracing::error!("the embedded broker stopped: {why}");
            }
        });
        Ok(Self {
            endpoint: Endpoint {
                address: address.into(),
                login,
                tls: None,
            },
            websocket,
            shutdown,
            task,
        })
    }

    pub(crate) async fn stop(self) {
        self.shutdown.shutdown();
        let _ = tokio::time::timeout(STOP_PATIENCE, self.task).await;
    }
}

fn secret() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)?;
    Ok(hex::encode(bytes))
}

/// Subscribes and claims for the daemon before the first client is let in, so that a device which
/// connects ahead of it does not publish to nobody, and a second daemon does not find its cells free.
async fn reserve_session(
    broker: &MqttBroker,
    own: &Subscriber,
    presence: &Presence,
    guarded: bool,
) -> anyhow::Result<()> {
    let mut session = ClientSession::new(&own.client_id, true, Some(u32::MAX));
    session.user_id = guarded.then(|| OWNER.into());
    for filter in &own.filters {
        let subscription = StoredSubscription {
            retain_as_published: true,
            ..StoredSubscription::new(mqtt5::QoS::AtLeastOnce)
        };
        session.add_subscription(filter, subscription);
    }
    let storage = broker
        .storage()
        .context("the embedded broker keeps no sessions")?;
    let claim = Owner::first_claim(presence);
    let packet = PublishPacket::new(&claim.topic, claim.payload, mqtt5::QoS::AtLeastOnce);
    let retained = RetainedMessage::new(packet.with_retain(true));
    storage
        .store_retained_message(&claim.topic, retained)
        .await?;
    Ok(storage.store_session(session).await?)
}
