//! Which airings of a weekly schedule a calendar can give by one rule, and which it must list.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use jiff::ToSpan;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use packers::schedule::{Day, Series};

use super::airings::Airing;
use crate::read::programmes::DAY;

/// Without `--weeks`, what no rule can say is listed for at least this many, and at most the second.
const LISTED_WEEKS: [i64; 2] = [53, 160];
/// Every rule comes round in this many weeks.
const LONGEST_CYCLE: i64 = 26;

/// The airings of one series at one time of day, by the series' own rule.
pub(super) struct Repeat<'a> {
    pub(super) first: &'a Airing<'a>,
    /// None if it goes on for ever.
    pub(super) last: Option<Date>,
    /// The rule's dates in between that have no such airing.
    pub(super) missing: Vec<Date>,
}

/// The last date to list: a whole cycle of every rule after the last date that any of them names.
pub(super) fn horizon(series: &[Series], from: Date) -> Date {
    let [least, most] = LISTED_WEEKS.map(|weeks| from.saturating_add(weeks.weeks()));
    let named = series.iter().map(|own| &own.recurrence).flat_map(|rule| {
        let last = rule.except.last().copied();
        [rule.day.date(), rule.from, rule.until, last]
            .into_iter()
            .flatten()
    });
    let settled = named.max().unwrap_or(from);
    (settled.saturating_add(LONGEST_CYCLE.weeks())).clamp(least, most)
}

/// Sorts one series' airings up to `last` into repeats and the rest. If `is_open`, the calendar has no end.
pub(super) fn group<'a>(
    series: &Series,
    airings: &[&'a Airing<'a>],
    (last, is_open): (Date, bool),
    zone: &TimeZone,
) -> (Vec<Repeat<'a>>, Vec<&'a Airing<'a>>) {
    let rule = &series.recurrence;
    let mut by_time: BTreeMap<[u32; 2], Vec<&Airing>> = BTreeMap::new();
    for &airing in airings {
        let Range { start, end } = airing.time;
        by_time.entry([start, end]).or_default().push(airing);
    }
    let (mut repeats, mut others) = (Vec::new(), Vec::new());
    for ([start, _], airings) in by_time {
        let aired: HashSet<Date> = airings.iter().map(|own| own.date).collect();
        let (usual, shifted): (Vec<_>, Vec<_>) = airings
            .into_iter()
            .partition(|own| own.keeps_the_clock(zone));
        others.extend(shifted);
        // No rule says "the day after the first Tuesday".
        let has_rule =
            matches!(rule.day, Day::Weekday(_)) && (start < DAY || rule.weeks.is_empty());
        let Some(&first) = usual.first().filter(|_| has_rule) else {
            others.extend(usual);
            continue;
        };
        let mut unbroken = rule.clone();
        unbroken.except.clear();
        let due = unbroken.dates(first.date).take_while(|&date| date <= last);
        let due: Vec<Date> = due.collect();
        if 2 * usual.len() < due.len() {
            others.extend(usual);
            continue;
        }
        let settled = last.saturating_sub(LONGEST_CYCLE.weeks());
        let is_steady = due
            .iter()
            .all(|date| *date <= settled || aired.contains(date));
        let kept: HashSet<Date> = usual.iter().map(|own| own.date).collect();
        repeats.push(Repeat {
            first,
            last: match is_open && is_steady {
                true => rule.until,
                false => due.last().copied(),
            },
            missing: due
                .into_iter()
                .filter(|date| !kept.contains(date))
                .collect(),
        });
    }
    (repeats, others)
}
