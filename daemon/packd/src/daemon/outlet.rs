//! All that goes to the broker, and what has to go again on a new connection.

use std::collections::{BTreeMap, BTreeSet};

use plant::Output;

use crate::mqtt::{Publication, Session};

#[derive(Default)]
pub(super) struct Outlet {
    session: Option<Session>,
    /// Messages that the broker has not confirmed, by their place in the journal.
    outbox: BTreeMap<i64, Publication>,
    /// Those of them that it refused on this connection.
    refused: BTreeSet<i64>,
    /// The last payload on each retained topic, on this connection.
    retained: BTreeMap<String, String>,
    /// For Home Assistant.
    announcements: Vec<Publication>,
}

impl Outlet {
    pub(super) fn new(outbox: Vec<(i64, Output)>, announcements: Vec<Publication>) -> Self {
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
        self.outbox.remove(&seq).is_some()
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
