//! Each row's start and length, which may depend on the rows around it.

use std::collections::{BTreeMap, HashMap};

use packers::Invalid;
use packers::schedule::{Day, Recurrence};

use super::row::{Days, Row};
use super::{DAY, MAX_ENTRIES, clock, note_some, station};
use crate::read::request_file::RequestFile;
use crate::read::table::times::Form;
use crate::read::table::twelve_hour::{Clock, MORNING, carry_into_night};

/// In a list of starts, these end the programme before them.
const OFF_AIR: [&str; 10] = [
    "close",
    "closedown",
    "close down",
    "off air",
    "off-air",
    "sign off",
    "sign-off",
    "sendeschluss",
    "cierre",
    "fin des programmes",
];

/// Rows that give only a start come back as one for each of their days.
pub(super) fn settle(
    mut rows: Vec<Row>,
    station_days: &[String],
    file: &mut RequestFile,
) -> Result<Vec<Row>, Invalid> {
    read_times(&mut rows, file)?;
    join_resumed(&mut rows)?;
    let fixed = rows.iter().filter(|row| row.is_fixed());
    let without_end = fixed.clone().filter(|row| row.settled.1.is_none());
    // Where most rows have an end, a row without one is a slip.
    match 2 * without_end.count() > fixed.count().max(2) {
        true => end_by_next(rows, station_days, file),
        false => Ok(rows),
    }
}

fn read_times(rows: &mut [Row], file: &mut RequestFile) -> Result<(), Invalid> {
    let mut by_days: BTreeMap<&[String], Vec<usize>> = BTreeMap::new();
    for (at, row) in rows
        .iter()
        .enumerate()
        .filter(|(_, row)| row.start.is_some())
    {
        by_days.entry(row.listed_days()).or_default().push(at);
    }
    let groups: Vec<Vec<usize>> = by_days.into_values().collect();
    let spans_of = |group: &Vec<usize>| group.iter().filter_map(|&at| rows[at].start).collect();
    let spans: Vec<Vec<_>> = groups.iter().map(spans_of).collect();
    let (kind, hours) = (
        Clock::of(spans.iter().map(Vec::as_slice)),
        station::stated_hours(file),
    );
    let (mut reread, mut rounded) = (BTreeMap::new(), BTreeMap::new());
    for (group, spans) in groups.iter().zip(&spans) {
        let settled = kind.settle(spans, &hours);
        let mut settled = settled.map_err(|(at, why)| rows[group[at]].refuse("start", &why))?;
        if group
            .iter()
            .zip(spans)
            .all(|(&at, span)| span.1.is_none() && rows[at].seconds.is_none())
        {
            carry_into_night(&mut settled, MORNING);
        }
        for ((&at, span), (start, end)) in group.iter().zip(spans).zip(settled) {
            let row = &mut rows[at];
            let until_end = end.map(|end| end - start);
            if let Some((given, own)) = row
                .seconds
                .zip(until_end)
                .filter(|(a, b)| a.abs_diff(*b) >= 60)
            {
                let cause = format!(
                    "is {}, but start to end is {}",
                    given.div_ceil(60),
                    own.div_ceil(60)
                );
                return Err(row.refuse("minutes", &cause));
            }
            // Both are rounded up, so that programmes which follow each other still do.
            let end = until_end
                .or(row.seconds)
                .map(|seconds| start.saturating_add(seconds));
            let (first, last) = (start.div_ceil(60), end.map(|end| end.div_ceil(60)));
            row.settled = (Some(first), last.map(|last| last - first));
            let times = [Some(first), last].into_iter().flatten().map(clock);
            let times = format!(
                "{} is read as {}",
                row.place,
                times.collect::<Vec<_>>().join(" to ")
            );
            let is_moved = start != span.0.second
                || span
                    .1
                    .zip(end)
                    .is_some_and(|(own, end)| own.second % 86_400 != end % 86_400);
            let is_doubtful =
                kind == Clock::Unknown && span.0.form == Form::Bare && first < hours.start;
            if is_moved || is_doubtful {
                reread.insert(at, times);
            } else if start % 60 != 0 || end.is_some_and(|end| end % 60 != 0) {
                rounded.insert(at, format!("{times}, in whole minutes"));
            }
        }
    }
    for (at, row) in rows
        .iter_mut()
        .enumerate()
        .filter(|(_, row)| row.start.is_none())
    {
        row.settled.1 = row.seconds.map(|seconds| seconds.div_ceil(60));
        if let Some(seconds) = row.seconds.filter(|seconds| seconds % 60 != 0) {
            let (place, [minutes, rest]) = (&row.place, [seconds / 60, seconds % 60]);
            rounded.insert(
                at,
                format!(
                    "{place}: {minutes} min {rest} s takes a slot of {} min",
                    minutes + 1
                ),
            );
        }
    }
    note_some(&mut file.notes, reread.into_values());
    note_some(&mut file.notes, rounded.into_values());
    Ok(())
}

