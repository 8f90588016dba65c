//! All that goes to the broker, and what has to go again on a new connection.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use plant::Output;

use crate::mqtt::{Publication, Sent, Session};

#[derive(Default)]
pub(super) struct Publisher {
    session: Option<Session>,
    /// Messages that the broker has not confirmed, by their place in the journal.
    outbox: BTreeMap<i64, Publication>,
    /// Those of them that it refused on this connection.
    refused: BTreeSet<i64>,
    /// Those of them that were too large, and now hold the error that says so.
    replaced: BTreeSet<i64>,
    /// The topics of other messages that were too large, on this connection.
    oversize_topics: BTreeSet<String>,
    /// The last payload on each retained topic, on this connection.
    retained: BTreeMap<String, String>,
    /// For Home Assistant.
    announcements: Vec<Publication>,
}

impl Publisher {
    pub(super) fn new(outbox: Vec<(i64, Output)>, announcements: Vec<(String, String)>) -> Self {
        let announcements = announcements
            .into_iter()
            .map(|(topic, payload)| Publication::retained(topic, payload))
            .collect();
        let outbox = outbox
            .into_iter()
            .map(|(seq, output)| (seq, Publication::of(output, Some(seq))));
        Self {
            outbox: outbox.collect(),
            announcements,
            ..Self::default()
        }
    }

    pub(super) fn connect(&mut self, session: Session) {
        self.outbox
            .values()
            .for_each(|unconfirmed| session.publish(unconfirmed.clone()));
        self.session = Some(session);
        self.refused.clear();
        self.oversize_topics.clear();
        self.retained.clear();
        self.announce();
    }

    pub(super) fn disconnect(&mut self) -> Option<Session> {
        self.session.take()
    }

    pub(super) fn is_connected(&self) -> bool {
        self.session.is_some()
    }

    pub(super) fn unconfirmed(&self) -> usize {
        self.outbox.len()
    }

    pub(super) fn announce(&self) {
        self.announcements
            .iter()
            .cloned()
            .for_each(|announcement| self.send(announcement));
    }

    /// Leaves out a retained message that says nothing new.
    pub(super) fn publish(&mut self, publication: Publication) {
        self.outbox
            .extend(publication.tag.map(|seq| (seq, publication.clone())));
        let Publication {
            topic,
            payload,
            retain,
            ..
        } = &publication;
        if !retain
            || self
                .retained
                .insert(topic.clone(), payload.clone())
                .as_ref()
                != Some(payload)
        {
            self.send(publication);
        }
    }

    /// Whether the outbox held it.
    pub(super) fn confirm(&mut self, seq: i64) -> bool {
        self.replaced.remove(&seq);
        self.outbox.remove(&seq).is_some()
    }

    /// Publishes an error in place of a message that is too large. If that error is too large as
    /// well, returns its place in the journal, to be dropped from the outbox.
    pub(super) fn set_aside(&mut self, sent: &Sent, prefix: &str) -> Option<i64> {
        let first = match sent.tag {
            Some(seq) => self.replaced.insert(seq),
            None => self.oversize_topics.insert(sent.topic.clone()),
        };
        if first || sent.tag.is_some() {
            tracing::error!(
                topic = sent.topic,
                bytes = sent.bytes,
                "a message is too large for the broker, and is set aside"
            );
        }
        let original = sent.tag.and_then(|seq| self.outbox.get(&seq));
        match sent.too_large(prefix, original).filter(|_| first) {
            Some(error) => {
                self.publish(error);
                None
            }
            None => sent.tag.filter(|&seq| self.confirm(seq)),
        }
    }

    pub(super) fn round_trip(&self, now: Duration) {
        if let Some(session) = &self.session {
            session.round_trip(now);
        }
    }

    pub(super) fn note_refusal(&mut self, seq: Option<i64>) {
        self.refused.extend(seq);
    }

    /// A broker's rules can change while the connection stands.
    pub(super) fn retry_refused(&mut self) {
        let refused = std::mem::take(&mut self.refused);
        refused
            .iter()
            .filter_map(|seq| self.outbox.get(seq))
            .for_each(|again| self.send(again.clone()));
    }

    fn send(&self, publication: Publication) {
        if let Some(session) = &self.session {
            session.publish(publication);
        }
    }
}
