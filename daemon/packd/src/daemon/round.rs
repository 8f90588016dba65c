//! One turn of the engine: what it has taken in, and what it owes once that is on disk.

use plant::{Delivery, Effects, OpenCommand, Output};
use tokio::sync::oneshot;

use crate::mqtt::{Inbound, Publication};
use crate::status::Refused;
use crate::store::journal::Entry;
use crate::store::{Batch, Delivered};

type Verdict = Result<(), Refused>;

/// A cell as others are to see it.
pub(super) struct CellState {
    pub(super) cell: String,
    pub(super) kind: String,
    pub(super) state: Output,
    pub(super) commands: Vec<OpenCommand>,
}

pub(super) struct Round {
    pub(super) batch: Batch,
    pub(super) publications: Vec<Publication>,
    pub(super) states: Vec<CellState>,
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

    /// An empty round, whose events follow this one's.
    pub(super) fn next(&self) -> Self {
        Self::new(Batch::after(self.batch.last_seq()))
    }

    /// Takes in the [next](Self::next) round.
    pub(super) fn absorb(&mut self, next: Self) {
        self.batch.absorb(next.batch);
        self.publications.extend(next.publications);
        next.states.into_iter().for_each(|state| self.show(state));
        self.received.extend(next.received);
        self.verdicts.extend(next.verdicts);
        self.events += next.events;
    }

    pub(super) fn is_empty(&self) -> bool {
        self.batch.is_empty()
            && self.publications.is_empty()
            && self.received.is_empty()
            && self.verdicts.is_empty()
    }

    /// Drops the commands under this start of a topic that would do harm if they came late.
    pub(super) fn withhold_commands(&mut self, under: &str) {
        self.publications
            .retain(|it| it.expires.is_none() || !it.topic.starts_with(under));
    }

    pub(super) fn show(&mut self, state: CellState) {
        self.states.retain(|earlier| earlier.cell != state.cell);
        self.states.push(state);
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
