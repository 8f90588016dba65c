//! What the broker, the other protocols and the searches bring, as events.

use plant::{ErrorCode, Input, Interruption};
use serde_json::json;

use super::Engine;
use crate::daemon::round::Round;
use crate::daemon::searches::SearchEvent;
use crate::daemon::timers::Timers;
use crate::mqtt::{Inbound, LinkEvent, Publication, Retained};
use crate::status::Submission;
use crate::store::journal::{Entry, Kind, now};

/// Far more than signals need, and little enough to parse without a look at the free memory.
const MAX_SIGNALS_BYTES: usize = 1 << 16;

impl Engine {
    pub(super) fn hear(&mut self, event: SearchEvent, round: &mut Round) -> anyhow::Result<()> {
        match event {
            SearchEvent::Answer(answer) => {
                let topic = format!("{}/{}/search", self.prefix, answer.ticket.cell);
                let entry = Entry::internal(now(), Kind::Search, topic, &answer);
                self.apply(Input::Answer(answer), entry, None, round)?;
            }
            // How far a search has come depends on the clock, so it stays out of the journal.
            SearchEvent::Progress(jobs) => {
                for (cell, message) in jobs {
                    round.publications.push(Publication::new(
                        format!("{}/{cell}/progress", self.prefix),
                        message.to_string(),
                    ));
                    self.readings
                        .write()
                        .cells
                        .entry(cell)
                        .or_default()
                        .progress = message;
                }
            }
        }
        Ok(())
    }

    pub(super) fn take(&mut self, event: LinkEvent, round: &mut Round) -> anyhow::Result<()> {
        match event {
            LinkEvent::TakenOver { cell, from } => {
                self.interrupt(Interruption::TakenOver { cell, from }, round)?
            }
            LinkEvent::Connected(session, retained) => {
                self.publisher.connect(session);
                // Before any command is sent again.
                self.compare_with(retained, round)?;
                self.readings.write().connections += 1;
                let entry = Entry::internal(
                    now(),
                    Kind::Connected,
                    format!("{}/connected", self.node_topic),
                    &json!({}),
                );
                self.apply(Input::Connected, entry, None, round)?;
            }
            LinkEvent::Subscribed => self.health.send_modify(|health| health.broker = true),
            LinkEvent::Answering(answers) => {
                self.health.send_modify(|health| health.broker = answers)
            }
            LinkEvent::Answered(asked) => self.timers.answered(asked, self.started.elapsed()),
            LinkEvent::Message(inbound) => {
                self.receive(&inbound, round)?;
                round.received.push(inbound);
            }
            LinkEvent::Confirmed(seq) => round
                .batch
                .confirmed
                .extend(self.publisher.confirm(seq).then_some(seq)),
            LinkEvent::Refused(seq) => {
                self.publisher.note_refusal(seq);
                self.readings.write().refused_by_broker += 1;
            }
            LinkEvent::TooLarge(sent) => {
                let dropped = self.publisher.set_aside(&sent, &self.prefix);
                round.batch.confirmed.extend(dropped);
                self.readings.write().refused_by_broker += 1;
            }
            LinkEvent::Disconnected => {
                self.publisher.disconnect();
                // A device that cannot be reached is not silent.
                self.timers = Timers::behind_link();
                self.health.send_modify(|health| health.broker = false);
            }
            LinkEvent::Excluded(cause) => Err(cause)?,
        }
        Ok(())
    }

    /// Tells the plant what the broker knows and the database does not.
    fn compare_with(&mut self, retained: Retained, round: &mut Round) -> anyhow::Result<()> {
        for (cell, state) in retained.states {
            if let Some(interruption) = self.plant.compare_state(&cell, &state) {
                self.interrupt(interruption, round)?;
            }
        }
        for (cell, signals) in retained.signals {
            let topic = format!("{}/{cell}/in/signals", self.prefix);
            let entry = Entry::new(now(), Kind::Retained, topic, &signals);
            if signals.len() <= MAX_SIGNALS_BYTES && self.plant.heeds_kept(&entry.message()) {
                self.apply(Input::Message(entry.message()), entry, None, round)?;
            }
        }
        Ok(())
    }

    pub(super) fn submit(
        &mut self,
        submission: Submission,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        let mut outcome = Ok(());
        if let Some((topic, payload)) = submission.message {
            let mut entry = Entry::new(now(), Kind::In, topic.clone(), payload.as_bytes());
            entry.sender = submission.sender;
            let earlier = round.errors.len();
            self.deliver(entry, None, round)?;
            // A stop that the message causes is an error too, but about another topic.
            let mut errors = round.errors.iter().skip(earlier);
            outcome = errors
                .find(|it| it.topic == topic)
                .cloned()
                .map_or(Ok(()), Err);
        }
        if !outcome
            .as_ref()
            .is_err_and(|why| why.code == ErrorCode::Busy)
        {
            round.batch.bookmarks.extend(submission.bookmark);
        }
        round.verdicts.push((submission.verdict, outcome));
        Ok(())
    }

    fn receive(&mut self, inbound: &Inbound, round: &mut Round) -> anyhow::Result<()> {
        let topic = inbound.topic();
        if self.home_assistant_topic.as_ref() == Some(&topic) {
            if inbound.payload() == b"online" {
                self.publisher.announce();
            }
            return Ok(());
        }
        let kind = if inbound.is_retained() {
            Kind::Retained
        } else {
            Kind::In
        };
        let mut entry = Entry::new(now(), kind, topic, inbound.payload());
        entry.oversize = entry.oversize.or(inbound.oversize);
        (entry.response_topic, entry.correlation) =
            (inbound.response_topic(), inbound.correlation());
        entry.sender = inbound.account().filter(|_| self.knows_senders);
        if !self.admits(&mut entry, round) {
            return Ok(());
        }
        self.deliver(entry, Some(inbound), round)
    }

    /// Hands a message to the plant, marked as a repeat if the broker has delivered it before.
    fn deliver(
        &mut self,
        mut entry: Entry,
        packet: Option<&Inbound>,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        if !self.has_memory_for(&entry, round) {
            return Ok(());
        }
        let mut message = entry.message();
        let packet_id = packet.and_then(Inbound::packet_id);
        let delivered = packet_id.map(|id| message.delivery_fingerprint(id, &entry.payload));
        if let Some(delivered) = delivered.filter(|_| packet.is_some_and(Inbound::is_redelivery))
            && self.deliveries.has_seen(delivered)
        {
            (entry.kind, message.repeat) = (Kind::Repeat, true);
        }
        self.apply(Input::Message(message), entry, delivered, round)
    }

    pub(super) fn interrupt(
        &mut self,
        interruption: Interruption,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        self.report_absence(round)?;
        self.plant.interrupt(interruption, round)
    }

    /// Tells the plant of a long absence, before it can act on anything that has come meanwhile.
    pub(super) fn report_absence(&mut self, round: &mut Round) -> anyhow::Result<()> {
        let absence = self
            .publisher
            .is_connected()
            .then(|| self.absence.take_absence());
        absence
            .flatten()
            .map_or(Ok(()), |absence| self.interrupt(absence, round))
    }
}
