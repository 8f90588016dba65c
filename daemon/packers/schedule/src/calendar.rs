//! What is on air on real dates, once specials and bulletins have interrupted the rest.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::ops::{Range, RangeInclusive};

use jiff::ToSpan;
use jiff::civil::Date;

use super::clock::DAY;
use super::recurrence::day_number;
use super::{Day, Problem, Recurrence, Slot};

/// An airing ends by 48:00, so it can meet those of this many days before and after its own.
const REACH: i64 = 2;

/// A schedule's slots and bulletins, with the rules that say which of them airs.
#[derive(Debug, Clone, Default)]
pub struct Calendar {
    series: Vec<Series>,
    /// Of a schedule of dates, those dates in order.
    dates: Option<Vec<Date>>,
}

/// One slot or bulletin, on all its dates.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Series {
    /// The programme.
    pub name: String,
    /// Its dates.
    pub recurrence: Recurrence,
    /// In minutes after the midnight that begins such a date.
    pub time: Range<u32>,
    /// It interrupts those on a lower layer.
    pub layer: u8,
}

/// An airing, or as much of it as runs without an interruption.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// Its place in [`Calendar::series`].
    pub series: usize,
    /// That of its day in the schedule, even if it starts after midnight.
    pub date: Date,
    /// In minutes after that date's midnight.
    pub time: Range<u32>,
    /// If the airing has had an earlier part, the minute at which the first began.
    pub resumes: Option<u32>,
}

impl Series {
    fn of(slot: &Slot) -> Option<Self> {
        let start = slot.start_minute()?;
        Some(Self::new(slot, Recurrence::parse(&slot.day)?, start))
    }

    /// On the lowest layer.
    pub(super) fn new(slot: &Slot, recurrence: Recurrence, start: u32) -> Self {
        Self {
            name: slot.name.clone(),
            recurrence,
            time: start..start.saturating_add(slot.minutes),
            layer: 0,
        }
    }

    /// Fixed programmes lie by rank, and bulletins by rank above them. A date among weekdays is a
    /// special, which only a bulletin of that date interrupts.
    pub(super) fn layered(self, is_bulletin: bool, is_weekly: bool) -> Self {
        let layer = match (self.recurrence.day, is_bulletin) {
            (Day::Date(_), true) => 11,
            (Day::Date(_), false) if is_weekly => 10,
            _ => 1 + self.recurrence.rank() + 5 * u8::from(is_bulletin),
        };
        Self { layer, ..self }
    }
}

impl Calendar {
    /// From a request and its result's `slots`.
    pub fn new(problem: &Problem, slots: &[Slot]) -> Self {
        let days: Vec<Day> = Day::parse_all(&problem.days);
        let dates: Option<Vec<Date>> = days.iter().map(|day| day.date()).collect();
        let is_weekly = dates.is_none();
        let mut series = Vec::new();
        for (list, is_bulletin) in [(&problem.fixed, false), (&problem.bulletins, true)] {
            let own = list.iter().filter_map(Series::of);
            series.extend(own.map(|own| own.layered(is_bulletin, is_weekly)));
        }
        // Among dates the result has the fixed programmes unfolded, and those lie hidden below these.
        let key = |own: &Series| (own.name.clone(), own.recurrence.clone(), own.time.clone());
        let fixed: HashSet<_> = series.iter().map(key).collect();
        let placed = slots.iter().filter_map(Series::of);
        series.extend(placed.filter(|own| !fixed.contains(&key(own))));
        Self::of_series(series, dates)
    }

    pub(super) fn of_series(series: Vec<Series>, mut dates: Option<Vec<Date>>) -> Self {
        dates.iter_mut().for_each(|dates| dates.sort_unstable());
        Self { series, dates }
    }

    /// Everything that may air.
    pub fn series(&self) -> &[Series] {
        &self.series
    }

    /// The first and last day of a schedule of dates. One of weekdays has no end.
    pub fn period(&self) -> Option<RangeInclusive<Date>> {
        let dates = self.dates.as_ref()?;
        Some(*dates.first()?..=*dates.last()?)
    }

    /// The first date from `first` on that anything is due.
    pub fn next_date(&self, first: Date) -> Option<Date> {
        let own = |series: &Series| self.dates_of(series, first, Date::MAX).next();
        self.series.iter().filter_map(own).min()
    }

    fn dates_of(&self, series: &Series, first: Date, last: Date) -> impl Iterator<Item = Date> {
        let listed = self.dates.iter().flatten().copied();
        let listed = listed
            .skip_while(move |&date| date < first)
            .filter(|&date| series.recurrence.includes(date));
        let endless = self.dates.is_none().then(|| series.recurrence.dates(first));
        (listed.chain(endless.into_iter().flatten())).take_while(move |&date| date <= last)
    }

    /// What airs on these days of the schedule, in order of time. No two parts overlap.
    pub fn parts(&self, days: RangeInclusive<Date>) -> Vec<Part> {
        let first = days.start().saturating_sub(REACH.days());
        let last = days.end().saturating_add(REACH.days());
        let mut order: Vec<_> = self.series.iter().enumerate().collect();
        order.sort_by_key(|(_, series)| Reverse(series.layer));
        // By their start on one line of minutes, with their end.
        let mut taken: BTreeMap<i64, (i64, Part)> = BTreeMap::new();
        for (index, series) in order {
            for date in self.dates_of(series, first, last) {
                let midnight = day_number(date) * i64::from(DAY);
                let [start, end] =
                    [series.time.start, series.time.end].map(|at| midnight + i64::from(at));
                let mut resumes = None;
                for gap in gaps(&taken, start..end) {
                    let time = (gap.start - midnight) as u32..(gap.end - midnight) as u32;
                    let began = resumes.unwrap_or(time.start);
                    let part = Part {
                        series: index,
                        date,
                        time,
                        resumes: resumes.replace(began),
                    };
                    taken.insert(gap.start, (gap.end, part));
                }
            }
        }
        let parts = taken.into_values().map(|(_, part)| part);
        parts.filter(|part| days.contains(&part.date)).collect()
    }
}

/// What is not yet taken of this time.
fn gaps(taken: &BTreeMap<i64, (i64, Part)>, time: Range<i64>) -> Vec<Range<i64>> {
    let before = taken.range(..time.start).next_back();
    let mut start = before.map_or(time.start, |(_, &(end, _))| end.max(time.start));
    let mut gaps = Vec::new();
    let others = taken.range(time.clone()).map(|(&at, &(end, _))| (at, end));
    for (other_start, other_end) in others.chain([(time.end, time.end)]) {
        gaps.extend((start < other_start).then_some(start..other_start));
        start = other_end;
    }
    gaps
}
