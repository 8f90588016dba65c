//! Times of day and running times as they are typed: `6:00`, `6am`, `0630`; `90`, `1:30`, `1h30`.

use serde::{Deserialize, Serialize};

use super::Cell;

pub(crate) const DAY: u32 = 24 * 60;
/// Past this, `30:00` is more likely minutes and seconds than hours and minutes.
const LONGEST_CLOCK_LENGTH: u32 = 12 * HOUR;
const HOUR: u32 = 3600;
const NOT_A_TIME: &str = "is not a time such as 6:30, 18:30 or 6.30pm";
const NOT_A_LENGTH: &str = "is not a running time such as 90, 1:30 or 1h30";

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::read) struct Time {
    /// After midnight.
    pub(in crate::read) second: u32,
    pub(in crate::read) form: Form,
}

/// What the way that a time is written says of the half of the day.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::read) enum Form {
    /// `6:00`, which may be in either.
    Bare,
    /// `06:00`, which may be too, but seldom is.
    Padded,
    /// `6am` or `noon`.
    Marked,
    /// `18:00`, `0:30`, `0630` or `6h30`.
    Full,
}

/// A start, and maybe an end.
pub(in crate::read) type Span = (Time, Option<Time>);

fn whole(digits: &str) -> Option<u32> {
    let plain = digits.len() <= 4 && digits.bytes().all(|byte| byte.is_ascii_digit());
    digits.parse().ok().filter(|_| plain)
}

fn seconds_of_days(days: f64) -> Result<u32, String> {
    match days >= 0.0 {
        // A spreadsheet's fraction of a day is a little off.
        true => Ok((days * f64::from(24 * HOUR)).round() as u32),
        false => Err("must not be negative".into()),
    }
}

/// Lower case, without spaces or the apostrophe that keeps a spreadsheet's cell as text.
fn squeeze(text: &str) -> String {
    let text = text.trim().trim_start_matches('\'').to_lowercase();
    text.split_whitespace().collect()
}

/// The seconds in `H:MM` or `H:MM:SS`, with any of `marks` for the colon.
fn clock(text: &str, marks: &[char]) -> Option<u32> {
    let sixtieths = |digits: &str| whole(digits).filter(|&number| digits.len() == 2 && number < 60);
    let (hours, minutes, seconds) = match text.split(marks).collect::<Vec<_>>()[..] {
        [hours, minutes] => (hours, minutes, 0),
        [hours, minutes, seconds] => (hours, minutes, sixtieths(seconds)?),
        _ => return None,
    };
    Some(whole(hours)? * HOUR + sixtieths(minutes)? * 60 + seconds)
}

impl Time {
    fn unmarked(second: u32, form: Form) -> Self {
        let is_twelve_hour = (HOUR..13 * HOUR).contains(&second);
        let form = if is_twelve_hour { form } else { Form::Full };
        Self { second, form }
    }

    fn typed(text: &str) -> Result<Self, String> {
        let text = squeeze(text).replace(".m.", "m").replace(".m", "m");
        let marked = |second| {
            Ok(Self {
                second,
                form: Form::Marked,
            })
        };
        match &*text.replacen("12:00", "12", 1) {
            "noon" | "midday" | "12noon" | "12n" | "midi" | "mediodía" => {
                return marked(12 * HOUR);
            }
            "midnight" | "12midnight" | "12mn" | "minuit" | "medianoche" => return marked(0),
            _ => {}
        }
        let without = |endings: &[&str]| endings.iter().find_map(|own| text.strip_suffix(own));
        let (digits, half) = match (without(&["am", "a"]), without(&["pm", "p"])) {
            (Some(digits), _) => (digits, Some(0)),
            (_, Some(digits)) => (digits, Some(12 * HOUR)),
            _ => (without(&["hrs", "uhr", "hs", "h"]).unwrap_or(&text), None),
        };
        if digits.starts_with("0.") {
            return Err(
                "could be hours and minutes or a share of a day; write it with a colon".into(),
            );
        }
        let (second, is_military) = match whole(digits) {
            Some(hours) if digits.len() <= 2 => (hours * HOUR, false),
            Some(both) if both % 100 < 60 => {
                (both / 100 * HOUR + both % 100 * 60, digits.len() == 4)
            }
            _ => (clock(digits, &[':', '.', 'h']).ok_or(NOT_A_TIME)?, false),
        };
        match half {
            Some(half) if (HOUR..13 * HOUR).contains(&second) => {
                marked(second % (12 * HOUR) + half)
            }
            None if second > 48 * HOUR => Err(NOT_A_TIME.into()),
            None if is_military || text.contains('h') => Ok(Self::unmarked(second, Form::Full)),
            None if digits.starts_with('0') => Ok(Self::unmarked(second, Form::Padded)),
            None => Ok(Self::unmarked(second, Form::Bare)),
            Some(_) => Err(NOT_A_TIME.into()),
        }
    }

