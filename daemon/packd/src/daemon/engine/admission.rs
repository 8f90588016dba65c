//! The messages that never reach the plant: a flood, one for which the daemon lacks the memory, a
//! request with a forbidden response topic, and a request for a stored result.
//!
//! Each depends on this machine's clock, memory, accounts or database, so it stays out of the journal too.

use plant::{ErrorCode, JobKind};

use super::Engine;
use crate::daemon::requester::Requester;
use crate::daemon::round::Round;
use crate::daemon::throttle::Verdict;
use crate::process::memory;
use crate::store::journal::Entry;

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
    /// Whether a message from the broker goes on to the plant. If not, the round has its answer.
    pub(super) fn admits(&mut self, entry: &mut Entry, round: &mut Round) -> bool {
        // A kept session may still hold a subscription from earlier settings.
        let Some((cell, source)) = self.plant.route(&entry.topic) else {
            self.plant.tell_stand_ins(entry, round);
            return false;
        };
        // Dropped before anything is answered there.
        let forbidden = (entry.response_topic.as_ref())
            .and_then(|topic| self.response_topics.refusal(topic, entry.sender.as_deref()));
        entry.response_topic.take_if(|_| forbidden.is_some());
        let verdict = self.throttle.judge(&entry.topic, self.started.elapsed());
        if verdict == Verdict::Complain {
            let message = format!(
                "max_rate: the topic brings more than {} messages a second",
                self.throttle.per_second
            );
            tracing::warn!(topic = entry.topic, "{message}");
            round.refuse(
                &Requester::of(entry, &self.prefix, cell),
                ErrorCode::Busy,
                &message,
            );
        }
        if verdict != Verdict::Admit {
            self.readings.write().throttled += 1;
            return false;
        }
        // A device's message counts all the same, since it needs no answer.
        if let Some(why) = forbidden
            && (source == "result" || JobKind::named(source).is_some())
        {
            let requester = Requester::of(entry, &self.prefix, cell);
            round.refuse(&requester, ErrorCode::Invalid, &why);
            return false;
        }
        let answer = (source == "result").then(|| self.results.ask(cell, entry));
        answer
            .flatten()
            .map(|answer| round.publications.extend(answer))
            .is_none()
    }

    /// Checked before the message is parsed, since the broker would deliver it again after every death.
    pub(super) fn has_memory_for(&mut self, entry: &Entry, round: &mut Round) -> bool {
        let Some((cell, source)) = self.plant.route(&entry.topic) else {
            return true;
        };
        let (bytes, held) = (entry.payload.len(), self.attachment_bytes);
        let (code, message) = if let Err(why) =
            self.memory.check(memory::needed_for(&entry.payload))
        {
            (
                ErrorCode::TooLarge,
                format!("payload: has {bytes} bytes, {why}"),
            )
        } else if JobKind::named(source).is_some() && held + bytes as u64 > self.memory.for_queues()
        {
            self.throttle.penalise(&entry.topic);
            let why = format!(
                "queue: the unfinished jobs hold {} MB, which is all the memory that the daemon can spare",
                held >> 20
            );
            (ErrorCode::Busy, why)
        } else {
            return true;
        };
        tracing::warn!(topic = entry.topic, "{message}");
        round.refuse(&Requester::of(entry, &self.prefix, cell), code, &message);
        false
    }
}
