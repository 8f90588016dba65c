//! The embedded broker, for a box with no broker of its own. It keeps nothing on disk.
//!
//! The broker itself listens only on a loopback port of its own. packd passes each client on to that.

mod absent;
mod entrance;
mod greeting;
mod guard;
mod old_clients;
mod peers;
mod websocket;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use mqtt5::broker::config::{StorageBackend, StorageConfig};
use mqtt5::broker::storage::{
    ClientSession, DynamicStorage, RetainedMessage, StorageBackend as _, StoredSubscription,
};
use mqtt5::broker::{BrokerConfig, BrokerShutdownHandle, MqttBroker};
use mqtt5::packet::publish::PublishPacket;
use rustls::ServerConfig;
use tokio::task::JoinHandle;

use super::connection::MAX_UNACKNOWLEDGED;
use super::ownership::Owner;
use super::{MAX_PACKET_BYTES, Presence, Strays, Subscriber};
use crate::accounts::Logins;
use crate::config::{Config, Endpoint, Login, Port, loopback};
use crate::net::{Connection, Terms};
use absent::AbsentClients;
use entrance::Entrance;
use guard::{Guard, OWNER};
use peers::Peers;
#[cfg(any(test, feature = "fuzz"))]
pub(crate) use {greeting::Greeting, websocket::admitted_head};

const STOP_PATIENCE: Duration = Duration::from_secs(1);
const MAX_CLIENTS: usize = 10_000;
/// A client's own keep-alive ends a silent connection.
const IDLE_LIMIT: Duration = Duration::from_secs(365 * 86_400);

pub(crate) struct EmbeddedBroker {
    /// The daemon's own way in.
    pub(crate) endpoint: Endpoint,
    /// Where other clients come in.
    pub(crate) address: SocketAddr,
    pub(crate) secure: Option<SocketAddr>,
    pub(crate) websocket: Option<SocketAddr>,
    shutdown: BrokerShutdownHandle,
    task: JoinHandle<()>,
}

impl EmbeddedBroker {
    pub(crate) async fn start(
        (listen, websocket): (SocketAddr, Port),
        config: &Config,
        (own, presence): (&Subscriber, &Presence),
        logins: Arc<Logins>,
        strays: Strays,
    ) -> anyhow::Result<Self> {
        let (peers, absent) = (Peers::default(), Arc::<AbsentClients>::default());
        let settings = BrokerConfig {
            bind_addresses: vec![loopback(0)],
            event_handler: Some(Arc::clone(&absent) as _),
            storage_config: StorageConfig::new().with_backend(StorageBackend::Memory),
            max_packet_size: MAX_PACKET_BYTES as usize,
            max_outbound_inflight: MAX_UNACKNOWLEDGED,
            sys_topics_enabled: false,
            ..BrokerConfig::default()
        };
        let login = Login {
            username: "packd".into(),
            password: secret()?,
        };
        let dashboards = [
            config.home_assistant.birth_topic(),
            config.sparkplug_topic("NCMD"),
        ];
        let guard = Guard {
            owner_password: login.password.clone(),
            owner_client_id: own.client_id.clone(),
            logins,
            strays,
            peers: peers.clone(),
            prefix: config.plant.prefix.clone(),
            dashboard_topics: dashboards.into_iter().flatten().collect(),
        };
        let broker = MqttBroker::with_config(settings).await;
        let mut broker = broker
            .context("the embedded broker cannot listen on loopback")?
            .with_auth_provider(Arc::new(guard));
        let storage = broker
            .storage()
            .context("the embedded broker keeps no sessions")?;
        reserve_session(&storage, own, presence).await?;
        absent.watch(&broker, storage);
        let inner = broker.local_addr().context("the broker has no address")?;
        let entrance = Entrance {
            broker: inner,
            peers,
        };
        let (access, behind_websocket) = (Arc::new(config.access.clone()), entrance.clone());
        let by_tcp = move |client, peer| entrance.clone().pass(client, peer);
        let by_websocket = move |client, peer| {
            websocket::pass(client, peer, Arc::clone(&access), behind_websocket.clone())
        };
        let tls = || config.access.tls.clone();
        let address = serve(Port::Required(listen), "listen", None, by_tcp.clone())?;
        let secure = serve(config.listen_tls, "listen_tls", tls(), by_tcp)?;
        let websocket = serve(websocket, "websocket", tls(), by_websocket)?;
        let shutdown = broker.shutdown_handle();
        let task = tokio::spawn(async move {
            if let Err(why) = broker.run().await {
                tracing::error!("the embedded broker stopped: {why}");
            }
        });
        Ok(Self {
            endpoint: Endpoint {
                address: inner.into(),
                login: Some(login),
                tls: None,
                max_packet_size: None,
                private_ids: false,
                was_old: Arc::default(),
            },
            address: address.unwrap_or(listen),
            secure,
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

/// Listens as the setting says, and has `pass` take each client to the broker. Gives the address.
fn serve<Passing: Future<Output = std::io::Result<()>> + Send + 'static>(
    port: Port,
    setting: &str,
    tls: Option<Arc<ServerConfig>>,
    pass: impl Fn(Connection, SocketAddr) -> Passing + Send + 'static,
) -> anyhow::Result<Option<SocketAddr>> {
    let Some(listener) = port.bind(setting)? else {
        return Ok(None);
    };
    let address = listener.local_addr()?;
    let mut clients = Terms::new(MAX_CLIENTS, IDLE_LIMIT, tls).accept(listener.try_into()?);
    tokio::spawn(async move {
        while let Some((client, peer)) = clients.recv().await {
            tokio::spawn(pass(client, peer));
        }
    });
    Ok(Some(address))
}

fn secret() -> anyhow::Result<String> {
    let mut bytes = [0; 16];
    getrandom::fill(&mut bytes)?;
    Ok(hex::encode(bytes))
}

/// Subscribes and claims for the daemon before the first client is let in, so that a device which
/// connects ahead of it does not publish to nobody, and a second daemon does not find its cells free.
async fn reserve_session(
    storage: &DynamicStorage,
    own: &Subscriber,
    presence: &Presence,
) -> anyhow::Result<()> {
    let mut session = ClientSession::new(&own.client_id, true, Some(u32::MAX));
    session.user_id = Some(OWNER.into());
    for filter in &own.filters {
        let subscription = StoredSubscription {
            retain_as_published: true,
            ..StoredSubscription::new(mqtt5::QoS::AtLeastOnce)
        };
        session.add_subscription(filter, subscription);
    }
    let claim = Owner::first_claim(presence);
    let packet = PublishPacket::new(&claim.topic, claim.payload, mqtt5::QoS::AtLeastOnce);
    let retained = RetainedMessage::new(packet.with_retain(true));
    storage
        .store_retained_message(&claim.topic, retained)
        .await?;
    Ok(storage.store_session(session).await?)
}
