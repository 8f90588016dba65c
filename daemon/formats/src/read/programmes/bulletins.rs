//! Finds the short fixed programmes that lie inside longer ones, which they interrupt.

use std::collections::BTreeMap;

use jiff::civil::date;
use packers::schedule::{Day, Recurrence};

use super::{DAY, Fixed, note_some};

/// Anything longer inside another programme is more likely a mistake.
const LONGEST: u32 = 30;

pub(super) fn find(fixed: &mut [Fixed], notes: &mut Vec<String>) {
    // By whether it has a date, its start on one line of minutes, and the longer first.
    let mut spans = Vec::new();
    for (at, own) in fixed.iter().enumerate().filter(|(_, own)| !own.is_bulletin) {
        let Some((rule, start)) = Recurrence::parse(&own.slot.day).zip(own.slot.start_minute())
        else {
            continue;
        };
        let days = match rule.day {
            Day::Date(own) => vec![own.duration_since(date(2001, 1, 1)).as_hours() / 24],
            // Sunday's night runs into Monday.
            Day::Weekday(day) => [0, -7]
                .map(|week| week + i64::from(day.to_monday_zero_offset()))
                .into(),
        };
        for day in days {
            let start = day * i64::from(DAY) + i64::from(start);
            spans.push((
                rule.day.date().is_some(),
                start,
                -i64::from(own.slot.minutes),
                at,
            ));
        }
    }
    spans.sort_unstable();
    let (mut host, mut found) = (None, BTreeMap::new());
    for (is_dated, start, minutes, at) in spans {
        let (end, own) = ((is_dated, start - minutes), &fixed[at]);
        match host.filter(|&(host_end, _)| end <= host_end) {
            Some((_, host)) => {
                let host: &Fixed = &fixed[host];
                let is_short = own.slot.minutes <= LONGEST.min(host.slot.minutes / 2);
                if is_short && own.row.bulletin.is_none() && own.slot.name != host.slot.name {
                    let (place, name, other) = (&own.row.place, &own.slot.name, &host.slot.name);
                    let note =
                        format!("{place}: {name} is a bulletin inside {other}, which then resumes");
                    found.entry((place.len(), place.clone())).or_insert(note);
                    fixed[at].is_bulletin = true;
                }
            }
            None => host = Some((end, at)),
        }
    }
    note_some(notes, found.into_values());
}