    fn of_cell(cell: &Cell) -> Result<Self, String> {
        match *cell {
            Cell::Moment(days, _) if days > 2.0 => {
                Err("has a date in it; give the time alone".into())
            }
            // A number below 1 is a time that has lost its format.
            Cell::Moment(days, _) | Cell::Number(days @ ..1.0) => {
                Ok(Self::unmarked(seconds_of_days(days)?, Form::Padded))
            }
            _ => Self::typed(&cell.text()),
        }
    }
}

/// As `HH:MM`.
pub(crate) fn written(minute: u32) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// Minutes after midnight.
pub(in crate::read) fn time_of_day(text: &str) -> Result<u32, String> {
    Time::typed(text).map(|time| time.second.div_ceil(60))
}

/// Minutes after midnight.
pub(super) fn time(cell: &Cell) -> Result<u32, String> {
    Time::of_cell(cell).map(|time| time.second.div_ceil(60))
}

/// From `6:00` or `6:00 - 9:00`.
pub(super) fn span(cell: &Cell) -> Result<Span, String> {
    let Cell::Text(text) = cell else {
        return Ok((Time::of_cell(cell)?, None));
    };
    let mut text = text.to_lowercase();
    for dash in [" to ", " bis ", " à ", " a "] {
        text = text.replace(dash, "-");
    }
    match text.trim_start_matches("de ").split_once(['-', '–', '—']) {
        Some((start, end)) => Ok((Time::typed(start)?, Some(Time::typed(end)?))),
        None => Ok((Time::typed(&text)?, None)),
    }
}

/// The minutes in one of a unit.
fn unit(word: &str) -> Option<f64> {
    match word {
        "h" | "hr" | "hrs" | "hour" | "hours" | "horas" | "heures" | "std" | "stunden" => {
            Some(60.0)
        }
        "m" | "min" | "mins" | "minute" | "minutes" | "minutos" | "minuten" | "'" | "′" => {
            Some(1.0)
        }
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0 / 60.0),
        _ => None,
    }
}

/// A running time in seconds.
pub(in crate::read) fn typed_length(text: &str) -> Result<u32, String> {
    length(&Cell::Text(text.into()), "")
}

/// A running time in seconds. `heading` may name the unit of a bare number.
pub(super) fn length(cell: &Cell, heading: &str) -> Result<u32, String> {
    let heading = heading.to_lowercase();
    let named = heading.split(|c: char| !c.is_alphabetic()).find_map(unit);
    let text = squeeze(&cell.text());
    let on_clock = match *cell {
        Cell::Moment(days, _) => seconds_of_days(days)?,
        Cell::Number(days) if days < 1.0 && named.is_none() => {
            return Err("could be hours or a share of a day; write minutes, or as 1:30".into());
        }
        _ => match clock(&text, &[':']) {
            Some(seconds) => seconds,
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
        (false, _) => Ok(on_clock.div_ceil(60)),
        _ => Err(format!(
            "could be hours or minutes; write {0}h or {0} min, or with seconds 0:{0}:{1:02}",
            on_clock / HOUR,
            on_clock / 60 % 60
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
    Ok((minutes * 60.0).round() as u32)
}
