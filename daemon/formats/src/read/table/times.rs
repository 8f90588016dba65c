//! Times of day and running times as they are typed: `6:00`, `6am`, `0630`; `90`, `1:30`, `1h30`.

use serde_json::{Value, json};

use super::Cell;

pub(crate) const DAY: u32 = 24 * 60;
/// Past this, `30:00` is more likely minutes and seconds than hours and minutes.
const LONGEST_CLOCK_LENGTH: u32 = 12 * 60;
const NOT_A_TIME: &str = "is not a time such as 6:30, 18:30 or 6.30pm";
const NOT_A_LENGTH: &str = "is not a running time such as 90, 1:30 or 1h30";
const SECONDS: &str = "has seconds, and a schedule is in whole minutes";

fn whole(digits: &str) -> Option<u32> {
    let plain = digits.len() <= 4 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| plain)
}

fn whole_minutes(minutes: f64) -> Result<u32, String> {
    // A spreadsheet's fraction of a day is a little off.
    match (minutes - minutes.round()).abs() < 0.005 && minutes >= 0.0 {
        true => Ok(minutes.round() as u32),
        false => Err("is not a whole number of minutes".into()),
    }
}

/// Lower case, without spaces or the apostrophe that keeps a spreadsheet's cell as text.
fn squeeze(text: &str) -> String {
    let text = text.trim().trim_start_matches('\'').to_lowercase();
    text.split_whitespace().collect()
}

/// `H:MM` or `H:MM:00`, with any of `marks` for the colon.
fn clock(text: &str, marks: &[char]) -> Option<Result<u32, String>> {
    let sixtieths = |digits: &str| whole(digits).filter(|&number| digits.len() == 2 && number < 60);
    let (hours, minutes, seconds) = match text.split(marks).collect::<Vec<_>>()[..] {
        [hours, minutes] => (hours, minutes, 0),
        [hours, minutes, seconds] => (hours, minutes, sixtieths(seconds)?),
        _ => return None,
    };
    let minutes = whole(hours)? * 60 + sixtieths(minutes)?;
    Some(
        (seconds == 0)
            .then_some(minutes)
            .ok_or_else(|| SECONDS.into()),
    )
}

/// Minutes after midnight.
pub(in crate::read) fn time_of_day(text: &str) -> Result<u32, String> {
    let text = squeeze(text).replace(".m.", "m").replace(".m", "m");
    match &*text {
        "noon" | "midday" | "12noon" => return Ok(12 * 60),
        "midnight" | "12midnight" => return Ok(0),
        _ => {}
    }
    let (digits, half) = match (text.strip_suffix("am"), text.strip_suffix("pm")) {
        (Some(digits), _) => (digits, Some(0)),
        (_, Some(digits)) => (digits, Some(12 * 60)),
        _ => (text.trim_end_matches("hrs").trim_end_matches('h'), None),
    };
    if digits.starts_with("0.") {
        return Err("could be hours and minutes or a share of a day; write it with a colon".into());
    }
    let minute = match whole(digits) {
        Some(hours) if digits.len() <= 2 => hours * 60,
        Some(both) if both % 100 < 60 => both / 100 * 60 + both % 100,
        _ => clock(digits, &[':', '.', 'h']).ok_or(NOT_A_TIME)??,
    };
    match half {
        None if minute <= 2 * DAY => Ok(minute),
        Some(half) if (60..13 * 60).contains(&minute) => Ok(minute % (12 * 60) + half),
        _ => Err(NOT_A_TIME.into()),
    }
}

pub(super) fn time(cell: &Cell) -> Result<u32, String> {
    match *cell {
        Cell::Moment(days, _) if days <= 2.0 => whole_minutes(days * f64::from(DAY)),
        Cell::Moment(..) => Err("has a date in it; give the time alone".into()),
        // A time that has lost its format.
        Cell::Number(days) if days < 1.0 => whole_minutes(days * f64::from(DAY)),
        _ => time_of_day(&cell.text()),
    }
}

