//! The running daemon: its parts, started and stopped in order.

mod absence;
mod backups;
mod engine;
mod guarded;
mod pools;
mod publisher;
mod requester;
mod results;
mod round;
mod searches;
mod stand_in;
mod stops;
mod throttle;
mod timers;

use std::sync::Arc;

use sd_notify::NotifyState;
use tokio::sync::{mpsc, watch};

use crate::accounts::Logins;
use crate::config::{Broker, Config, Endpoint};
use crate::mqtt::{self, EmbeddedBroker, LinkOptions, Presence, Strays, Subscriber};
use crate::sparkplug::EdgeNode;
use crate::status::{EngineHandle, Health, SharedReadings, Submission};
use crate::store::Store;
use crate::{modbus, web};
use engine::{Engine, Inbox};
pub(crate) use timers::Timers;

/// How many of the page's messages may wait for the engine.
const MAX_SUBMISSIONS: usize = 8;
/// Each cell's PLC waits for one at a time.
const MAX_DEVICE_SUBMISSIONS: usize = 512;

pub(crate) struct Daemon {
    /// The broker, as other clients reach it.
    pub(crate) broker: Endpoint,
    /// The page's address.
    pub(crate) page: Option<String>,
    pub(crate) health: watch::Receiver<Health>,
    engine: Engine,
    store: Store,
    link: LinkOptions,
    submissions: [mpsc::Receiver<Submission>; 2],
    embedded: Option<EmbeddedBroker>,
    sparkplug: Option<EdgeNode>,
}

impl Daemon {
    /// Opens the database and every listener.
    pub(crate) async fn start(config: &Config) -> anyhow::Result<Self> {
        let ((health_sender, health), readings) =
            (watch::channel(Health::default()), SharedReadings::default());
        let (engine, mut store) =
            Engine::open(config, health_sender.clone(), readings.clone()).await?;
        backups::start(config, health_sender, readings.clone())?;
        let handle = |capacity| {
            let (submitter, submissions) = mpsc::channel(capacity);
            let (health, readings) = (health.clone(), readings.clone());
            (
                EngineHandle {
                    health,
                    readings,
                    submitter,
                },
                submissions,
            )
        };
        let (for_page, from_page) = handle(MAX_SUBMISSIONS);
        let (for_devices, from_devices) = handle(MAX_DEVICE_SUBMISSIONS);
        let logins = Arc::new(Logins::new(&config.access.accounts)?);
        let strays = Strays::new(config);
        let page = web::serve(config, for_page, Arc::clone(&logins), strays.clone())?;
        let page = page.map(|address| format!("{}://{address}", config.access.scheme()));
        let bookmarks = store.bookmarks().await?;
        let modbus = modbus::serve(config, &for_devices, &bookmarks)?;
        let subscriptions = engine.subscriptions();
        let presence = Presence::new(config, health.clone());
        let subscriber = Subscriber {
            client_id: presence.client_id(&config.name),
            filters: subscriptions.wanted,
            optional_filters: config.home_assistant.birth_topic().into_iter().collect(),
            stale_filters: subscriptions.stale,
        };
        let (own_way, embedded) = match &config.broker {
            Broker::External(endpoint) => {
                let client_id = format!("{}-strays", subscriber.client_id);
                tokio::spawn(strays.listen(endpoint.clone(), client_id));
                (endpoint.clone(), None)
            }
            &Broker::Embedded { listen, websocket } => {
                let (ports, own) = ((listen, websocket), (&subscriber, &presence));
                let embedded = EmbeddedBroker::start(ports, config, own, logins, strays).await?;
                (embedded.endpoint.clone(), Some(embedded))
            }
        };
        let mut broker = own_way.clone();
        if let Some(embedded) = &embedded {
            broker.address = embedded.address.into();
        }
        let websocket_scheme = config.access.scheme().replace("http", "ws");
        tracing::info!(
            broker = %broker.address,
            embedded = embedded.is_some(),
            tls = embedded.as_ref().and_then(|own| own.secure).map(|address| format!("mqtts://{address}")),
            websocket = embedded.as_ref().and_then(|own| own.websocket).map(|address| format!("{websocket_scheme}://{address}/mqtt")),
            http = page,
            modbus = modbus.map(|address| address.to_string()),
            db = %config.db.display(),
            cells = config.plant.cells.keys().cloned().collect::<Vec<_>>().join(","),
            "started"
        );
        let client_id = format!("{}-sparkplug", subscriber.client_id);
        let sparkplug = EdgeNode::start(config, (&own_way, client_id), for_devices, &bookmarks);
        let link = LinkOptions {
            broker: own_way,
            subscriber,
            keep_alive: config.keep_alive,
            presence: Some(presence),
        };
        Ok(Self {
            broker,
            page,
            health,
            engine,
            store,
            link,
            submissions: [from_page, from_devices],
            embedded,
            sparkplug,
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
        let [from_page, from_devices] = self.submissions;
        let inbox = Inbox {
            link: mqtt::connect(self.link),
            from_page,
            from_devices,
            stopping,
        };
        let served = self.engine.run(self.store, inbox).await;
        if let Some(sparkplug) = self.sparkplug {
            sparkplug.stop().await;
        }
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
