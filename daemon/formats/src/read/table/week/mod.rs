//! The shapes that a station's week has besides a list, each turned into a list.

mod dates;
mod lists;
mod marks;
mod printed;

use std::ops::RangeInclusive;

use jiff::tz::TimeZone;
use packers::Invalid;

use super::header::SEARCHED_ROWS;
use super::title::{self, fold};
use super::{Cell, Grid, Reading, Row, days, times, weekdays};
pub(in crate::read) use printed::EmptyCells;

/// The initials of a whole week, with its first day counted from Monday.
const INITIALS: [(&str, usize); 5] = [
    ("mtwtfss", 0),
    ("smtwtfs", 6),
    ("lmxjvsd", 0),
    ("lmmjvsd", 0),
    ("mdmdfss", 0),
];

/// A workbook's merged cell, by its rows' numbers and its columns.
pub(super) type Merged = (RangeInclusive<u64>, RangeInclusive<usize>);

/// A row that heads its columns with days.
struct DayRow {
    /// Among the grid's rows.
    index: usize,
    /// Each such column, with its days as a list would have them.
    days: Vec<(usize, String)>,
    /// Whether another column is headed as the programme's.
    has_names: bool,
}

/// How many headings the grid has as one of these shapes.
pub(super) fn headings(grid: &Grid, reading: &Reading) -> usize {
    match reading.layout.is_schedule() {
        true => (day_row(grid, reading).map(|row| row.days.len() + 1))
            .or_else(|| Some(time_row(grid)?.cells.len()))
            .unwrap_or(0),
        false => 0,
    }
}

pub(super) fn as_list(
    mut grid: Grid,
    reading: &Reading,
    notes: &mut Vec<String>,
) -> Result<Grid, Invalid> {
    spell_out_sundays(&mut grid);
    let zone = (reading.options.zone.as_deref()).and_then(|name| TimeZone::get(name).ok());
    notes.extend(dates::drop_offsets(&mut grid, zone.as_ref()));
    notes.extend(dates::settle_order(&mut grid));
    if day_row(&grid, reading).is_none() && time_row(&grid).is_some() {
        grid = transposed(&grid);
    }
    match day_row(&grid, reading) {
        Some(row) if row.has_names => marks::as_list(grid, &row, reading),
        Some(row) => printed::as_list(&grid, &row, reading, notes),
        None => Ok(lists::tidied(grid, reading, notes)),
    }
}

fn is_time(cell: &Cell) -> bool {
    times::span(cell).is_ok()
}

/// The days that a cell heads. A weekday may have its date beside it.
fn days_headed(cell: &Cell) -> Option<String> {
    let text = days::text_of(cell);
    (text.len() < 60).then_some(())?;
    let (first, rest) = text.split_once([' ', ',', '\n']).unwrap_or((&text, ""));
    let is_marked = |(start, end): times::Span| end.unwrap_or(start).form == times::Form::Marked;
    let is_time = rest.contains(':') || times::span(&Cell::Text(rest.into())).is_ok_and(is_marked);
    let is_dated = rest.contains(|c: char| c.is_ascii_digit()) && !is_time;
    let days = days::list(&text).or_else(|why| {
        if is_dated {
            days::list(first)
        } else {
            Err(why)
        }
    });
    Some(days.ok()?.join(", "))
}

fn day_row(grid: &Grid, reading: &Reading) -> Option<DayRow> {
    for (index, row) in grid.rows.iter().enumerate().take(SEARCHED_ROWS) {
        let titles = title::of_row(row, reading.layout);
        let names = reading
            .layout
            .columns
            .iter()
            .filter(|column| column.field == "name");
        let chosen = reading
            .options
            .chosen_columns()
            .filter(|(field, _)| *field == "name");
        let chosen: Vec<_> = chosen.collect();
        let has_names = titles.iter().any(|own| {
            names.clone().any(|column| column.is_named(&own.name))
                || chosen.iter().any(|(_, given)| own.is_called(given))
        });
        let headed = row
            .cells
            .iter()
            .filter_map(|(column, cell)| Some((*column, days_headed(cell)?)));
        let days = by_initials(row).unwrap_or_else(|| headed.collect());
        let is_dated = |own: &(usize, String)| !own.1.starts_with(char::is_alphabetic);
        let is_alike = days
            .windows(2)
            .all(|pair| pair[0].1 != pair[1].1 && is_dated(&pair[0]) == is_dated(&pair[1]));
        if days.len() > 1 && is_alike && !row.cells.iter().any(|(_, cell)| is_time(cell)) {
            return Some(DayRow {
                index,
                days,
                has_names,
            });
        }
        if has_names && titles.iter().filter(|own| own.is_known).count() > 1 {
            break;
        }
    }
    None
}

