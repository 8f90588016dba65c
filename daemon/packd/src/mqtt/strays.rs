//! Messages that no cell hears, as when a device has a slip in its topic.
//!
//! The cells' link must not subscribe to them: with overlapping filters, some brokers deliver a message
//! twice. So the embedded broker tells of them, and on another a client of their own listens, for as
//! long as someone looks.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use super::client::Client;
use super::wire::Greeting;
use crate::config::{Config, Endpoint};
use crate::store::journal::{format_time, now};

const MAX_TOPICS: usize = 100;
const MAX_TOPIC_CHARS: usize = 200;
const LISTENS_FOR: Duration = Duration::from_secs(600);
const TRY_AGAIN_AFTER: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub(crate) struct Strays(Arc<Shared>);

struct Shared {
    prefix: String,
    cells: BTreeSet<String>,
    seen: Mutex<Seen>,
    looked_at: Notify,
}

#[derive(Clone, Default, Serialize)]
pub(crate) struct Seen {
    /// For each topic, how many messages came, and when the last did.
    topics: BTreeMap<String, (u64, String)>,
    /// On an outside broker, why they are not all seen.
    caveat: String,
}

impl Strays {
    pub(crate) fn new(config: &Config) -> Self {
        Self(Arc::new(Shared {
            prefix: config.plant.prefix.clone(),
            cells: config.plant.cells.keys().cloned().collect(),
            seen: Mutex::default(),
            looked_at: Notify::new(),
        }))
    }

    fn seen(&self) -> MutexGuard<'_, Seen> {
        self.0.seen.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn look(&self) -> Seen {
        self.0.looked_at.notify_one();
        self.seen().clone()
    }

    /// Counts a message, if its topic has the form of an input and no cell of this daemon has that input.
    pub(super) fn note(&self, topic: &str) {
        let own = topic
            .strip_prefix(&self.0.prefix)
            .and_then(|rest| rest.strip_prefix('/')?.split_once("/in/"));
        if !topic.contains("/in/") || own.is_some_and(|(cell, _)| self.0.cells.contains(cell)) {
            return;
        }
        let topics = &mut self.seen().topics;
        let (count, last_at) = topics
            .entry(topic.chars().take(MAX_TOPIC_CHARS).collect())
            .or_default();
        (*count, *last_at) = (*count + 1, format_time(now()));
        if topics.len() > MAX_TOPICS
            && let Some(oldest) = topics
                .iter()
                .min_by_key(|(_, (_, at))| at)
                .map(|(topic, _)| topic.clone())
        {
            topics.remove(&oldest);
        }
    }

    /// Listens on an outside broker, from each look until some minutes after the last.
    pub(crate) async fn listen(self, broker: Endpoint, client_id: String) {
        self.seen().caveat = "The broker is being asked.".into();
        loop {
            self.0.looked_at.notified().await;
            let unwatched = async {
                while timeout(LISTENS_FOR, self.0.looked_at.notified())
                    .await
                    .is_ok()
                {}
            };
            tokio::select! {
                () = unwatched => {}
                Err(why) = self.hear(&broker, &client_id) => {
                    self.seen().caveat = format!("They cannot be seen on this broker: {why:#}.");
                    sleep(TRY_AGAIN_AFTER).await;
                }
            }
        }
    }

    async fn hear(&self, broker: &Endpoint, client_id: &str) -> anyhow::Result<()> {
        let greeting = Greeting {
            client_id: client_id.into(),
            ..Greeting::default()
        };
        let mut client = Client::open(broker, greeting).await?;
        client
            .subscribe(&format!("{}/+/in/#", self.0.prefix))
            .await?;
        self.seen().caveat = "They are counted only while this tab is open. Another daemon on this broker may serve them.".into();
        loop {
            self.note(&client.receive().await?.0);
        }
    }
}
