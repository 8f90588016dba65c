//! A Sparkplug B 3.0 edge node, whose devices are the cells and whose metrics are their states.
//!
//! It has a connection of its own, since Sparkplug wants a clean session and the one will.

mod host;
mod payload;
mod session;

use std::time::Duration;

use anyhow::anyhow;
use tokio::sync::watch;
use tokio::task::JoinHandle;
use tokio::time::{MissedTickBehavior, interval, sleep, timeout};

use crate::config::{Config, Endpoint};
use crate::mqtt::Client;
use crate::status::{Bookmark, Bookmarks, EngineHandle};
use host::Host;
use payload::asks_for_rebirth;
use session::Session;

const BOOKMARK: &str = "sparkplug";
/// Changes within this time go out as one.
const REPORT_EVERY: Duration = Duration::from_millis(200);
const CONNECT_AGAIN_AFTER: Duration = Duration::from_secs(2);
const PATIENCE: Duration = Duration::from_secs(2);

pub(crate) struct EdgeNode {
    stop: watch::Sender<()>,
    task: JoinHandle<()>,
}

struct Node {
    /// `spBv1.0/GROUP`
    group: String,
    name: String,
    /// The topic of the primary host's state, if one is set.
    host_topic: Option<String>,
    broker: Endpoint,
    client_id: String,
    engine: EngineHandle,
    birth_number: u8,
    stopping: watch::Receiver<()>,
}

impl EdgeNode {
    /// Starts it, if the settings have a group.
    pub(crate) fn start(
        config: &Config,
        (broker, client_id): (&Endpoint, String),
        engine: EngineHandle,
        bookmarks: &Bookmarks,
    ) -> Option<Self> {
        let last = bookmarks.get(BOOKMARK).and_then(|it| it.parse::<u8>().ok());
        let (stop, stopping) = watch::channel(());
        let node = Node {
            group: format!("spBv1.0/{}", config.sparkplug_group.as_ref()?),
            name: config.name.clone(),
            host_topic: (config.sparkplug_host.as_ref()).map(|id| format!("spBv1.0/STATE/{id}")),
            broker: broker.clone(),
            client_id,
            engine,
            birth_number: last.map_or(0, |last| last.wrapping_add(1)),
            stopping,
        };
        let task = tokio::spawn(node.stay_connected());
        Some(Self { stop, task })
    }

    /// Publishes its death.
    pub(crate) async fn stop(self) {
        drop(self.stop);
        let _ = timeout(PATIENCE, self.task).await;
    }
}

impl Node {
    async fn stay_connected(mut self) {
        // Not before the cells' link stands: a second daemon must not end the first one's session.
        while self.engine.health.wait_for(|it| it.broker).await.is_ok() {
            let Err(why) = self.serve().await else { return };
            tracing::warn!("no Sparkplug connection to the broker: {why}");
            self.birth_number = self.birth_number.wrapping_add(1);
            sleep(CONNECT_AGAIN_AFTER).await;
        }
    }

    /// Returns `Ok` only if the node is to end.
    async fn serve(&mut self) -> anyhow::Result<()> {
        let bookmark = Bookmark {
            name: BOOKMARK.into(),
            state: self.birth_number.to_string(),
        };
        // A database that cannot be written is something that a dashboard should get to see.
        let _ = timeout(PATIENCE, self.engine.submit(None, None, bookmark)).await;
        let mut session = Session::new((&self.group, &self.name), self.birth_number);
        let (death, commands) = (session.topic("DEATH", ""), session.topic("CMD", ""));
        let will = (&*death, session.death());
        let mut client = Client::connect(&self.broker, self.client_id.clone(), will).await?;
        client.subscribe(&commands).await?;
        if let Some(topic) = &self.host_topic {
            client.subscribe(topic).await?;
            tracing::info!("the Sparkplug node waits for its primary host on {topic}");
        }
        let mut host = Host::default();
        let mut ticks = interval(REPORT_EVERY);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut owes_births = true;
        let outcome = loop {
            let may_publish = self.host_topic.is_none() || host.is_online();
            tokio::select! {
                _ = self.stopping.changed() => break Ok(()),
                heard = client.receive() => match heard? {
                    (topic, state) if self.host_topic.as_ref() == Some(&topic) => {
                        let was_online = host.online_since;
                        host.hear(&state);
                        if may_publish && !host.is_online() {
                            break Err(anyhow!("its primary host has gone offline"));
                        }
                        // A host that has connected anew knows nothing.
                        owes_births |= host.online_since != was_online;
                    }
                    (_, command) => owes_births |= asks_for_rebirth(&command),
                },
                _ = ticks.tick(), if may_publish => match std::mem::take(&mut owes_births) {
                    true => session.send_births(&mut client, &self.engine)?,
                    false => session.send_changes(&mut client, &self.engine)?,
                },
            }
        };
        // The specification asks for both the death and, on MQTT 5, the will.
        if client.publish(&death, session.death(), false).await.is_ok() {
            client.close_with_will().await;
        }
        outcome
    }
}
