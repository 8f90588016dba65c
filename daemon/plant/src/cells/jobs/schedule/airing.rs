//! A schedule's slots on the real calendar.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use packers::schedule::{Day, Slot, airtime};
use serde::{Deserialize, Serialize};

/// A slot's night may run this many days past its own.
const DAYS_BACK: i64 = 3;
/// A weekly slot that daylight saving skips once airs again within this many days.
const DAYS_AHEAD: i64 = 15;

/// One slot on one date. Times are milliseconds since 1970.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Airing {
    pub(super) name: String,
    pub(super) start: i64,
    pub(super) end: i64,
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

    pub(super) fn at(at: i64, slots: &[Slot], zone: &TimeZone) -> Self {
        let today = zone
            .to_datetime(Timestamp::from_millisecond(at).unwrap_or_default())
            .date();
        let near: Vec<Date> = (-DAYS_BACK..=DAYS_AHEAD)
            .filter_map(|days| today.checked_add(days.days()).ok())
            .collect();
        let mut moment = Self {
            until: i64::MAX,
            ..Self::UNKNOWN
        };
        for slot in slots {
            let dates = match Day::parse(&slot.day) {
                Some(Day::Weekday(weekday)) => near
                    .iter()
                    .copied()
                    .filter(|date| date.weekday() == weekday)
                    .collect(),
                Some(Day::Date(date)) => vec![date],
                None => Vec::new(),
            };
            dates
                .into_iter()
                .filter_map(|date| airing(slot, date, zone))
                .for_each(|airing| moment.consider(airing, at));
        }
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
fn airing(slot: &Slot, date: Date, zone: &TimeZone) -> Option<Airing> {
    let minute = slot.start_minute()?;
    let start = airtime(date, minute, zone)?.as_millisecond();
    let end = airtime(date, minute.checked_add(slot.minutes)?, zone)?.as_millisecond();
    (start < end).then(|| Airing {
        name: slot.name.clone(),
        start,
        end,
    })
}
