//! A programme manager's table, as a schedule's request.

mod row;

use std::ops::Range;

use packers::Invalid;
use packers::schedule::Day;
use serde_json::{Value, json};

use super::request_file::RequestFile;
use super::table::{Table, days, times};
use row::{Entry, Row};
pub(crate) use times::DAY;

/// The hours of a station that states none, unless a programme with a start lies outside them.
const USUAL_HOURS: Range<u32> = 6 * 60..DAY;
/// More than a request may have. Rows with many days would else unfold without bound.
const MAX_ENTRIES: usize = 25_000;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Schedules")]
pub(super) struct StationOptions {
    /// The days to plan, such as Mon-Sat or 2027-01-04..2027-01-31 [default: the week, or the table's dates]
    #[arg(long)]
    days: Option<String>,
    /// When each day begins [default: 06:00, or the table's first start]
    #[arg(long, value_name = "TIME")]
    open: Option<String>,
    /// When each day ends, which may be in the night [default: 24:00, or the table's last end]
    #[arg(long, value_name = "TIME")]
    close: Option<String>,
}

impl StationOptions {
    pub(super) fn apply(&self, file: &mut RequestFile) -> Result<(), Invalid> {
        let refuse = |flag, text: &str, cause| Invalid::new(flag, format!("`{text:.80}` {cause}"));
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
            file.set(
                "close",
                clock(if close <= open { close + DAY } else { close }).into(),
            );
        }
        Ok(())
    }
}

pub(crate) fn clock(minute: u32) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

fn stated(file: &RequestFile, field: &str) -> Option<u32> {
    times::time_of_day(file.fields[field].as_str()?).ok()
}

/// Adds the table's rows to a request that has had its flags, since those say what the night is.
pub(super) fn add(table: Table, file: &mut RequestFile) -> Result<(), Invalid> {
    file.notes.extend(table.notes);
    let rows = table.items.into_iter().zip(table.places);
    let rows: Vec<Row> = rows
        .map(|(item, place)| Row::new(item, place))
        .collect::<Result<_, _>>()?;
    let (days, hours) = (station_days(&rows, file)?, station_hours(&rows, file));
    let mut lists =
        ["fixed", "programmes", "previous"].map(|field| (field, Vec::new(), Vec::new()));
    for row in &rows {
        for entry in row.entries(&days, &hours)? {
            let (list, item) = match entry {
                Entry::Fixed(slot) => (0, slot),
                Entry::Movable(programme) => (1, programme),
                Entry::Previous(slot) => (2, slot),
                Entry::Free => {
                    file.notes
                        .push(format!("{} has no name, and is left free", row.place));
                    continue;
                }
            };
            if lists[list].1.len() == MAX_ENTRIES {
                return Err(Invalid::new(
                    &row.place,
                    "is past the limit of a schedule's airings",
                ));
            }
            lists[list].1.push(item);
            lists[list].2.push(row.place.clone());
        }
    }
    if lists.iter().all(|(_, items, _)| items.is_empty()) {
        return Err(Invalid::new("name", "is missing in every row"));
    }
    for (field, items, places) in lists.into_iter().filter(|(_, items, _)| !items.is_empty()) {
        file.add_rows(field, items, places);
    }
    Ok(())
}

fn station_days(rows: &[Row], file: &mut RequestFile) -> Result<Vec<Value>, Invalid> {
    if file.fields["days"].is_null() {
        let dates = rows
            .iter()
            .flat_map(Row::listed_days)
            .filter(|day| matches!(Day::parse(day), Some(Day::Date(_))));
        let range = match dates.clone().min().zip(dates.max()) {
            Some((first, last)) => format!("{first}..{last}"),
            None => "Mon-Sun".into(),
        };
        let days =
            days::list(&range).map_err(|why| Invalid::new("days", format!("`{range}` {why}")))?;
        file.set("days", days.into());
        file.notes
            .push(format!("the days are {range}; --days names others"));
    }
    Ok(file.fields["days"].as_array().cloned().unwrap_or_default())
}

fn station_hours(rows: &[Row], file: &mut RequestFile) -> Range<u32> {
    let spans = rows.iter().filter_map(Row::span);
    let first = spans
        .clone()
        .map(|span| span.start)
        .fold(USUAL_HOURS.start, u32::min);
    let last = spans.map(|span| span.end).fold(USUAL_HOURS.end, u32::max);
    let mut settle = |field: &str, fitted: u32| {
        if file.fields[field].is_null() {
            let time = clock(fitted);
            file.notes.push(format!(
                "the station {field}s at {time}; --{field} gives another time"
            ));
            file.set(field, json!(time));
        }
        stated(file, field).unwrap_or(fitted)
    };
    let open = settle("open", first);
    // Past that, it is the row that should be refused.
    open..settle("close", last.min(open + DAY))
}

#[cfg(test)]
mod tests;
