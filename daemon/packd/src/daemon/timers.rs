//! The plant's timers against a steady clock, real or simulated.

use std::collections::BTreeMap;
use std::time::Duration;

use plant::{Alarm, Plant, Ticket, Timer};

/// When each timer runs out. Times count from any one moment.
#[derive(Default)]
pub(crate) struct Timers(BTreeMap<Ticket, Duration>);

impl Timers {
    /// Starts the plant's timers that are new, and drops those that are no longer wanted. Its alarms
    /// are set afresh from `wall`, so calling this often is what notices a jump of the clock.
    pub(crate) fn follow(&mut self, plant: &Plant, now: Duration, wall: i64) {
        let mut running = std::mem::take(&mut self.0);
        for Timer { ticket, after, .. } in plant.timers() {
            let due = running.remove(&ticket).unwrap_or(now + after);
            self.0.insert(ticket, due);
        }
        for Alarm { ticket, quiet, .. } in plant.alarms() {
            if !quiet.contains(&wall) {
                self.0.insert(ticket, now);
            } else if quiet.end < i64::MAX {
                self.0.insert(
                    ticket,
                    now + Duration::from_millis(quiet.end.abs_diff(wall)),
                );
            }
        }
    }

    pub(crate) fn next_due(&self) -> Option<Duration> {
        self.0.values().min().copied()
    }

    /// Takes the timer that ran out first, if one has.
    pub(crate) fn pop_due(&mut self, now: Duration) -> Option<Ticket> {
        let (ticket, _) = self
            .0
            .iter()
            .filter(|(_, due)| **due <= now)
            .min_by_key(|(_, due)| **due)?;
        let ticket = ticket.clone();
        self.0.remove(&ticket);
        Some(ticket)
    }
}
