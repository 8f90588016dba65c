//! The running daemon: its parts, started and stopped in order.

mod engine;
mod round;
mod searches;
mod timers;
mod vigil;

use std::net::SocketAddr;

use tokio::sync::watch;

use crate::config::{Broker, BrokerAddress, Config, Port};
use crate::mqtt::{self, EmbeddedBroker, LinkOptions, Subscriber};
use crate::web;
use engine::Engine;
pub(crate) use timers::Timers;

/// Whether the daemon can do its work.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Health {
    /// It is connected and subscribed.
    pub(crate) broker: bool,
    /// Its last use of the database succeeded.
    pub(crate) database: bool,
}

pub(crate) struct Daemon {
    pub(crate) broker: BrokerAddress,
    pub(crate) health: watch::Receiver<Health>,
    engine: Engine,
    link: LinkOptions,
    embedded: Option<EmbeddedBroker>,
}

impl Daemon {
    /// Opens the database and every listener.
    pub(crate) async fn start(config: &Config) -> anyhow::Result<Self> {
        let (health_sender, health) = watch::channel(Health::default());
        let node_topic = format!("{}/_node/{}", config.plant.prefix, config.name);
        let engine = Engine::open(config, node_topic.clone(), health_sender).await?;
        let http = serve_http(config.http, health.clone()).await?;
        let subscriptions = engine.subscriptions();
        let subscriber = Subscriber {
            client_id: format!("{}-{}", config.plant.prefix.replace('/', "-"), config.name),
            filters: subscriptions.wanted,
            stale_filters: subscriptions.stale,
        };
        let (broker, embedded) = match &config.broker {
            Broker::External(address) => (address.clone(), None),
            &Broker::Embedded { listen, websocket } => {
                let embedded = EmbeddedBroker::start(listen, websocket, &subscriber).await?;
                (embedded.address.into(), Some(embedded))
            }
        };
        tracing::info!(
            %broker,
            embedded = embedded.is_some(),
            websocket = embedded.as_ref().and_then(|own| own.websocket).map(|address| format!("ws://{address}/mqtt")),
            http = http.map(|address| format!("http://{address}")),
            db = %config.db.display(),
            cells = config.plant.cells.keys().cloned().collect::<Vec<_>>().join(","),
            "started"
        );
        let link = LinkOptions {
            broker: broker.clone(),
            subscriber,
            keep_alive: config.keep_alive,
            persistent: true,
            status_topic: Some(format!("{node_topic}/status")),
        };
        Ok(Self {
            broker,
            health,
            engine,
            link,
            embedded,
        })
    }

    /// Serves until `shutdown` is ready.
    pub(crate) async fn run(
        self,
        shutdown: impl Future<Output = ()> + Send + 'static,
    ) -> anyhow::Result<()> {
        let (stop, stopping) = watch::channel(false);
        tokio::spawn(async move {
            shutdown.await;
            stop.send_replace(true);
        });
        let served = self.engine.run(mqtt::connect(self.link), stopping).await;
        if let Some(embedded) = self.embedded {
            embedded.stop().await;
        }
        tracing::info!("stopped");
        served
    }
}

async fn serve_http(
    port: Port,
    health: watch::Receiver<Health>,
) -> anyhow::Result<Option<SocketAddr>> {
    let Some(address) = port.address() else {
        return Ok(None);
    };
    match web::serve(address, health).await {
        Err(why) if matches!(port, Port::IfFree(_)) => {
            tracing::warn!("{why:#}; carrying on without it");
            Ok(None)
        }
        served => served.map(Some),
    }
}

/// Ready once the process is asked to stop. The signals are caught from this call on.
pub(crate) fn stop_signal() -> std::io::Result<impl Future<Output = ()> + Send + 'static> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}
