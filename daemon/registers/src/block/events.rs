//! Events from the PLC, each passed on once.

use std::time::Duration;

use serde_json::{Map, Value};

use super::Block;
use crate::engine::Engine;
use crate::map::{EVENTS, Event, ITEM, RESULTS, places};
use crate::progress::Taken;
use crate::writes::LONGEST_PASS;

/// The fields in which 0 means that there is none.
const OPTIONAL: [&str; 4] = ["skin", "lot", "grade", "bay"];
const FLAGS: [&str; 3] = ["retry", "unchanged", "as_read"];
/// The fields that a PLC may keep up to date between its events.
const MIRRORED: [&str; 5] = ["encoder", "lot", "grade", "hold", "height"];

impl Block {
    pub(super) async fn pass_on_events(&mut self, now: Duration, engine: &mut impl Engine) {
        let is_watched = |first: Duration| now >= first + LONGEST_PASS;
        self.progress.knows_writers |= self.first_written_at.is_some_and(is_watched);
        let mut measurement_waits = false;
        for (index, event) in EVENTS.iter().enumerate() {
            if !self.has_news(index) || (measurement_waits && event.source == "conveyor") {
                continue;
            }
            match self.writes[index].is_complete(self.progress.knows_writers, now) {
                true => self.take_event(index, engine).await,
                false => measurement_waits |= event.source == "camera",
            }
        }
    }

    /// Takes each event that the write which makes the block `after` would replace, so that none is
    /// lost to a PLC that does not wait.
    pub(super) async fn pass_on_events_that_end(
        &mut self,
        after: &[u16],
        engine: &mut impl Engine,
    ) {
        for (index, event) in EVENTS.iter().enumerate() {
            let ends = [event.first, event.last]
                .iter()
                .any(|&at| after[at] != self.registers.words[at]);
            if ends && !self.writes[index].has_repeated_fields() && self.has_news(index) {
                self.take_event(index, engine).await;
            }
        }
    }

    /// Whether a row's numbers agree, and it is not the event that was taken last.
    fn has_news(&mut self, index: usize) -> bool {
        let (event, row) = (&EVENTS[index], &mut self.writes[index]);
        let words = &self.registers.words[event.first..=event.last];
        let (number, taken) = (words[0], self.progress.events.get(event.source));
        if words.last() != Some(&number) {
            return false;
        }
        let Some(taken) = taken.filter(|taken| taken.number() == number && number != 0) else {
            return number != taken.map_or(0, Taken::number);
        };
        if row.signed_by.is_none() || row.signed_by == self.senders[index] || !row.is_renewed() {
            return false;
        }
        // A PLC that has restarted its count may come back with the very number that was taken last.
        let own = event
            .fields
            .iter()
            .filter(|it| !MIRRORED.contains(&it.field));
        let mut own = places(own).map(|at| at - event.first);
        let is_other = own.any(|at| taken.words.get(at) != Some(&words[at]));
        if !is_other {
            self.senders[index] = row.signed_by;
        }
        is_other
    }

    async fn take_event(&mut self, index: usize, engine: &mut impl Engine) {
        let event = &EVENTS[index];
        let words = self.registers.words[event.first..=event.last].to_vec();
        let message = (words[0] != 0).then(|| (event.source, self.message(event).into()));
        let mut progress = self.progress.clone();
        progress
            .events
            .insert(event.source.into(), Taken { words, result: 0 });
        let Some(outcome) = self.commit(progress, message, engine).await else {
            return;
        };
        self.senders[index] = self.writes[index].writer;
        if let (Err(code), Some(taken)) = (outcome, self.progress.events.get_mut(event.source)) {
            let known = RESULTS.iter().position(|known| *known == code);
            taken.result = 1 + known.unwrap_or(RESULTS.len()) as u16;
            self.is_unsaved = true;
        }
    }

    fn message(&self, event: &Event) -> Map<String, Value> {
        let mut fields = self.registers.read(event.fields);
        let may_be_absent = |name: &str| OPTIONAL.contains(&name) || FLAGS.contains(&name);
        fields.retain(|name, value| !(may_be_absent(name) && *value == 0));
        for flag in FLAGS {
            fields.entry(flag).and_modify(|set| *set = true.into());
        }
        if let Some(item) = fields.remove(ITEM) {
            fields.insert(self.items.name.into(), item);
        }
        fields
    }

    pub(super) fn show_events(&mut self) {
        for event in &EVENTS {
            if let Some(taken) = self.progress.events.get(event.source) {
                self.registers.words[event.taken] = taken.number();
                self.registers.words[event.taken + 1] = taken.result;
            }
        }
    }
}
