//! The days of a schedule, and the instants that its times stand for.

use common::request::Invalid;
use jiff::civil::{Date, Time, Weekday};
use jiff::tz::{AmbiguousOffset, TimeZone};
use jiff::{SignedDuration, Timestamp};

const WEEKDAYS: [(&str, Weekday); 7] = [
    ("monday", Weekday::Monday),
    ("tuesday", Weekday::Tuesday),
    ("wednesday", Weekday::Wednesday),
    ("thursday", Weekday::Thursday),
    ("friday", Weekday::Friday),
    ("saturday", Weekday::Saturday),
    ("sunday", Weekday::Sunday),
];

/// A day of a schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Day {
    /// This day of every week.
    Weekday(Weekday),
    /// This day alone.
    Date(Date),
}

impl Day {
    /// Reads `2027-01-04`, or an English weekday or at least three letters of it, in any case.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim().to_ascii_lowercase();
        let named = |(name, _): &&(&str, Weekday)| text.len() >= 3 && name.starts_with(&text);
        match WEEKDAYS.iter().find(named) {
            Some(&(_, weekday)) => Some(Self::Weekday(weekday)),
            None if text.len() == "2027-01-04".len() => text.parse().ok().map(Self::Date),
            None => None,
        }
    }

    /// Whether `other` is this day, or a date that falls on this weekday.
    pub fn includes(self, other: Self) -> bool {
        match (self, other) {
            (Self::Weekday(weekday), Self::Date(date)) => date.weekday() == weekday,
            _ => self == other,
        }
    }

    /// Its date, if it is one.
    pub fn date(self) -> Option<Date> {
        match self {
            Self::Weekday(_) => None,
            Self::Date(date) => Some(date),
        }
    }

    /// The day after it, unless the calendar ends.
    pub fn following(self) -> Option<Self> {
        match self {
            Self::Weekday(weekday) => Some(Self::Weekday(weekday.next())),
            Self::Date(date) => date.tomorrow().ok().map(Self::Date),
        }
    }

    /// Those of `texts` that are days.
    pub(super) fn parse_all<C: FromIterator<Self>>(texts: &[String]) -> C {
        texts.iter().filter_map(|text| Self::parse(text)).collect()
    }

    pub(super) fn read(field: &str, text: &str) -> Result<Self, Invalid> {
        Self::parse(text).ok_or_else(|| {
            let cause = format!("must be a weekday or a date such as 2027-01-04, not `{text:.40}`");
            Invalid::new(field, cause)
        })
    }

    /// The days that include this one.
    pub fn and_its_weekday(self) -> [Self; 2] {
        match self {
            Self::Weekday(_) => [self; 2],
            Self::Date(date) => [self, Self::Weekday(date.weekday())],
        }
    }
}

/// The instant at which the wall clock reaches `minute` minutes after this date's midnight.
///
/// A time that a clock change skips is the instant of the change, and one that it repeats is the
/// first of the two. So a later time is never an earlier instant, and slots never overlap.
pub fn airtime(date: Date, minute: u32, zone: &TimeZone) -> Option<Timestamp> {
    let wall = date
        .to_datetime(Time::midnight())
        .checked_add(SignedDuration::from_mins(minute.into()))
        .ok()?;
    let candidates = zone.to_ambiguous_timestamp(wall);
    let skipped = matches!(candidates.offset(), AmbiguousOffset::Gap { .. });
    let earlier = candidates.earlier().ok()?;
    match skipped {
        true => Some(zone.following(earlier).next()?.timestamp()),
        false => Some(earlier),
    }
}
