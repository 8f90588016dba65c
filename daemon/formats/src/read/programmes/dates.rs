//! Each row's days, from its day, its weeks and its first and last date together.

use std::collections::HashMap;

use jiff::civil::{Date, date};
use jiff::{Timestamp, ToSpan, tz::TimeZone};
use packers::Invalid;
use packers::schedule::{Day, Recurrence};

use super::note_some;
use super::row::{Days, Row};
use crate::read::table::days::WEEK;
use crate::read::table::weeks::Weeks;

/// The Monday of a week A. It never changes, so a table gives the same weeks whenever it is read.
const WEEK_A: Date = date(2024, 1, 1);

/// Leaves each row's days as a request spells them.
pub(super) fn settle(rows: &mut [Row], notes: &mut Vec<String>) -> Result<(), Invalid> {
    let mut from_names = Vec::new();
    for row in rows
        .iter_mut()
        .filter(|row| row.is_fixed() && row.weeks.is_none() && !row.is_dated())
    {
        if let Some(whole) = row.name.clone()
            && let Some((name, _)) = Weeks::after_name(&whole)
        {
            let remark = whole[name.len()..].trim();
            from_names.push(format!("{}: `{remark}` is read as its weeks", row.place));
            (row.name, row.weeks) = (Some(name.into()), Some(remark.into()));
        }
    }
    note_some(notes, from_names);
    fill_down(rows, notes);
    let mut namesakes: HashMap<_, usize> = HashMap::new();
    let key = |row: &Row| (row.name.clone(), row.start.map(|span| span.0.second));
    rows.iter()
        .for_each(|row| *namesakes.entry(key(row)).or_default() += 1);
    let (mut turns, mut assumed) = (HashMap::new(), Vec::new());
    for row in rows.iter_mut() {
        // A list of every date may still say how often each programme comes.
        let is_listed = namesakes[&key(row)] > 1;
        let Some((weekdays, weeks)) = rule_of(row, is_listed)? else {
            continue;
        };
        let mut days = Vec::new();
        for day in weekdays.iter().filter_map(|day| Day::parse(day)) {
            let (mut rule, read) = (Recurrence::from(day), |text: &String| text.parse().ok());
            (rule.weeks, rule.every) = (weeks.of_month.clone(), weeks.every.unwrap_or(1));
            [rule.from, rule.until] =
                [&weeks.from, &weeks.until].map(|own| own.as_ref().and_then(read));
            rule.except = weeks.except.iter().filter_map(read).collect();
            if !rule.weeks.is_empty() {
                rule.every = 1;
            } else if rule.every > 1 && rule.from.is_none() {
                // Those that share a time take turns in the order of the table.
                let taken: &mut u8 = turns.entry((day, key(row).1)).or_default();
                let turn = weeks.turn.unwrap_or(*taken);
                *taken = taken.saturating_add(1);
                let monday = WEEK_A.saturating_add(i64::from(turn).weeks());
                rule.from = Recurrence::from(day).dates(monday).next();
                assumed.extend(assumption(row, &rule));
            }
            days.push(rule.to_string());
        }
        row.date = Some(Days::Listed(days));
    }
    note_some(notes, assumed);
    Ok(())
}

fn assumption(row: &Row, rule: &Recurrence) -> Option<String> {
    let next = rule
        .dates(Timestamp::now().to_zoned(TimeZone::UTC).date())
        .next()?;
    Some(format!(
        "{} does not say which weeks, and is taken to air next on {next}; a column `First date` says which",
        row.place
    ))
}

/// The weekdays and weeks of a row that does not simply air on its days.
fn rule_of(row: &mut Row, is_listed: bool) -> Result<Option<(Vec<String>, Weeks)>, Invalid> {
    let says = |word| {
        row.weeks
            .as_ref()
            .is_some_and(|text| text.eq_ignore_ascii_case(word))
    };
    let says_weekly = says("weekly");
    if row.when().is_none() && says("daily") {
        row.day = Some(Days::Daily);
    }
    if row.when().is_none() && row.first_date.is_some() {
        (row.date, row.last_date) = (
            row.first_date.take(),
            row.last_date.take().filter(|_| row.weeks.is_some()),
        );
    }
    let (mut days, mut weeks) = match row.when().cloned() {
        Some(Days::Ruled(days, weeks)) => (days, weeks),
        Some(Days::Listed(days)) => (days, Weeks::default()),
        Some(Days::Daily) => (WEEK.map(Into::into).into(), Weeks::default()),
        _ => (Vec::new(), Weeks::default()),
    };
    let first = days.first().and_then(|day| Day::parse(day)?.date());
    if first.is_some() && (is_listed || days.len() > 1) {
        return Ok(None);
    }
    if let Some(text) = row.weeks.as_ref().filter(|text| !is_wavelength(text)) {
        let refuse = |why: &str| row.refuse("weeks", &format!("`{text:.80}` {why}"));
        let said = match Weeks::take_from(text) {
            Ok((said, rest))
                if rest.is_empty()
                    || crate::read::table::days::list(&rest).is_ok_and(|own| own == days) =>
            {
                said
            }
            // Beside a date, it is the week's number or a remark.
            _ if first.is_some() => return Ok(None),
            Ok(_) => {
                return Err(refuse(
                    "is not weeks such as weekly, fortnightly, 1st and 3rd, or last",
                ));
            }
            Err(why) => return Err(refuse(&why)),
        };
        weeks = weeks.or(said);
    }
    if let Some(first) = first {
        if weeks == Weeks::default() && !says_weekly {
            return Ok(None);
        }
        days = vec![WEEK[first.weekday().to_monday_zero_offset() as usize].into()];
        weeks.from.get_or_insert(first.to_string());
    }
    for (column, cell, limit) in [
        ("first_date", &row.first_date, &mut weeks.from),
        ("last_date", &row.last_date, &mut weeks.until),
    ] {
        match cell {
            None => {}
            Some(Days::Listed(own)) if own.len() == 1 && own[0].parse::<Date>().is_ok() => {
                *limit = Some(own[0].clone())
            }
            Some(_) => return Err(row.refuse(column, "must be one date")),
        }
    }
    if weeks.is_monthly && weeks.of_month.is_empty() {
        return Err(row.refuse(
            "weeks",
            "is monthly, but in which week? Write 1st, 2nd, 3rd, 4th or last",
        ));
    }
    let is_plain = Weeks {
        every: weeks.every.filter(|&every| every != 1),
        ..weeks.clone()
    } == Weeks::default();
    match is_plain {
        true => Ok(None),
        false if row.is_fixed() && !days.is_empty() => Ok(Some((days, weeks))),
        false => Err(row.refuse("weeks", "can only be given with a day and a fixed start")),
    }
}

/// A column headed `Frequency` may hold the transmitter's.
fn is_wavelength(text: &str) -> bool {
    let text = text.to_lowercase();
    ["fm", "hz"].iter().any(|unit| text.contains(unit))
        || text.parse::<f64>().is_ok_and(|number| number > 53.0)
}

/// A day is often written only on the first of its rows.
fn fill_down(rows: &mut [Row], notes: &mut Vec<String>) {
    let (mut above, mut filled) = (None, None);
    for row in rows.iter_mut() {
        match row.when() {
            None if row.start.is_some() && row.first_date.is_none() && above.is_some() => {
                row.date.clone_from(&above);
                filled.get_or_insert(row.place.clone());
            }
            own => above = own.filter(|_| row.start.is_some()).cloned(),
        }
    }
    notes.extend(filled.map(|place| {
        format!("a row with a start and no day, such as {place}, has the day of the row above")
    }));
}
