//! The dates on which a fixed programme airs, as its `day` spells them.

use std::fmt;

use common::request::Invalid;
use jiff::ToSpan;
use jiff::civil::{Date, date};

use super::Day;

const ORDINALS: [(&str, i8); 6] = [
    ("1st", 1),
    ("2nd", 2),
    ("3rd", 3),
    ("4th", 4),
    ("5th", 5),
    ("last", -1),
];
const MAX_EVERY: u8 = 26;
const MAX_EXCEPTIONS: usize = 1_000;
/// Two rules that do not meet in this many weeks are taken never to.
const WEEKS_COMPARED: usize = 520;

/// A date, a weekday, or a weekday in some weeks only.
///
/// ```
/// # use packers_schedule::Recurrence;
/// let rule = Recurrence::parse("1st and 3rd Tue until 2027-06-30").unwrap();
/// assert!(rule.includes("2027-01-19".parse()?));
/// assert!(!rule.includes("2027-01-12".parse()?));
/// # Ok::<(), jiff::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Recurrence {
    /// The other fields go with a weekday only.
    pub day: Day,
    /// Which such weekdays of the month, from 1, with -1 for the last. Empty for all.
    pub weeks: Vec<i8>,
    /// The weeks from one airing to the next. Above 1, `from` says which.
    pub every: u8,
    /// It does not air before this date.
    pub from: Option<Date>,
    /// It does not air after this date.
    pub until: Option<Date>,
    /// The dates that it leaves out, in order.
    pub except: Vec<Date>,
}

impl From<Day> for Recurrence {
    fn from(day: Day) -> Self {
        Self {
            day,
            weeks: Vec::new(),
            every: 1,
            from: None,
            until: None,
            except: Vec::new(),
        }
    }
}

impl Recurrence {
    /// Reads a [`Day`], or `[1st and 3rd] Tue [every 2 weeks] [from DATE] [until DATE] [except DATE, …]`.
    pub fn parse(text: &str) -> Option<Self> {
        Self::read("", text).ok()
    }

    pub(super) fn read(field: &str, text: &str) -> Result<Self, Invalid> {
        if let Some(day) = Day::parse(text) {
            return Ok(day.into());
        }
        let cause = match Self::of_words(&text.to_ascii_lowercase()) {
            None => "must be a weekday, a date such as 2027-01-04, or a rule such as \
                     `1st and 3rd Tue` or `Tue every 2 weeks from 2027-01-05`"
                .into(),
            Some(rule) if !(1..=MAX_EVERY).contains(&rule.every) => {
                format!("must come every 1 to {MAX_EVERY} weeks")
            }
            Some(rule) if rule.every > 1 && (rule.from.is_none() || !rule.weeks.is_empty()) => {
                "must give its weeks by `from` and a date alone".into()
            }
            Some(rule) if rule.until.is_some_and(|last| Some(last) < rule.from) => {
                "must not end before it begins".into()
            }
            Some(rule) if rule.except.len() > MAX_EXCEPTIONS => {
                format!("must leave out at most {MAX_EXCEPTIONS} dates")
            }
            Some(rule) => return Ok(rule),
        };
        Err(Invalid::new(field, format!("{cause}, not `{text:.60}`")))
    }

    fn of_words(text: &str) -> Option<Self> {
        let words = text.split([' ', ',']);
        let mut words = words.filter(|word| !["", "and"].contains(word)).peekable();
        let ordinal = |word: &str| ORDINALS.iter().find(|(name, _)| *name == word);
        let mut weeks = Vec::new();
        while let Some(word) = words.next_if(|word| ordinal(word).is_some()) {
            weeks.push(ordinal(word)?.1);
        }
        weeks.sort_unstable_by_key(|&week| week as u8);
        weeks.dedup();
        let day = Day::parse(words.next()?).filter(|day| matches!(day, Day::Weekday(_)))?;
        let mut rule = Self {
            weeks,
            ..day.into()
        };
        if words.next_if_eq(&"every").is_some() {
            rule.every = words.next()?.parse().ok()?;
            words.next_if_eq(&"weeks")?;
        }
        for (word, limit) in [("from", &mut rule.from), ("until", &mut rule.until)] {
            if words.next_if_eq(&word).is_some() {
                *limit = Some(Day::parse(words.next()?)?.date()?);
            }
        }
        if words.next_if_eq(&"except").is_some() {
            let dates = words.by_ref().map(|word| Day::parse(word)?.date());
            rule.except = dates.collect::<Option<_>>()?;
            rule.except.sort_unstable();
        }
        words.next().is_none().then_some(rule)
    }

