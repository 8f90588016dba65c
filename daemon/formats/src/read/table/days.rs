//! Days as they are typed: `Mon`, `Mondays`, `Mon-Fri`, `Sat & Sun`, `weekdays`, `4 Jan 2027`.

use std::collections::HashSet;
use std::mem::discriminant;

use jiff::ToSpan;
use jiff::civil::Date;
use packers::schedule::Day;

use super::title::fold;
use super::{Cell, weekdays};

pub(in crate::read) const WEEK: [&str; 7] = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
/// More than a schedule can have.
const LONGEST_RANGE: usize = 400;
pub(super) const NOT_DAYS: &str =
    "is not a day or days such as Mon, Mon-Fri, weekend or 2027-01-04";

/// Phrases for several days, in words that `phrase` knows.
const GROUPS: [(&str, &str); 11] = [
    ("fin de semana", "weekend"),
    ("fines de semana", "weekend"),
    ("week-end", "weekend"),
    ("wochenende", "weekend"),
    ("entre semana", "weekdays"),
    ("en semaine", "weekdays"),
    ("wochentags", "weekdays"),
    ("m-f", "weekdays"),
    ("m,w,f", "mon wed fri"),
    ("m/w/f", "mon wed fri"),
    ("mtwtf", "weekdays"),
];

pub(super) fn text_of(cell: &Cell) -> String {
    match cell {
        Cell::Moment(days, Some(date)) if days.fract() == 0.0 => date.to_string(),
        _ => cell.text(),
    }
}

/// Each day that `text` names, once, as a request spells it.
pub(in crate::read) fn list(text: &str) -> Result<Vec<String>, String> {
    let text = fold(text.trim().trim_start_matches('\''));
    let mut days = Vec::new();
    match date(&text)? {
        Some(date) => days.push(Day::Date(date)),
        None => {
            let mut text = text;
            for (group, plain) in GROUPS {
                if text.trim_end_matches('s') == group.trim_end_matches('s') {
                    text = plain.into();
                }
            }
            for and in [" and ", " or ", " y ", " et ", " und "] {
                text = text.replace(and, ",");
            }
            for dash in [
                " to ",
                " through ",
                " thru ",
                " a ",
                " au ",
                " bis ",
                " - ",
                " – ",
                "–",
                "—",
            ] {
                text = text.replace(dash, "..");
            }
            for part in text.split([',', ';', '&', '+', '|', '\n']) {
                days.extend(phrase(part.trim())?);
                if days.len() > LONGEST_RANGE {
                    return Err("names more days than a schedule can have".into());
                }
            }
        }
    }
    if days
        .windows(2)
        .any(|pair| discriminant(&pair[0]) != discriminant(&pair[1]))
    {
        return Err("mixes weekdays with dates, or has a date that is not on its weekday".into());
    }
    let mut seen = HashSet::new();
    days.retain(|day| seen.insert(*day));
    match days.is_empty() {
        true => Err(NOT_DAYS.into()),
        false => Ok(days.into_iter().map(spell).collect()),
    }
}

fn spell(day: Day) -> String {
    match day {
        Day::Weekday(weekday) => WEEK[weekday.to_monday_zero_offset() as usize].into(),
        Day::Date(date) => date.to_string(),
    }
}

/// A date, a range of dates, or weekdays and their ranges with spaces or slashes between.
fn phrase(text: &str) -> Result<Vec<Day>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    if let (Some(first), Some(last)) = (date(first.trim())?, date(last.trim())?) {
        let dates = first.series(1.day()).take_while(|date| *date <= last);
        return Ok(dates.take(LONGEST_RANGE + 1).map(Day::Date).collect());
    }
    let mut days = Vec::new();
    for word in text
        .split([' ', '/'])
        .filter(|word| !["", "de", "du", "von"].contains(word))
    {
        if let Some(date @ Day::Date(_)) = Day::parse(word) {
            days.push(date);
            continue;
        }
        if let Some(joined) = weekdays::run_together(word) {
            days.extend(joined.into_iter().map(Day::Weekday));
            continue;
        }
        let (first, last) = match word {
            "weekday" | "weekdays" => ("mon", "fri"),
            "weekend" | "weekends" => ("sat", "sun"),
            _ => word
                .split_once("..")
                .or(word.split_once('-'))
                .unwrap_or((word, word)),
        };
        let (first, last) = weekdays::named(first)
            .zip(weekdays::named(last))
            .ok_or(NOT_DAYS)?;
        let count = last.since(first) as usize + 1;
        days.extend(first.cycle_forward().take(count).map(Day::Weekday));
    }
    Ok(days)
}

fn date(text: &str) -> Result<Option<Date>, String> {
    const FORMS: [&str; 13] = [
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%d.%m.%Y",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d %b %Y",
        "%d %B %Y",
        "%d-%b-%Y",
        "%b %d, %Y",
        "%B %d, %Y",
        "%a %Y-%m-%d",
        "%a %d %b %Y",
        "%A %d %B %Y",
    ];
    let text = text
        .trim_end_matches("00:00:00")
        .trim_end_matches([' ', 't']);
    let readings = FORMS
        .iter()
        .filter_map(|form| Date::strptime(form, text).ok());
    let mut readings = readings.filter(|date| date.year() >= 1000);
    match readings
        .next()
        .map(|first| (first, readings.find(|&other| other != first)))
    {
        Some((first, Some(other))) => Err(format!(
            "could be {first} or {other}; write it in that form"
        )),
        found => Ok(found.map(|(date, _)| date)),
    }
}
