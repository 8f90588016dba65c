//! A list whose days stand on rows of their own, or in one cell with the times.

use jiff::civil::Date;

use super::super::header::{self, Header};
use super::super::weeks::Weeks;
use super::super::{Cell, Grid, Reading, Row, days, times, when};
use super::{days_headed, is_time};

/// Longer than days and a time.
const MAX_CELL_BYTES: usize = 80;

/// Gives each row its days in a column.
pub(super) fn tidied(mut grid: Grid, reading: &Reading, notes: &mut Vec<String>) -> Grid {
    let Ok(header) = header::find(&grid, reading) else {
        return grid;
    };
    notes.extend(unused_weeks(&grid, &header));
    let position = |field| Some(header.heading(field)?.title.position);
    let own = ["date", "day", "days"].into_iter().find_map(position);
    let column = own.unwrap_or(header.last_column + 1);
    let (first, headings) = (
        header.rows.start,
        grid.rows[header.rows.start].cells.clone(),
    );
    // The first day may stand above the headings.
    let rows = grid
        .rows
        .split_off(first.saturating_sub(usize::from(own.is_none())));
    let (mut section, mut has_days) = (None, false);
    grid.rows.clear();
    for mut row in rows {
        if let Some(monday) = reading.options.monday {
            let cells = row.cells.iter_mut().filter(|(at, _)| Some(*at) == own);
            cells.for_each(|(_, cell)| name_days(cell, monday));
        }
        if let [(_, cell)] = &row.cells[..]
            && let Some(day) = days_headed(cell)
        {
            section = Some(day);
            continue;
        }
        let day = position("start").and_then(|start| take_days(&mut row, start, position("end")));
        if let Some(day) = day
            .or(section.clone())
            .filter(|_| row.cells.len() > 1 && row.cells != headings)
        {
            has_days = true;
            put(&mut row, column, day);
        }
        grid.rows.push(row);
    }
    for row in grid
        .rows
        .iter_mut()
        .filter(|row| has_days && row.cells == headings)
    {
        put(row, column, "day".into());
    }
    grid
}

/// Turns `1` or `1-5` into weekdays, and leaves any other cell as it is.
fn name_days(cell: &mut Cell, monday: u8) {
    let name = |c: char| match c.to_digit(8) {
        Some(number) => {
            Some(days::WEEK[(number as usize + 7 - usize::from(monday)) % 7].to_owned())
        }
        None => ",;-/ ".contains(c).then(|| c.to_string()),
    };
    let named: Option<String> = cell.text().chars().map(name).collect();
    if let Some(named) = named.filter(|named| days::list(named).is_ok()) {
        *cell = Cell::Text(named);
    }
}

/// Unless the row has a cell there.
fn put(row: &mut Row, column: usize, text: String) {
    if let Err(at) = row.cells.binary_search_by_key(&column, |own| own.0) {
        row.cells.insert(at, (column, Cell::Text(text)));
    }
}

/// The days and the time of `Mondays 6-8pm` or `2027-01-04T06:00`.
fn split(cell: &Cell) -> Option<(String, Cell)> {
    match cell {
        Cell::Moment(days, Some(date)) if *days > 2.0 => {
            Some((date.to_string(), Cell::Moment(days.fract(), None)))
        }
        Cell::Text(text) if text.len() <= MAX_CELL_BYTES && !is_time(cell) => {
            text.match_indices([' ', 'T']).find_map(|(at, _)| {
                let (day, time) = (
                    text[..at].trim_end_matches([',', ':']),
                    Cell::Text(text[at + 1..].into()),
                );
                (is_time(&time) && when::of_cell(&Cell::Text(day.into())).is_ok())
                    .then(|| (day.into(), time))
            })
        }
        _ => None,
    }
}

/// Leaves only the times in a row's start and end.
fn take_days(row: &mut Row, start: usize, end: Option<usize>) -> Option<String> {
    let (day, time) = split(row.cell(start)?)?;
    let date = |text: &str| days::list(text).ok()?.first()?.parse::<Date>().ok();
    let weekday = |text: &str| match &days::list(text).ok()?[..] {
        [only] => days::WEEK.iter().position(|day| day == only),
        _ => None,
    };
    let end_time = end
        .and_then(|end| split(row.cell(end)?))
        .and_then(|(last, time)| {
            let days = match weekday(&day).zip(weekday(&last)) {
                Some((first, last)) if first == last => return Some(time),
                Some((first, last)) => (last + 7 - first) as u32 % 7,
                None => u32::try_from(date(&last)?.since(date(&day)?).ok()?.get_days()).ok()?,
            };
            Some(time_cell(
                times::time(&time).ok()? + days.min(3) * times::DAY,
            ))
        });
    // With a date beside it, a time is on the 24-hour clock.
    let time = match times::time(&time) {
        Ok(minute) if date(&day).is_some() => time_cell(minute),
        _ => time,
    };
    for (column, cell) in &mut row.cells {
        match &end_time {
            _ if *column == start => *cell = time.clone(),
            Some(time) if Some(*column) == end => *cell = time.clone(),
            _ => {}
        }
    }
    Some(day)
}

/// In a form that only the 24-hour clock has.
pub(super) fn time_cell(minute: u32) -> Cell {
    Cell::Text(format!("{}h{:02}", minute / 60, minute % 60))
}

/// A column of remarks may be where a table says that a programme is not weekly.
fn unused_weeks(grid: &Grid, header: &Header) -> Option<String> {
    let rows = grid.rows[header.rows.end..].iter().take(10_000);
    rows.filter(|_| header.heading("weeks").is_none()).find_map(|row| {
        header.ignored.iter().find_map(|title| {
            let text = row.cell(title.position)?.text();
            (text.len() <= MAX_CELL_BYTES).then_some(())?;
            Weeks::after_name(&format!("name ({text})"))?;
            let (place, heading) = (grid.place(row), &title.text);
            Some(format!("{place} says `{text}`, but is read as weekly; --column \"weeks={heading}\" makes that count"))
        })
    })
}
