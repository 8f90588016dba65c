//! One turn of the engine: what it has taken in, and what it owes once that is on disk.

use plant::{Delivery, Effects, ErrorCode, ErrorReport, OpenCommand, Output};
use serde_json::json;
use tokio::sync::oneshot;

use super::requester::Requester;
use crate::mqtt::{Inbound, Publication};
use crate::store::journal::Entry;
use crate::store::{Batch, Delivered};

type Verdict = Result<(), ErrorReport>;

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
    /// What those of the publications that are errors say.
    pub(super) errors: Vec<ErrorReport>,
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
            errors: Vec::new(),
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
        self.errors.extend(next.errors);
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

    /// Answers a message that the plant has not taken.
    pub(super) fn refuse(&mut self, sender: &Requester, code: ErrorCode, why: &str) {
        self.errors.push(ErrorReport::new(&sender.topic, code, why));
        self.publications.extend(sender.refuse(code, why));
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
        // A full queue refuses every message of a flood, which would flood the log too.
        for error in effects.errors.iter().filter(|_| !effects.may_retry) {
            let (topic, code) = (&error.topic, json!(error.code));
            tracing::warn!(
                topic,
                code = code.as_str(),
                error = error.message,
                "reported an error"
            );
        }
        self.errors.extend(effects.errors);
        for (cell, output) in effects.outputs {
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
