//! The running daemon: its parts, started and stopped in order.

mod absence;
mod engine;
mod pools;
mod publisher;
mod requester;
mod results;
mod retry;
mod round;
mod searches;
mod throttle;
mod timers;

use std::net::SocketAddr;

use sd_notify::NotifyState;
use tokio::sync::{mpsc, watch};

use crate::config::Endpoint;
use crate::config::{Broker, Config};
use crate::mqtt::{self, EmbeddedBroker, LinkOptions, Presence, Subscriber};
use crate::status::Health;
use crate::status::{SharedReadings, Submission};
use crate::web;
use engine::Engine;
pub(crate) use timers::Timers;

/// How many of the page's messages may wait for the engine.
const MAX_SUBMISSIONS: usize = 8;

pub(crate) struct Daemon {
    pub(crate) broker: Endpoint,
    pub(crate) http: Option<SocketAddr>,
    pub(crate) health: watch::Receiver<Health>,
    engine: Engine,
    link: LinkOptions,
    submissions: mpsc::Receiver<Submission>,
    embedded: Option<EmbeddedBroker>,
}

impl Daemon {
    /// Opens the database and every listener.
    pub(crate) async fn start(config: &Config) -> anyhow::Result<Self> {
        let ((health_sender, health), readings) =
            (watch::channel(Health::default()), SharedReadings::default());
        let engine = Engine::open(config, health_sender, readings.clone()).await?;
        let (submitter, submissions) = mpsc::channel(MAX_SUBMISSIONS);
        let http = web::serve(config, health.clone(), readings, submitter)?;
        let subscriptions = engine.subscriptions();
        let presence = Presence::new(config, health.clone());
        let subscriber = Subscriber {
            client_id: presence.client_id(&config.name),
            filters: subscriptions.wanted,
            optional_filters: config.home_assistant.birth_topic().into_iter().collect(),
            stale_filters: subscriptions.stale,
        };
        let (broker, embedded) = match &config.broker {
            Broker::External(endpoint) => (endpoint.clone(), None),
            &Broker::Embedded { listen, websocket } => {
                let embedded =
                    EmbeddedBroker::start(listen, websocket, config, &subscriber, &presence)
                        .await?;
                (embedded.endpoint.clone(), Some(embedded))
            }
        };
        tracing::info!(
            broker = %broker.address,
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
            presence: Some(presence),
        };
        Ok(Self {
            broker,
            http,
            health,
            engine,
            link,
            submissions,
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
            let _ = sd_notify::notify(&[NotifyState::Stopping]);
            stop.send_replace(true);
        });
        // Not only once connected: systemd would give up on a daemon that waits for its broker.
        let _ = sd_notify::notify(&[NotifyState::Ready]);
        let served = self
            .engine
            .run(mqtt::connect(self.link), self.submissions, stopping)
            .await;
        if let Some(embedded) = self.embedded {
            embedded.stop().await;
        }
        tracing::info!("stopped");
        served
    }
}

/// Ready once the process is asked to stop. The signals are caught from this call on.
pub(crate) fn stop_signal() -> std::io::Result<impl Future<Output = ()> + Send + 'static> {
    use tokio::signal::unix::{SignalKind, signal};
    let (mut terminate, mut interrupt) = (
        signal(SignalKind::terminate())?,
        signal(SignalKind::interrupt())?,
    );
    // Once caught, a file size limit is a failed write like a full disk, and not the end of the process.
    drop(signal(SignalKind::from_raw(
        rustix::process::Signal::XFSZ.as_raw(),
    ))?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}