/// packd's own CSV has a row for each part of a programme that bulletins interrupt.
fn join_resumed(rows: &mut Vec<Row>) -> Result<(), Invalid> {
    let mut latest = HashMap::new();
    for row in std::mem::take(rows) {
        let key = (row.name.clone(), row.listed_days().to_vec());
        if row.resumes != Some(true) {
            latest.insert(key, rows.len());
            rows.push(row);
            continue;
        }
        let first = latest.get(&key).map(|&at| &mut rows[at]);
        let length = |first: &Row| row.span()?.end.checked_sub(first.settled.0?);
        match first.and_then(|first| Some((length(first)?, first))) {
            Some((minutes, first)) => first.settled.1 = Some(minutes),
            None => {
                return Err(row.refuse(
                    "resumes",
                    "needs an earlier row of this programme on its day",
                ));
            }
        }
    }
    Ok(())
}

/// Gives a row without an end the next start of its day as one.
fn end_by_next(
    rows: Vec<Row>,
    station_days: &[String],
    file: &mut RequestFile,
) -> Result<Vec<Row>, Invalid> {
    let (mut unfolded, mut starts) = (Vec::new(), HashMap::<Day, Vec<u32>>::new());
    for row in rows {
        let days = match row.when() {
            Some(Days::Daily) => station_days,
            _ => row.listed_days(),
        };
        let (Some(start), false) = (row.settled.0, days.is_empty()) else {
            unfolded.push((None, row));
            continue;
        };
        for text in days {
            let day = Recurrence::parse(text).map(|rule| rule.day);
            // A bulletin interrupts what is on, and does not end it.
            if let Some(day) = day.filter(|_| row.bulletin != Some(true)) {
                starts.entry(day).or_default().push(start);
            }
            if row.settled.1.is_none() {
                let mut own = row.clone();
                own.date = Some(Days::Listed(vec![text.clone()]));
                unfolded.push((day, own));
            }
        }
        if unfolded.len() > MAX_ENTRIES {
            return Err(Invalid::new(
                &row.place,
                "is past the limit of a schedule's airings",
            ));
        }
        unfolded.extend(row.settled.1.is_some().then_some((None, row)));
    }
    starts
        .values_mut()
        .for_each(|starts| starts.sort_unstable());
    let (stated, hours) = (station::stated(file, "close"), station::stated_hours(file));
    let mut all = starts.values().flatten();
    let is_round = stated.is_none() && all.any(|&start| !(3 * 60..DAY).contains(&start));
    let mut settled = Vec::new();
    for (day, mut row) in unfolded {
        if let Some((day, start)) = day.zip(row.settled.0) {
            let today = starts.get(&day).map_or(&[][..], Vec::as_slice);
            let next = today
                .get(today.partition_point(|&own| own <= start))
                .copied();
            let tomorrow = day.following().and_then(|day| starts.get(&day)?.first());
            let morning = tomorrow
                .or(today.first())
                .map(|first| first + DAY)
                .filter(|_| is_round);
            let end = next.or(morning).unwrap_or(hours.end);
            row.settled.1 = end.checked_sub(start).filter(|&minutes| minutes > 0);
            let name = row.name.as_deref().map(str::to_lowercase);
            if name.is_none_or(|name| OFF_AIR.contains(&&*name)) {
                continue;
            }
        }
        settled.push(row);
    }
    file.notes.push(match is_round {
        true => "a programme without an end runs until the next one starts".into(),
        false => format!(
            "a programme without an end runs until the next one starts, and a day's last until {}; \
             --close or a row with only a start gives another end",
            clock(hours.end)
        ),
    });
    Ok(settled)
}
