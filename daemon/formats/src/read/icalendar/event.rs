//! One event, as the dates and times at which it airs.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime};
use packers::schedule::Recurrence;

use super::clock::{self, Clock};
use super::lines::{Component, Property};
use super::rule::Rule;

/// How far ahead a rule is unfolded that a schedule cannot keep as a rule.
pub(super) const UNFOLDED_DAYS: usize = 731;
/// How far a COUNT is followed.
const COUNTED_DAYS: usize = 7_320;

pub(super) struct Event<'a> {
    source: &'a Component,
    clock: &'a Clock,
    pub(super) start: DateTime,
    pub(super) seconds: i64,
    /// Its start as it is written, which may be in another zone.
    written: DateTime,
}

/// What an event's rule and lists of dates come to.
#[derive(Default)]
pub(super) struct Dates {
    pub(super) rules: Vec<Recurrence>,
    pub(super) singles: Vec<DateTime>,
    /// Whether the singles stop short of a rule that goes on.
    pub(super) is_cut_short: bool,
    /// How many days were looked at.
    pub(super) work: usize,
}

impl<'a> Event<'a> {
    /// None for one that takes whole days, or no time.
    pub(super) fn read(source: &'a Component, clock: &'a Clock) -> Result<Option<Self>, String> {
        let start = source.get("DTSTART").ok_or("has no DTSTART")?;
        let Some([written, start]) = clock.read(start, &start.value)? else {
            return Ok(None);
        };
        let end = match (source.get("DTEND"), source.get("DURATION")) {
            (Some(end), _) => clock.read(end, &end.value)?.map(|[_, end]| end),
            (_, Some(length)) => clock::after(start, &length.value),
            _ => Some(start),
        };
        let seconds = end
            .ok_or("has an end that cannot be read")?
            .duration_since(start)
            .as_secs();
        match seconds {
            ..0 => Err("ends before it starts".into()),
            0 => Ok(None),
            _ => Ok(Some(Self {
                source,
                clock,
                start,
                seconds,
                written,
            })),
        }
    }

    /// `replaced` are the RECURRENCE-IDs of its other events. Unfolding begins at `from`.
    pub(super) fn dates(&self, replaced: &[&Property], from: Date) -> Result<Dates, String> {
        let mut dates = Dates::default();
        let mut except = Vec::new();
        for property in self.source.all("EXDATE").chain(replaced.iter().copied()) {
            if property.has_range {
                return Err(
                    "is changed from some date on by RANGE, which packd cannot follow".into(),
                );
            }
            for text in property.value.split(',') {
                let time = self
                    .clock
                    .read(property, text)?
                    .map(|[_, time]| time.date());
                except.extend(time.or_else(|| Date::strptime("%Y%m%d", text.trim()).ok()));
            }
        }
        except.sort_unstable();
        except.dedup();
        match self
            .source
            .all("RRULE")
            .chain(self.source.all("EXRULE"))
            .collect::<Vec<_>>()[..]
        {
            [] => dates.singles.push(self.start),
            [rule] if rule.name == "RRULE" => self.follow(&rule.value, from, &mut dates)?,
            _ => return Err("has an EXRULE or several RRULEs, which packd cannot follow".into()),
        }
        for rule in &mut dates.rules {
            rule.except = except
                .iter()
                .copied()
                .filter(|&date| rule.includes(date))
                .collect();
        }
        for property in self.source.all("RDATE") {
            for text in property.value.split(',') {
                let time = self
                    .clock
                    .read(property, text)?
                    .ok_or("has an RDATE without a time")?;
                dates.singles.push(time[1]);
            }
        }
        dates
            .singles
            .retain(|time| except.binary_search(&time.date()).is_err());
        dates.singles.sort_unstable();
        dates.singles.dedup();
        Ok(dates)
    }

    fn follow(&self, text: &str, from: Date, dates: &mut Dates) -> Result<(), String> {
        self.require_steady_time()?;
        let (first, time) = (self.start.date(), self.start.time());
        let rule = Rule::read(text, first)?;
        let until = rule.until.as_ref().map(|text| {
            self.clock
                .last_date(text, time)
                .ok_or("has an UNTIL that is no date")
        });
        let mut until = until.transpose()?;
        if let Some(count) = rule.count {
            let days = first
                .series(1.day())
                .take(COUNTED_DAYS)
                .inspect(|_| dates.work += 1);
            until = days.filter(|&date| rule.includes(date)).nth(count - 1);
        }
        dates.work += UNFOLDED_DAYS;
        match rule.by_weekday() {
            Some(rules) => dates.rules = rules,
            None => {
                let from = if until.is_some_and(|until| until < from) {
                    first
                } else {
                    from.max(first)
                };
                let days = from.series(1.day()).take(UNFOLDED_DAYS);
                let days: Vec<_> = days
                    .take_while(|&date| until.is_none_or(|until| date <= until))
                    .collect();
                dates.is_cut_short = days.len() == UNFOLDED_DAYS;
                let due = days.into_iter().filter(|&date| rule.includes(date));
                dates.singles.extend(due.map(|date| date.to_datetime(time)));
            }
        }
        dates.rules.iter_mut().for_each(|rule| rule.until = until);
        dates
            .rules
            .retain(|rule| until.is_none() || rule.from <= until);
        Ok(())
    }

    /// In another zone, a series would move on the station's clock as summer time comes and goes.
    fn require_steady_time(&self) -> Result<(), String> {
        let start = self.source.get("DTSTART");
        let zone = start.and_then(|own| {
            if own.value.ends_with('Z') {
                Some("UTC")
            } else {
                own.zone.as_deref()
            }
        });
        for months in [0, 3, 6, 9] {
            let later = self.written.saturating_add(months.months());
            if self.clock.local(later, zone)? != later.date().to_datetime(self.start.time()) {
                let zone = zone.unwrap_or_default();
                return Err(format!(
                    "repeats by the clock of {zone:.60}, which is not the station's; try --zone {zone:.60}"
                ));
            }
        }
        Ok(())
    }
}
