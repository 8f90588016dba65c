//! Refusing a flood on one topic before it costs a write, so that the other topics are served.

use std::collections::HashMap;
use std::time::Duration;

/// A topic that was quiet may bring this many seconds' worth at once, as after an outage.
const BURST_SECONDS: u32 = 5;
/// Topics past this many share one allowance.
const MAX_TOPICS: usize = 16_384;
/// A message that meets a full queue counts as this many more, so that a flood writes little.
const FULL_QUEUE_PENALTY: u32 = 19;
const COMPLAINTS_APART: Duration = Duration::from_secs(1);

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Verdict {
    Admit,
    Refuse,
    /// Refuse, and say so.
    Complain,
}

#[derive(Default)]
struct Allowance {
    /// When the messages so far would all have been due.
    spent_until: Duration,
    quiet_until: Duration,
}

pub(super) struct Throttle {
    pub(super) per_second: u32,
    topics: HashMap<String, Allowance>,
}

impl Throttle {
    pub(super) fn new(per_second: u32) -> Self {
        Self {
            per_second,
            topics: HashMap::new(),
        }
    }

    pub(super) fn judge(&mut self, topic: &str, now: Duration) -> Verdict {
        let own = self.topics.len() < MAX_TOPICS || self.topics.contains_key(topic);
        let allowance = self
            .topics
            .entry(if own { topic } else { "" }.into())
            .or_default();
        let spent_until = allowance.spent_until.max(now) + Duration::from_secs(1) / self.per_second;
        if spent_until <= now + Duration::from_secs(BURST_SECONDS.into()) {
            allowance.spent_until = spent_until;
            Verdict::Admit
        } else if now < allowance.quiet_until {
            Verdict::Refuse
        } else {
            allowance.quiet_until = now + COMPLAINTS_APART;
            Verdict::Complain
        }
    }

    pub(super) fn penalise(&mut self, topic: &str) {
        if let Some(allowance) = self.topics.get_mut(topic) {
            allowance.spent_until +=
                Duration::from_secs(FULL_QUEUE_PENALTY.into()) / self.per_second;
        }
    }

    /// Forgets the topics that have their whole allowance again.
    pub(super) fn tidy(&mut self, now: Duration) {
        self.topics
            .retain(|_, allowance| allowance.spent_until > now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flood_gets_its_burst_and_then_its_rate_and_others_are_untouched() {
        let mut throttle = Throttle::new(10);
        let mut flood = |second| {
            let verdicts: Vec<_> = (0..1000)
                .map(|_| throttle.judge("camera", Duration::from_secs(second)))
                .collect();
            [Verdict::Admit, Verdict::Complain]
                .map(|kind| verdicts.iter().filter(|&verdict| *verdict == kind).count())
        };
        assert_eq!(
            [flood(0), flood(1), flood(3), flood(60)],
            [[50, 1], [10, 1], [20, 1], [50, 1]]
        );
        assert_eq!(
            throttle.judge("robot", Duration::from_secs(60)),
            Verdict::Admit
        );
    }
}
