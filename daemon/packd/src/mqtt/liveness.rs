//! Whether the broker still answers, told by round trips.
//!
//! A round trip is a ping. It ends once the broker has answered it and every publication before it.

use std::time::Duration;

/// Time is counted in ticks, so that a process that was suspended does not blame the broker.
pub(super) const TICK: Duration = Duration::from_millis(250);
const PING_EVERY: Duration = Duration::from_secs(1);
const LATE_AFTER: Duration = Duration::from_millis(1500);
pub(super) const DEAD_AFTER: Duration = Duration::from_secs(6);
/// Bytes in a proxy's buffer move unseen. They are given the time that a slow link would need.
const SLOWEST_BYTES_A_SECOND: usize = 8 << 10;
const LONGEST_UNSEEN: Duration = Duration::from_secs(90);

struct RoundTrip {
    /// The time at which the engine asked for it, if it did.
    asked: Option<Duration>,
    /// How many publications went before it.
    after: u64,
}

#[derive(Default)]
pub(super) struct Liveness {
    /// The broker ends a connection that sends nothing for this long.
    keep_alive: Duration,
    under_way: Option<RoundTrip>,
    asked: Option<Duration>,
    unanswered_pings: u32,
    since_ping: Duration,
    silence: Duration,
}

impl Liveness {
    pub(super) fn new(keep_alive: u16) -> Self {
        Self {
            keep_alive: Duration::from_secs(keep_alive.into()),
            ..Self::default()
        }
    }

    pub(super) fn ask(&mut self, at: Duration) {
        self.asked = Some(at);
    }

    /// Whether to send a ping now, after so many publications.
    pub(super) fn take_ping(&mut self, published: u64) -> bool {
        if self.under_way.is_none() && (self.asked.is_some() || self.since_ping >= PING_EVERY) {
            self.under_way = Some(RoundTrip {
                asked: self.asked.take(),
                after: published,
            });
        } else if self.since_ping < PING_EVERY.max(self.keep_alive / 2) {
            return false;
        }
        // The broker needs pings also while its answer waits behind a large message.
        self.unanswered_pings += 1;
        self.since_ping = Duration::ZERO;
        true
    }

    pub(super) fn ping_answered(&mut self) {
        self.unanswered_pings = self.unanswered_pings.saturating_sub(1);
    }

    pub(super) fn note_progress(&mut self) {
        self.silence = Duration::ZERO;
    }

    /// Ends the round trip if it is complete, given that the first `confirmed` publications are
    /// answered. Returns the time at which the engine asked for it.
    pub(super) fn finish(&mut self, confirmed: u64) -> Option<Duration> {
        let ended = self
            .under_way
            .take_if(|trip| self.unanswered_pings == 0 && trip.after <= confirmed)?;
        self.note_progress();
        ended.asked
    }

    pub(super) fn tick(&mut self) {
        self.since_ping += TICK;
        if self.under_way.is_some() {
            self.silence += TICK;
        }
    }

    pub(super) fn is_late(&self) -> bool {
        self.silence >= LATE_AFTER
    }

    pub(super) fn is_dead(&self, unconfirmed_bytes: usize) -> bool {
        let unseen = Duration::from_secs((unconfirmed_bytes / SLOWEST_BYTES_A_SECOND) as u64);
        self.silence >= DEAD_AFTER + unseen.min(LONGEST_UNSEEN)
    }
}