fn by_initials(row: &Row) -> Option<Vec<(usize, String)>> {
    row.cells.windows(7).find_map(|cells| {
        let letters: String = cells.iter().map(|(_, cell)| fold(&cell.text())).collect();
        let &(_, first) = INITIALS.iter().find(|(initials, _)| *initials == letters)?;
        let days = days::WEEK.iter().cycle().skip(first);
        Some(
            cells
                .iter()
                .zip(days)
                .map(|(own, day)| (own.0, day.to_string()))
                .collect(),
        )
    })
}

/// A row that heads its columns with times, above rows that begin with a day and have no time.
fn time_row(grid: &Grid) -> Option<&Row> {
    let is_times =
        |row: &Row| row.cells.len() > 2 && row.cells[1..].iter().all(|own| is_time(&own.1));
    let is_day = |row: &Row| {
        days_headed(&row.cells[0].1).is_some() && !row.cells.iter().any(|own| is_time(&own.1))
    };
    let mut pairs = grid.rows.windows(2).take(SEARCHED_ROWS);
    pairs
        .find(|pair| is_times(&pair[0]) && is_day(&pair[1]))
        .map(|pair| &pair[0])
}

fn transposed(grid: &Grid) -> Grid {
    let mut turned = Grid::new("column", grid.implied_mark);
    let rows = grid.rows.iter().take(super::MAX_COLUMNS);
    let columns = rows
        .clone()
        .filter_map(|row| Some(row.cells.last()?.0))
        .max();
    for column in 0..=columns.unwrap_or(0) {
        let cells = rows
            .clone()
            .filter_map(|row| Some((row.number as usize, row.cell(column)?.clone())));
        let (number, cells): (_, Vec<_>) = (column as u64 + 1, cells.collect());
        turned
            .rows
            .extend((!cells.is_empty()).then_some(Row { number, cells }));
    }
    let turn = |(rows, columns): &Merged| {
        let numbers = *columns.start() as u64 + 1..=*columns.end() as u64 + 1;
        (numbers, *rows.start() as usize..=*rows.end() as usize)
    };
    turned.merged = grid.merged.iter().map(turn).collect();
    turned
}

/// `Di` and `Do` are Sunday in a French or Spanish table.
fn spell_out_sundays(grid: &mut Grid) {
    let words = |cell: &Cell| {
        let Cell::Text(text) = cell else { return None };
        let text = fold(
            text.get(..text.len().min(30))
                .filter(|all| all.len() == text.len())?,
        );
        let words: Vec<String> = text
            .split_inclusive(|c: char| !c.is_alphabetic())
            .map(Into::into)
            .collect();
        days::list(&text).is_ok().then_some(words)
    };
    let bare = |word: &str| {
        word.trim_end_matches(|c: char| !c.is_alphabetic())
            .to_owned()
    };
    let cells = grid
        .rows
        .iter()
        .take(20 * SEARCHED_ROWS)
        .flat_map(|row| &row.cells);
    let mut all = cells.filter_map(|(_, cell)| words(cell)).flatten();
    if !all.any(|word| weekdays::ROMANCE.contains(&&*bare(&word))) {
        return;
    }
    for (_, cell) in grid.rows.iter_mut().flat_map(|row| &mut row.cells) {
        let is_sunday = |word: &String| ["di", "do"].contains(&&*bare(word));
        if let Some(words) = words(cell).filter(|words| words.iter().any(is_sunday)) {
            let spelt = |word: String| {
                if is_sunday(&word) {
                    format!("sun{}", &word[2..])
                } else {
                    word
                }
            };
            *cell = Cell::Text(words.into_iter().map(spelt).collect());
        }
    }
}
