//! Dates as other programs export them, rewritten in the one form that is never in doubt.

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;

use super::super::{Cell, Grid};

fn texts(grid: &mut Grid) -> impl Iterator<Item = &mut String> {
    let cells = grid.rows.iter_mut().flat_map(|row| &mut row.cells);
    cells.filter_map(|(_, cell)| match cell {
        Cell::Text(text) if text.starts_with(|c: char| c.is_ascii_digit()) => Some(text),
        _ => None,
    })
}

/// The date that `1/5/2027 6:00` begins with, read month first and day first, and what follows it.
fn slashed(text: &str) -> Option<([Option<Date>; 2], &str)> {
    let (date, rest) = text.split_at(text.find(' ').unwrap_or(text.len()));
    let [first, second, year] = date.splitn(4, '/').collect::<Vec<_>>()[..] else {
        return None;
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, year) => 2000 + year,
        (4, year) => year,
        _ => return None,
    };
    let (first, second) = (first.parse().ok()?, second.parse().ok()?);
    let readings = [(first, second), (second, first)];
    Some((
        readings.map(|(month, day)| Date::new(year, month, day).ok()),
        rest,
    ))
}

/// One date such as `1/13/2027` says how all the others are meant. Returns a note.
pub(super) fn settle_order(grid: &mut Grid) -> Option<String> {
    let mut is_possible = [true; 2];
    for (readings, _) in texts(grid).filter_map(|text| slashed(text)) {
        is_possible = [0, 1].map(|order| is_possible[order] && readings[order].is_some());
    }
    (is_possible[0] != is_possible[1]).then_some(())?;
    let order = usize::from(is_possible[1]);
    for text in texts(grid) {
        if let Some((readings, rest)) = slashed(text) {
            *text = format!("{}{rest}", readings[order]?);
        }
    }
    Some(format!(
        "dates are read with the {} first",
        ["month", "day"][order]
    ))
}

/// Turns times such as `2027-01-04T06:00-05:00` into the station's zone, or leaves their offset out. Returns a note.
pub(super) fn drop_offsets(grid: &mut Grid, zone: Option<&TimeZone>) -> Option<String> {
    let mut found = false;
    for text in texts(grid) {
        // With a space, `2027-01-04 06:00-09:00` is a start and an end, unless it has seconds.
        let has_seconds = text.as_bytes().get("2027-01-04 06:00".len()) == Some(&b':');
        let is_stamp = text.contains('T') || has_seconds && text.matches(':').count() < 4;
        let Some(instant) = text.parse::<Timestamp>().ok().filter(|_| is_stamp) else {
            continue;
        };
        let as_written = || text.trim_end_matches(['Z', 'z']).parse::<DateTime>().ok();
        if let Some(time) = zone
            .map(|zone| zone.to_datetime(instant))
            .or_else(as_written)
        {
            (*text, found) = (time.strftime("%Y-%m-%d %H:%M:%S").to_string(), true);
        }
    }
    (found && zone.is_none())
        .then(|| "times are read as they are written, whatever their offset; --zone turns them into the station's".into())
}