    /// Whether it says no more than its `day`.
    pub fn is_plain(&self) -> bool {
        *self == self.day.into()
    }

    /// Whether it airs on this date.
    pub fn includes(&self, date: Date) -> bool {
        let is_week = |&week: &i8| match week {
            -1 => date.day() + 7 > date.days_in_month(),
            _ => (date.day() + 6) / 7 == week,
        };
        let is_due = |from| {
            let days = day_number(date) - day_number(from);
            days >= 0 && (days / 7).checked_rem(self.every.into()) == Some(0)
        };
        self.day.includes(Day::Date(date))
            && (self.weeks.is_empty() || self.weeks.iter().any(is_week))
            && self.from.is_none_or(is_due)
            && self.until.is_none_or(|until| date <= until)
            && self.except.binary_search(&date).is_err()
    }

    /// Its dates from `first` on, in order.
    pub fn dates(&self, first: Date) -> impl Iterator<Item = Date> {
        let first = first.max(self.from.unwrap_or(first));
        let (start, last) = match self.day {
            Day::Date(date) => (Some(date).filter(|&date| date >= first), date),
            Day::Weekday(weekday) => {
                let wait = i64::from(first.weekday().until(weekday));
                let last = self.until.unwrap_or(Date::MAX);
                (first.checked_add(wait.days()).ok(), last)
            }
        };
        let weekly = start.into_iter().flat_map(|start| start.series(1.week()));
        weekly
            .take_while(move |&date| date <= last)
            .filter(|&date| self.includes(date))
    }

    /// Where two overlap, the one with the higher rank airs. It is the one that airs more rarely.
    pub(super) fn rank(&self) -> u8 {
        match self.day {
            Day::Date(_) => 4,
            _ if !self.weeks.is_empty() => 3,
            _ if self.every > 1 => 2,
            _ => u8::from(self.until.is_some()),
        }
    }

    /// Whether `other` ever airs so many days after it does.
    pub(super) fn meets(&self, other: &Self, days_later: i64) -> bool {
        let early = |until: Date| until.saturating_sub(5.years());
        let ends = [self.until, other.until].into_iter().flatten();
        let begins = self.from.max(other.from).or(ends.min().map(early));
        let first = begins.unwrap_or(date(2024, 1, 1)).saturating_sub(2.days());
        let mut dates = self.dates(first).take(WEEKS_COMPARED);
        dates.any(|date| other.includes(date.saturating_add(days_later.days())))
    }
}

/// The days since a Monday long ago.
pub(super) fn day_number(day: Date) -> i64 {
    day.duration_since(date(2001, 1, 1)).as_hours() / 24
}

impl fmt::Display for Recurrence {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let weekday = match self.day {
            Day::Date(date) => return write!(out, "{date}"),
            Day::Weekday(weekday) => format!("{weekday:?}"),
        };
        let weeks = ORDINALS.iter().filter(|(_, n)| self.weeks.contains(n));
        let weeks: Vec<_> = weeks.map(|(name, _)| *name).collect();
        match weeks.split_last() {
            None => {}
            Some((only, [])) => write!(out, "{only} ")?,
            Some((last, others)) => write!(out, "{} and {last} ", others.join(", "))?,
        }
        write!(out, "{weekday:.3}")?;
        if self.every != 1 {
            write!(out, " every {} weeks", self.every)?;
        }
        for (word, limit) in [("from", self.from), ("until", self.until)] {
            limit.map_or(Ok(()), |date| write!(out, " {word} {date}"))?;
        }
        for (index, date) in self.except.iter().enumerate() {
            write!(out, "{} {date}", if index == 0 { " except" } else { "," })?;
        }
        Ok(())
    }
}
