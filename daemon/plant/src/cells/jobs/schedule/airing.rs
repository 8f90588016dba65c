//! A schedule's slots on the real calendar.

use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use packers::schedule::{Calendar, Part, airtime};
use serde::{Deserialize, Serialize};

/// A slot's night may run this many days past its own.
const DAYS_BACK: i64 = 3;
/// The calendar is read so many days at a time, until it shows what comes next.
const DAYS_AHEAD: i64 = 8;
const MAX_READINGS: usize = 8;

/// One slot on one date, or a part of it between interruptions. Times are milliseconds since 1970.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Airing {
    pub(super) name: String,
    pub(super) start: i64,
    pub(super) end: i64,
    /// The start of its first part, if this is a later one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) resumes: Option<i64>,
}

/// What is on air, until the clock leaves `from..until`.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Moment {
    pub(super) from: i64,
    pub(super) until: i64,
    pub(super) now: Option<Airing>,
    pub(super) next: Option<Airing>,
}

impl Moment {
    /// Holds no time, so that the next event works it out.
    pub(super) const UNKNOWN: Self = Self {
        from: i64::MIN,
        until: i64::MIN,
        now: None,
        next: None,
    };

    pub(super) fn at(at: i64, calendar: &Calendar, zone: &TimeZone) -> Self {
        let today = zone
            .to_datetime(Timestamp::from_millisecond(at).unwrap_or_default())
            .date();
        let midnight = |date| airtime(date, 0, zone).map(Timestamp::as_millisecond);
        let mut moment = Self {
            from: midnight(today.saturating_sub(1.day())).map_or(at, |midnight| midnight.min(at)),
            until: i64::MAX,
            ..Self::UNKNOWN
        };
        let mut unread = Some(today.saturating_sub(DAYS_BACK.days()));
        for _ in 0..MAX_READINGS {
            let Some(first) = unread else { break };
            let last = first.saturating_add((DAYS_BACK + DAYS_AHEAD).days());
            for part in calendar.parts(first..=last) {
                if let Some(airing) = airing(calendar, &part, zone) {
                    moment.consider(airing, at);
                }
            }
            unread = last.tomorrow().ok().and_then(|day| calendar.next_date(day));
            // The night of a day that was read may come after the morning of one that was not.
            let known_until = unread.and_then(midnight).unwrap_or(i64::MAX);
            if (moment.next.as_ref()).is_some_and(|next| next.start <= known_until) {
                return moment;
            }
        }
        moment.until = (moment.until).min(unread.and_then(midnight).unwrap_or(i64::MAX));
        moment
    }

    fn consider(&mut self, airing: Airing, at: i64) {
        for edge in [airing.start, airing.end] {
            match edge <= at {
                true => self.from = self.from.max(edge),
                false => self.until = self.until.min(edge),
            }
        }
        if (airing.start..airing.end).contains(&at) {
            self.now = Some(airing);
        } else if airing.start > at
            && self
                .next
                .as_ref()
                .is_none_or(|next| airing.start < next.start)
        {
            self.next = Some(airing);
        }
    }
}

/// Nothing if the change to summer time skips all of it.
fn airing(calendar: &Calendar, part: &Part, zone: &TimeZone) -> Option<Airing> {
    let instant = |minute| airtime(part.date, minute, zone).map(Timestamp::as_millisecond);
    let (start, end) = (instant(part.time.start)?, instant(part.time.end)?);
    (start < end).then(|| Airing {
        name: calendar.series()[part.series].name.clone(),
        start,
        end,
        resumes: part.resumes.and_then(instant),
    })
}
