//! Events from the PLC, each passed on once.

use std::ops::Range;

use serde_json::{Map, Value};

use super::Block;
use crate::modbus::map::{EVENTS, Event, ITEM, RESULTS};
use crate::modbus::progress::Taken;

/// The fields in which 0 means that there is none.
const OPTIONAL: [&str; 6] = ["skin", "lot", "grade", "bay", "retry", "unchanged"];

impl Block {
    pub(super) fn note_events(&mut self, written: &Range<usize>, connection: u64) {
        for (event, [last_writer, _]) in EVENTS.iter().zip(&mut self.connections) {
            if written.contains(&event.last) {
                *last_writer = Some(connection);
            }
        }
    }

    pub(super) async fn pass_on_events(&mut self) {
        for (index, event) in EVENTS.iter().enumerate() {
            let words = &self.registers.words[event.first..=event.last];
            let (number, [writer, earlier_writer]) = (words[0], self.connections[index]);
            if writer.is_none() || words.last() != Some(&number) {
                continue;
            }
            let taken = self
                .progress
                .events
                .get(event.source)
                .cloned()
                .unwrap_or_default();
            // A PLC that has restarted its count may come back with the very number that was taken last.
            let is_other = number != 0 && words != taken.words && writer != earlier_writer;
            if number == taken.number() && !is_other {
                self.connections[index][1] = writer;
                continue;
            }
            let message = (number != 0).then(|| (event.source, self.message(event).into()));
            let (words, mut progress) = (words.into(), self.progress.clone());
            progress
                .events
                .insert(event.source.into(), Taken { words, result: 0 });
            let Some(outcome) = self.commit(progress.clone(), message).await else {
                continue;
            };
            self.connections[index][1] = writer;
            if let (Err(refused), Some(taken)) = (outcome, progress.events.get_mut(event.source)) {
                let known = RESULTS.iter().position(|code| *code == refused.code);
                taken.result = 1 + known.unwrap_or(RESULTS.len()) as u16;
                self.progress = progress.clone();
                self.commit(progress, None).await;
            }
        }
    }

    fn message(&self, event: &Event) -> Map<String, Value> {
        let mut fields = self.registers.read(event.fields);
        fields.retain(|name, value| !(OPTIONAL.contains(&name.as_str()) && *value == 0));
        for flag in ["retry", "unchanged"] {
            fields.entry(flag).and_modify(|set| *set = true.into());
        }
        if let Some(item) = fields.remove(ITEM) {
            fields.insert(self.item.into(), item);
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
