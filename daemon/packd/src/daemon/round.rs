//! One turn of the engine: what it has taken in, and what it owes once that is on disk.

use plant::{Delivery, Effects};

use crate::journal::Entry;
use crate::mqtt::{Inbound, Publication};
use crate::store::{Batch, Identity};

pub(super) struct Round {
    pub(super) batch: Batch,
    pub(super) publications: Vec<Publication>,
    /// To be acknowledged, in this order.
    pub(super) received: Vec<Inbound>,
}

impl Round {
    pub(super) fn new(batch: Batch) -> Self {
        Self {
            batch,
            publications: Vec::new(),
            received: Vec::new(),
        }
    }

    /// Adds an event's journal entry and all that the event caused.
    pub(super) fn add(&mut self, effects: Effects, entry: Entry, identity: Option<Identity>) {
        let at = entry.at;
        tracing::debug!(kind = ?entry.kind, topic = entry.topic, "event");
        self.batch
            .append(entry, effects.cell, identity.filter(|_| !effects.may_retry));
        for (cell, output) in effects.outputs {
            if output.topic.ends_with("/out/error") {
                tracing::warn!(cell, error = output.payload, "reported an error");
            }
            let seq = self
                .batch
                .append(Entry::output(at, &output), Some(cell), None);
            let tag = (output.delivery == Delivery::Durable).then_some(seq);
            self.batch.queued.extend(tag);
            self.publications.push(Publication::of(output, tag));
        }
        self.batch.records.extend(
            effects
                .records
                .into_iter()
                .map(|(cell, record)| (at, cell, record)),
        );
    }
}
