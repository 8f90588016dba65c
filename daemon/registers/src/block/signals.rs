//! The PLC's signals and its heartbeat.

use std::ops::Range;
use std::time::Duration;

use serde_json::{Map, json};

use super::{Block, TICK};
use crate::engine::Engine;
use crate::map::{PLC_HEARTBEAT, SIGNALS};
use crate::options::Signal;

/// Each of [`SIGNALS`], with the value at which it holds nothing up.
const WHEN_WELL: [(Signal, bool); 3] = [
    (Signal::Ready, true),
    (Signal::TubPresent, true),
    (Signal::SaltLow, false),
];

impl Block {
    /// Comes before the words are stored.
    pub(super) fn note_signals(&mut self, written: &Range<usize>, words: &[u16]) {
        for (signal, is_signalled) in SIGNALS.iter().zip(&mut self.signalled) {
            *is_signalled |= written.contains(&signal.at);
        }
        if written.contains(&PLC_HEARTBEAT.at) {
            let beat = words[PLC_HEARTBEAT.at - written.start];
            if beat != self.registers.words[PLC_HEARTBEAT.at] {
                self.pulse = Some(Duration::ZERO);
            }
        }
    }

    pub(super) async fn pass_on_signals(&mut self, engine: &mut impl Engine) {
        let (mut changed, mut progress) = (Map::new(), None);
        for (index, (register, (signal, when_well))) in SIGNALS.iter().zip(WHEN_WELL).enumerate() {
            let told = self.progress.signals.get(register.field).copied();
            let value = match (
                self.options.signals.contains(&signal),
                self.signalled[index],
            ) {
                (true, true) => self.registers.words[register.at] != 0,
                // The machines are not ready until a PLC has said so.
                (true, false) if told.is_none() && signal == Signal::Ready => false,
                // One that the settings no longer list must not hold the cell for ever.
                (false, _) if told.is_some() => when_well,
                _ => continue,
            };
            if told != Some(value) {
                changed.insert(register.field.into(), value.into());
                let progress = progress.get_or_insert_with(|| self.progress.clone());
                progress.signals.insert(register.field.into(), value);
            }
        }
        if let Some(progress) = progress {
            self.commit(progress, Some(("signals", changed.into())), engine)
                .await;
        }
    }

    /// Takes one tick.
    pub(super) async fn watch_pulse(&mut self, engine: &mut impl Engine) {
        let Some(still_for) = &mut self.pulse else {
            return;
        };
        *still_for += TICK;
        if still_for.as_secs_f64() > self.options.heartbeat {
            let stopped = ("signals", json!({ "alive": false }));
            if self
                .commit(self.progress.clone(), Some(stopped), engine)
                .await
                .is_some()
            {
                self.pulse = None;
            }
        }
    }
}
