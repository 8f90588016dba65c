//! The embedded broker, for a box with no broker of its own. It keeps nothing on disk.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::{Context, bail};
use mqtt5::broker::config::{StorageBackend, StorageConfig, WebSocketConfig};
use mqtt5::broker::{BrokerConfig, BrokerShutdownHandle, MqttBroker};
use tokio::task::JoinHandle;

use super::{MAX_PACKET_BYTES, Subscriber};
use crate::config::Port;
use mqtt5::broker::storage::{ClientSession, StorageBackend as _, StoredSubscription};

const STOP_PATIENCE: Duration = Duration::from_secs(1);

pub(crate) struct EmbeddedBroker {
    pub(crate) address: SocketAddr,
    pub(crate) websocket: Option<SocketAddr>,
    shutdown: BrokerShutdownHandle,
    task: JoinHandle<()>,
}

impl EmbeddedBroker {
    pub(crate) async fn start(
        listen: SocketAddr,
        websocket: Port,
        own: &Subscriber,
    ) -> anyhow::Result<Self> {
        let config = BrokerConfig {
            bind_addresses: vec![listen],
            websocket_config: websocket
                .address()
                .map(|address| WebSocketConfig::new().with_bind_addresses(vec![address])),
            storage_config: StorageConfig::new().with_backend(StorageBackend::Memory),
            max_packet_size: MAX_PACKET_BYTES as usize,
            sys_topics_enabled: false,
            ..BrokerConfig::default()
        };
        let mut broker = MqttBroker::with_config(config)
            .await
            .with_context(|| format!("listen: cannot listen on {listen}"))?;
        reserve_session(&broker, own).await?;
        let address = broker
            .local_addr()
            .context("listen: the broker has no address")?;
        match (websocket, broker.ws_local_addr()) {
            (Port::Required(wanted), None) => bail!("websocket: cannot listen on {wanted}"),
            (Port::IfFree(wanted), None) => {
                tracing::warn!("no WebSocket listener: {wanted} is taken")
            }
            _ => {}
        }
        let (websocket, shutdown) = (broker.ws_local_addr(), broker.shutdown_handle());
        let task = tokio::spawn(async move {
            if let Err(why) = broker.run().await {
                tracing::error!("the embedded broker stopped: {why}");
            }
        });
        Ok(Self {
            address,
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

/// Subscribes for the daemon before the first client is let in, so that a device which connects
/// ahead of it does not publish to nobody.
async fn reserve_session(broker: &MqttBroker, own: &Subscriber) -> anyhow::Result<()> {
    let mut session = ClientSession::new(&own.client_id, true, Some(u32::MAX));
    for filter in &own.filters {
        session.add_subscription(filter, StoredSubscription::new(mqtt5::QoS::AtLeastOnce));
    }
    let storage = broker
        .storage()
        .context("the embedded broker keeps no sessions")?;
    Ok(storage.store_session(session).await?)
}
