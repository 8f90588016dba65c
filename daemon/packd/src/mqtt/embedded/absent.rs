//! The limits on what the broker keeps for clients that are away, all of them together.
//!
//! The broker limits only each client's queue, and does not tell its size. So the sizes are added up
//! here, before each message is copied into the queues.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, Weak};
use std::time::Instant;

use mqtt5::broker::MqttBroker;
use mqtt5::broker::events::{
    BrokerEventHandler, ClientConnectEvent, ClientDisconnectEvent, ClientPublishEvent,
    PublishAction,
};
use mqtt5::broker::router::MessageRouter;
use mqtt5::broker::storage::{DynamicStorage, QueuedMessage, StorageBackend};
use mqtt5::{QoS, strip_shared_subscription_prefix, topic_matches_filter};

use super::guard::OWNER;
use crate::net::warn_within_limit;

const MAX_SESSIONS: usize = 1000;
const MAX_BYTES: usize = 32 << 20;
/// What the broker needs for a message or a subscription, besides its own bytes.
const ENTRY_BYTES: usize = 512;

type Handled<'a, T = ()> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

struct Session {
    user: Option<String>,
    since: Instant,
    /// Those for which the broker keeps messages.
    filters: Vec<String>,
    bytes: usize,
}

#[derive(Default)]
pub(super) struct AbsentClients {
    /// Weak, since the router holds this.
    broker: OnceLock<(Weak<MessageRouter>, Arc<DynamicStorage>)>,
    sessions: Mutex<HashMap<String, Session>>,
}

impl AbsentClients {
    pub(super) fn watch(&self, broker: &MqttBroker, storage: Arc<DynamicStorage>) {
        let _ = self.broker.set((Arc::downgrade(&broker.router()), storage));
    }

    fn sessions(&self) -> MutexGuard<'_, HashMap<String, Session>> {
        self.sessions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    async fn note_departure(&self, client_id: &str) -> Option<()> {
        let (_, storage) = self.broker.get()?;
        let kept = storage.get_session(client_id).await.ok()??;
        if kept.connected || kept.user_id.as_deref() == Some(OWNER) {
            return None;
        }
        let queued = storage.get_queued_messages(client_id).await.ok()?;
        let under_way = storage.get_inflight_messages(client_id).await.ok()?;
        let sizes = (queued.iter().map(QueuedMessage::footprint))
            .chain(under_way.iter().map(|it| it.payload.len() + ENTRY_BYTES))
            .chain(kept.subscriptions.keys().map(|it| it.len() + ENTRY_BYTES));
        let session = Session {
            user: kept.user_id.clone(),
            since: Instant::now(),
            bytes: sizes.sum(),
            filters: (kept.subscriptions.iter())
                .filter(|(_, subscription)| subscription.qos != QoS::AtMostOnce)
                .map(|(filter, _)| strip_shared_subscription_prefix(filter).into())
                .collect(),
        };
        self.sessions().insert(client_id.into(), session);
        Some(())
    }

    fn note_message(&self, message: &ClientPublishEvent) {
        let bytes = message.topic.len() + message.payload.len() + ENTRY_BYTES;
        for Session {
            filters,
            bytes: held,
            ..
        } in self.sessions().values_mut()
        {
            let copies = filters
                .iter()
                .filter(|it| topic_matches_filter(&message.topic, it));
            *held = held.saturating_add(bytes.saturating_mul(copies.count()));
        }
    }

    /// A robot's session is small and one of few, so it is the last to go.
    fn take_excess(&self) -> Option<String> {
        let mut sessions = self.sessions();
        let bytes = sessions
            .values()
            .map(|it| it.bytes)
            .fold(0, usize::saturating_add);
        let (client_id, _) = if bytes > MAX_BYTES {
            sessions.iter().max_by_key(|(_, it)| it.bytes)?
        } else if sessions.len() > MAX_SESSIONS {
            let mut counts = HashMap::<_, usize>::new();
            for session in sessions.values() {
                *counts.entry(&session.user).or_default() += 1;
            }
            let rank = |it: &Session| (counts[&it.user], Reverse(it.since));
            sessions.iter().max_by_key(|(_, it)| rank(it))?
        } else {
            return None;
        };
        let client_id = client_id.clone();
        sessions.remove(&client_id);
        Some(client_id)
    }

    async fn keep_within_limits(&self) {
        while let Some(client_id) = self.take_excess() {
            self.end(&client_id).await;
        }
    }

    /// The whole session, so that the client learns on its return that messages are missing.
    async fn end(&self, client_id: &str) -> Option<()> {
        let (router, storage) = self.broker.get()?;
        let router = router.upgrade()?;
        let _no_login_meanwhile = router.lock_session(client_id).await;
        if router.is_connected(client_id).await {
            return None;
        }
        let why = format!(
            "an absent client's session has ended: all of them together may number {MAX_SESSIONS} and hold {} MiB",
            MAX_BYTES >> 20
        );
        warn_within_limit(None, &why);
        router.unregister_client(client_id).await;
        storage.remove_session(client_id).await.ok()?;
        storage.remove_queued_messages(client_id).await.ok()?;
        storage.remove_all_inflight_messages(client_id).await.ok()
    }
}

impl BrokerEventHandler for AbsentClients {
    fn on_client_connect<'a>(&'a self, event: ClientConnectEvent) -> Handled<'a> {
        self.sessions().remove(&*event.client_id);
        Box::pin(async {})
    }

    fn on_client_disconnect<'a>(&'a self, event: ClientDisconnectEvent) -> Handled<'a> {
        Box::pin(async move {
            self.note_departure(&event.client_id).await;
            self.keep_within_limits().await;
        })
    }

    fn on_client_publish<'a>(&'a self, event: ClientPublishEvent) -> Handled<'a, PublishAction> {
        Box::pin(async move {
            if event.qos != QoS::AtMostOnce {
                self.note_message(&event);
                self.keep_within_limits().await;
            }
            PublishAction::Continue
        })
    }
}
