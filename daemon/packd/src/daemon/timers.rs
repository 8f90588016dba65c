//! The plant's timers against a steady clock, real or simulated.

use std::collections::BTreeMap;
use std::time::Duration;

use plant::{Alarm, Plant, Ticket, Timer};

/// When each timer runs out. Times count from any one moment.
#[derive(Default)]
pub(crate) struct Timers {
    waits: BTreeMap<Ticket, Wait>,
    link: Option<RoundTrips>,
}

enum Wait {
    /// The broker may not have the command yet.
    Unstarted {
        since: Duration,
        after: Duration,
    },
    Until(Duration),
    /// It follows the wall clock and blames no device, so it needs no round trip.
    Alarm(Duration),
}

/// When the latest round trip to the broker was asked for, and the latest that has ended.
#[derive(Default)]
struct RoundTrips {
    asked: Duration,
    answered: Duration,
}

impl Timers {
    /// Timers that count only a device's own silence. Each starts after one round trip, which shows
    /// that the broker has the command. It runs out after another, which brings any reply that was on its way.
    pub(super) fn behind_link() -> Self {
        Self {
            waits: BTreeMap::new(),
            link: Some(RoundTrips::default()),
        }
    }

    /// Starts the plant's timers that are new, and drops those that are no longer wanted. Its alarms
    /// are set afresh from `wall`, so calling this often is what notices a jump of the clock.
    pub(crate) fn follow(&mut self, plant: &Plant, now: Duration, wall: i64) {
        let mut running = std::mem::take(&mut self.waits);
        for Timer { ticket, after, .. } in plant.timers() {
            let wait = running.remove(&ticket).unwrap_or(match self.link {
                Some(_) => Wait::Unstarted { since: now, after },
                None => Wait::Until(now + after),
            });
            self.waits.insert(ticket, wait);
        }
        for Alarm { ticket, quiet, .. } in plant.alarms() {
            if !quiet.contains(&wall) {
                self.waits.insert(ticket, Wait::Alarm(now));
            } else if quiet.end < i64::MAX {
                let left = Duration::from_millis(quiet.end.abs_diff(wall));
                self.waits.insert(ticket, Wait::Alarm(now + left));
            }
        }
    }

    /// Whether the caller must ask for a round trip now.
    pub(super) fn take_round_trip(&mut self, now: Duration) -> bool {
        let Some(link) = &mut self.link else {
            return false;
        };
        let wanted = self.waits.values().any(|wait| match *wait {
            Wait::Unstarted { since: at, .. } | Wait::Until(at) => link.asked < at && at <= now,
            Wait::Alarm(_) => false,
        });
        if wanted {
            link.asked = now;
        }
        wanted
    }

    /// Takes the end of the round trip that was asked for at `asked`.
    pub(super) fn answered(&mut self, asked: Duration, now: Duration) {
        if let Some(link) = &mut self.link {
            link.answered = asked;
        }
        for wait in self.waits.values_mut() {
            if let Wait::Unstarted { since, after } = *wait
                && since <= asked
            {
                *wait = Wait::Until(now + after);
            }
        }
    }

    /// When there is next something to do, unless a round trip ends first.
    pub(crate) fn next_due(&self) -> Option<Duration> {
        let asked = self.link.as_ref().map(|link| link.asked);
        let due = |wait: &Wait| match *wait {
            Wait::Until(due) if asked.is_none_or(|asked| asked < due) => Some(due),
            Wait::Alarm(due) => Some(due),
            _ => None,
        };
        self.waits.values().filter_map(due).min()
    }

    /// Takes the timer that ran out first, if one has.
    pub(crate) fn pop_due(&mut self, now: Duration) -> Option<Ticket> {
        let heard = self.link.as_ref().map_or(now, |link| link.answered);
        let ended = self.waits.iter().filter_map(|(ticket, wait)| match *wait {
            Wait::Until(due) if due <= heard => Some((ticket, due)),
            Wait::Alarm(due) if due <= now => Some((ticket, due)),
            _ => None,
        });
        let ticket = ended.min_by_key(|(_, due)| *due)?.0.clone();
        self.waits.remove(&ticket);
        Some(ticket)
    }
}
