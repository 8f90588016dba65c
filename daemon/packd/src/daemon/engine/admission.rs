//! Refusing a message for which the daemon lacks the memory, before it is parsed.
//!
//! The broker would deliver it again after every death. Memory differs from one machine to the next,
//! so the refusal stays out of the plant and the journal.

use plant::JobKind;

use super::Engine;
use crate::daemon::requester::Requester;
use crate::daemon::round::Round;
use crate::journal::Entry;
use crate::memory;

/// A round takes no more messages once it holds this much, since it keeps several copies of each.
const MAX_ROUND_BYTES: usize = 1 << 20;

impl Round {
    fn received_bytes(&self) -> usize {
        self.received
            .iter()
            .map(|inbound| inbound.payload().len())
            .sum()
    }

    pub(super) fn is_full(&self) -> bool {
        self.received_bytes() >= MAX_ROUND_BYTES
    }
}

impl Engine {
    /// Whether the message may go on to the plant. If not, the round has its error.
    pub(super) fn has_memory_for(&mut self, entry: &Entry, round: &mut Round) -> bool {
        let Some((cell, source)) = self.cell_and_source(&entry.topic) else {
            return true;
        };
        let (bytes, held) = (entry.payload.len(), self.store.attachment_bytes());
        let (code, message) = if let Err(why) =
            self.memory.check(memory::needed_for(&entry.payload))
        {
            ("too_large", format!("payload: has {bytes} bytes, {why}"))
        } else if JobKind::named(source).is_some() && held + bytes as u64 > self.memory.for_queues()
        {
            self.throttle.penalise(&entry.topic);
            let why = format!(
                "queue: the unfinished jobs hold {} MB, which is all the memory that the daemon can spare",
                held >> 20
            );
            ("busy", why)
        } else {
            return true;
        };
        tracing::warn!(topic = entry.topic, "{message}");
        round
            .publications
            .extend(Requester::of(entry, &self.prefix, cell).refuse(code, &message));
        false
    }

    /// Splits `PREFIX/CELL/in/SOURCE`.
    pub(super) fn cell_and_source<'a>(&self, topic: &'a str) -> Option<(&'a str, &'a str)> {
        let (cell, rest) = topic
            .strip_prefix(&self.prefix)?
            .strip_prefix('/')?
            .split_once('/')?;
        Some((
            cell,
            rest.strip_prefix("in")
                .map_or(rest, |source| source.trim_start_matches('/')),
        ))
    }
}
