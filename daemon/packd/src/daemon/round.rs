//! One turn of the engine: what it has taken in, and what it owes once that is on disk.

use plant::{Delivery, Effects, Output};
use tokio::sync::oneshot;

use crate::mqtt::{Inbound, Publication};
use crate::status::Refused;
use crate::store::journal::Entry;
use crate::store::{Batch, Delivered};

type Verdict = Result<(), Refused>;

pub(super) struct Round {
    pub(super) batch: Batch,
    pub(super) publications: Vec<Publication>,
    /// Each changed cell, its kind and its state.
    pub(super) states: Vec<(String, String, Output)>,
    /// To be acknowledged, in this order.
    pub(super) received: Vec<Inbound>,
    /// To be told to those who submitted.
    pub(super) verdicts: Vec<(oneshot::Sender<Verdict>, Verdict)>,
    pub(super) events: u64,
}

impl Round {
    pub(super) fn new(batch: Batch) -> Self {
        Self {
            batch,
            publications: Vec::new(),
            states: Vec::new(),
            received: Vec::new(),
            verdicts: Vec::new(),
            events: 0,
        }
    }

    /// Adds an event's journal entry and all that the event caused.
    pub(super) fn add(&mut self, effects: Effects, entry: Entry, delivered: Option<Delivered>) {
        let at = entry.at;
        self.events += 1;
        tracing::debug!(kind = ?entry.kind, topic = entry.topic, "event");
        self.batch.append(
            entry,
            effects.cell,
            delivered.filter(|_| !effects.may_retry),
        );
        for (cell, output) in effects.outputs {
            // A full queue refuses every message of a flood, which would flood the log too.
            if output.topic.ends_with("/out/error") && !effects.may_retry {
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