/// A start and maybe an end, from `6:00` or `6:00 - 9:00`.
pub(super) fn span(cell: &Cell) -> Result<Value, String> {
    let text = cell.text().to_lowercase().replace(" to ", "-");
    let ends = text
        .split_once(['-', '–', '—'])
        .filter(|_| matches!(cell, Cell::Text(_)));
    let Some((start, end)) = ends else {
        return Ok(json!([time(cell)?, null]));
    };
    if end.contains('p') && !start.contains(['m', 'n']) {
        return Err("needs am or pm on its start too".into());
    }
    Ok(json!([time_of_day(start)?, time_of_day(end)?]))
}

/// The minutes in one of a unit.
fn unit(word: &str) -> Option<f64> {
    match word {
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(60.0),
        "m" | "min" | "mins" | "minute" | "minutes" | "'" | "′" => Some(1.0),
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0 / 60.0),
        _ => None,
    }
}

/// A running time in minutes. `heading` may name the unit of a bare number.
pub(super) fn length(cell: &Cell, heading: &str) -> Result<u32, String> {
    let heading = heading.to_lowercase();
    let named = heading.split(|c: char| !c.is_alphabetic()).find_map(unit);
    let text = squeeze(&cell.text());
    let on_clock = match *cell {
        Cell::Moment(days, _) => whole_minutes(days * f64::from(DAY))?,
        Cell::Number(days) if days < 1.0 && named.is_none() => {
            return Err("could be hours or a share of a day; write minutes, or as 1:30".into());
        }
        _ => match clock(&text, &[':']) {
            Some(minutes) => minutes?,
            None => {
                // This also turns a spreadsheet's 9.0E+01 into 90.
                let spelt_out = text.parse::<f64>().ok().filter(|_| text.contains('e'));
                return with_units(&spelt_out.map_or(text, |number| number.to_string()), named);
            }
        },
    };
    let has_hours = !heading.contains("mm:ss") || heading.contains("h:mm");
    let is_plain = on_clock <= LONGEST_CLOCK_LENGTH || text.matches(':').count() == 2;
    match (has_hours, is_plain) {
        (true, true) => Ok(on_clock),
        (false, _) if on_clock % 60 == 0 => Ok(on_clock / 60),
        (false, _) => Err(SECONDS.into()),
        _ => Err(format!(
            "could be hours or minutes; write {0}h or {0} min",
            on_clock / 60
        )),
    }
}

/// `90`, `90min`, `1.5h` or `1h30`.
fn with_units(mut text: &str, named: Option<f64>) -> Result<u32, String> {
    let is_numeric = |c: char| c.is_ascii_digit() || c == '.' || c == ',';
    let (mut minutes, mut last_unit) = (0.0, None);
    while !text.is_empty() {
        let (digits, rest) = text.split_at(text.find(|c| !is_numeric(c)).unwrap_or(text.len()));
        let (word, rest) = rest.split_at(
            rest.find(|c: char| c.is_ascii_digit())
                .unwrap_or(rest.len()),
        );
        let number: f64 = digits.replace(',', ".").parse().map_err(|_| NOT_A_LENGTH)?;
        if digits
            .find(['.', ','])
            .is_some_and(|mark| digits.len() - mark == ".000".len())
        {
            return Err("could have decimals or thousands; write it without the mark".into());
        }
        let each = match (word, last_unit.map(|last| last / 60.0).or(named)) {
            ("", Some(implied)) => implied,
            ("", None) if number.fract() == 0.0 => 1.0,
            ("", None) => {
                return Err("could be hours or minutes; add h, or write it as 1:30".into());
            }
            (word, _) => unit(word.trim_end_matches(['.', ','])).ok_or(NOT_A_LENGTH)?,
        };
        if last_unit.is_some_and(|last| last <= each) {
            return Err(NOT_A_LENGTH.into());
        }
        (minutes, last_unit, text) = (minutes + number * each, Some(each), rest);
    }
    whole_minutes(minutes)
}
