//! The station's days and hours: from its flags, or else from its table.

use std::collections::BTreeSet;
use std::ops::Range;

use packers::Invalid;
use packers::schedule::Day;
use serde_json::json;

use super::row::{Days, Row};
use super::{DAY, clock};
use crate::read::request_file::RequestFile;
use crate::read::table::{days, times};

/// The hours of a station that states none, unless a programme with a start lies outside them.
const USUAL_HOURS: Range<u32> = 6 * 60..DAY;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Schedules")]
pub(in crate::read) struct StationOptions {
    /// The days to plan, such as Mon-Sat or 2027-01-04..2027-01-31 [default: the week, or the table's dates]
    #[arg(long)]
    days: Option<String>,
    /// When each day begins [default: 06:00, or the table's first start]
    #[arg(long, value_name = "TIME")]
    open: Option<String>,
    /// When each day ends, which may be in the night [default: 24:00, or the table's last end]
    #[arg(long, value_name = "TIME")]
    close: Option<String>,
    /// Start movable programmes at multiples of this many minutes
    #[arg(long, value_name = "MINUTES")]
    align: Option<u32>,
    /// The most that a table's presenter is on the air in a day, such as 4h, unless a row says otherwise
    #[arg(long, value_name = "LENGTH")]
    daily_limit: Option<String>,
}

fn refuse(flag: &str, text: &str, cause: String) -> Invalid {
    Invalid::new(flag, format!("`{text:.80}` {cause}"))
}

impl StationOptions {
    pub(in crate::read) fn apply(&self, file: &mut RequestFile) -> Result<(), Invalid> {
        if let Some(text) = &self.days {
            let days = days::list(text).map_err(|why| refuse("--days", text, why))?;
            file.set("days", days.into());
        }
        if let Some(text) = &self.open {
            let open = times::time_of_day(text).map_err(|why| refuse("--open", text, why))?;
            file.set("open", clock(open).into());
        }
        if let Some(text) = &self.close {
            let close = times::time_of_day(text).map_err(|why| refuse("--close", text, why))?;
            let open = stated(file, "open").unwrap_or(USUAL_HOURS.start);
            let close = if close <= open { close + DAY } else { close };
            file.set("close", clock(close).into());
        }
        if let Some(align) = self.align {
            file.set("align", align.into());
        }
        Ok(())
    }

    /// In seconds.
    pub(super) fn daily_limit(&self) -> Result<Option<u32>, Invalid> {
        let read = |text: &String| {
            times::typed_length(text).map_err(|why| refuse("--daily-limit", text, why))
        };
        self.daily_limit.as_ref().map(read).transpose()
    }
}

pub(super) fn stated(file: &RequestFile, field: &str) -> Option<u32> {
    times::time_of_day(file.fields[field].as_str()?).ok()
}

/// As the flags give them, before the table has had its say.
pub(super) fn stated_hours(file: &RequestFile) -> Range<u32> {
    stated(file, "open").unwrap_or(USUAL_HOURS.start)
        ..stated(file, "close").unwrap_or(USUAL_HOURS.end)
}

pub(super) fn days(rows: &[Row], file: &mut RequestFile) -> Result<Vec<String>, Invalid> {
    if file.fields["days"].is_null() {
        let dated = rows.iter().flat_map(Row::listed_days);
        let dates: BTreeSet<_> = dated.filter_map(|day| Day::parse(day)?.date()).collect();
        let (range, specials) = match dates.first().zip(dates.last()) {
            Some((first, last)) if !is_week(rows, &dates) => (format!("{first}..{last}"), ""),
            Some(_) => (
                "Mon-Sun".into(),
                ", and a row with a date takes the place of what else is on",
            ),
            None => ("Mon-Sun".into(), ""),
        };
        let days = days::list(&range).map_err(|why| refuse("days", &range, why))?;
        file.set("days", days.into());
        (file.notes).push(format!(
            "the days are {range}{specials}; --days names others"
        ));
    }
    let days = file.fields["days"].as_array().into_iter().flatten();
    Ok(days.filter_map(|day| Some(day.as_str()?.into())).collect())
}

/// Whether the dates are specials in a week that repeats, and not the days of the plan.
fn is_week(rows: &[Row], dates: &BTreeSet<jiff::civil::Date>) -> bool {
    let is_weekly = |row: &&Row| {
        row.is_fixed() && !row.is_dated() && !matches!(row.when(), None | Some(Days::Any))
    };
    let mut named = rows.iter().filter(is_weekly).flat_map(Row::listed_days);
    let has_date = |day: &String| {
        Day::parse(day).is_some_and(|day| dates.iter().any(|&date| day.includes(Day::Date(date))))
    };
    let span = dates
        .first()
        .zip(dates.last())
        .map_or(0, |(first, last)| (*last - *first).get_days());
    // Dates that follow each other, in a table that does not speak of weeks.
    let is_run = dates.len() >= 3
        && (span as usize) < 2 * dates.len()
        && named.all(has_date)
        && rows.iter().filter(is_weekly).all(|row| row.weeks.is_none());
    let movable_has_dates = rows.iter().any(|row| !row.is_fixed() && row.is_dated());
    rows.iter().any(|row| is_weekly(&row)) && !movable_has_dates && !is_run
}

pub(super) fn hours(rows: &[Row], file: &mut RequestFile) -> Range<u32> {
    let is_weekly = file.fields["days"][0]
        .as_str()
        .is_some_and(|day| day.starts_with(char::is_alphabetic));
    let usual = rows.iter().filter(|row| !(is_weekly && row.is_dated()));
    let spans = usual.filter_map(Row::span);
    let first = (spans.clone().map(|span| span.start)).fold(USUAL_HOURS.start, u32::min);
    let last = spans.map(|span| span.end).fold(USUAL_HOURS.end, u32::max);
    let mut settle = |field: &str, fitted: u32| {
        if file.fields[field].is_null() {
            let time = clock(fitted);
            (file.notes).push(format!(
                "the station {field}s at {time}; --{field} gives another time"
            ));
            file.set(field, json!(time));
        }
        stated(file, field).unwrap_or(fitted)
    };
    let open = settle("open", first);
    // A station that never closes lets its programmes run on into the next day.
    let hours = open..settle("close", last.min(open + DAY));
    let runs_on = |row: &Row| row.window(&hours)[1].is_some_and(|latest| latest > hours.end);
    if hours.len() == DAY as usize && rows.iter().any(runs_on) {
        file.set("continuous", true.into());
    }
    hours
}
