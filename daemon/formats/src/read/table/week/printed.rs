//! The grid that a station prints: a row for each time, and a column for each day.

use packers::Invalid;

use super::super::times::{self, DAY, Span};
use super::super::title::{self, fold};
use super::super::twelve_hour::{Clock, HALF_DAY, carry_into_night};
use super::super::weeks::Weeks;
use super::super::{Cell, Grid, Reading, Row};
use super::{DayRow, is_time};

/// A row for each minute of a day.
const MAX_ROWS: usize = 1440;
const DITTOS: [&str; 12] = [
    "\"",
    "〃",
    "″",
    "↓",
    "|",
    "ditto",
    "cont",
    "cont'd",
    "contd",
    "continued",
    "continues",
    "suite",
];
const NOTHING: [&str; 4] = ["-", "–", "—", "n/a"];

/// What an empty cell below a programme means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(in crate::read) enum EmptyCells {
    /// Nothing is on
    Free,
    /// The programme above goes on
    Continue,
}

/// What a day has at one time.
#[derive(Clone, PartialEq)]
enum Content {
    /// Its name without case or accents, by which cells are equal.
    Programme(String),
    /// The one above goes on.
    Ditto,
    Nothing,
    Empty,
}

pub(super) fn as_list(
    grid: &Grid,
    days: &DayRow,
    reading: &Reading,
    notes: &mut Vec<String>,
) -> Result<Grid, Invalid> {
    let (mut rows, spans) = timed_rows(grid, days, reading, notes)?;
    let times = settle(grid, &rows, &spans, notes)?;
    rows.truncate(times.len());
    let column =
        |(at, _): &(usize, String)| rows.iter().map(|row| content(grid, row, *at)).collect();
    let columns: Vec<Vec<Content>> = days.days.iter().map(column).collect();
    let empty = match reading.options.empty_cells {
        Some(given) => given,
        None => empty_cells(grid, &rows, &columns, notes)?,
    };
    let cells = |texts: [String; 4]| texts.map(Cell::Text).into_iter().enumerate().collect();
    let mut list = Grid::new(grid.row_word, None);
    list.rows.push(Row {
        number: grid.rows[days.index].number,
        cells: cells(["day", "start", "minutes", "name"].map(Into::into)),
    });
    for ((position, day), column) in days.days.iter().zip(&columns) {
        for (first, own) in column.iter().enumerate() {
            let goes_on = |at: usize, name: &Content| {
                times[at - 1].1 == times[at].0
                    && ([name, &Content::Ditto].contains(&&column[at])
                        || column[at] == Content::Empty && empty == EmptyCells::Continue)
            };
            let (Content::Programme(_), Some(name)) = (own, text_at(grid, rows[first], *position))
            else {
                continue;
            };
            let above = (0..first)
                .rev()
                .find(|&at| !goes_on(at + 1, own) || column[at] == *own);
            if above.is_some_and(|at| goes_on(at + 1, own)) {
                continue;
            }
            let last = (first + 1..column.len())
                .take_while(|&at| goes_on(at, own))
                .last();
            let (start, end) = (times[first].0, times[last.unwrap_or(first)].1);
            let start_text = super::lists::time_cell(start).text();
            for name in turns(&name) {
                list.rows.push(Row {
                    number: rows[first].number,
                    cells: cells([
                        day.clone(),
                        start_text.clone(),
                        (end - start).to_string(),
                        name.into(),
                    ]),
                });
            }
        }
    }
    Ok(list)
}

fn timed_rows<'a>(
    grid: &'a Grid,
    days: &DayRow,
    reading: &Reading,
    notes: &mut Vec<String>,
) -> Result<(Vec<&'a Row>, Vec<Span>), Invalid> {
    let (headings, below) = (&grid.rows[days.index], &grid.rows[days.index + 1..]);
    let is_start =
        |own: &&(usize, Cell)| is_time(&own.1) && days.days.iter().all(|day| day.0 != own.0);
    let Some(&(start, _)) = below.iter().find_map(|row| row.cells.iter().find(is_start)) else {
        let cause = "heads its columns with days, but no column has the times";
        return Err(Invalid::new(grid.place(headings), cause));
    };
    let ends = reading
        .layout
        .columns
        .iter()
        .filter(|column| column.field == "end");
    let mut titles = title::of_row(headings, reading.layout).into_iter();
    let end = titles.find(|own| ends.clone().any(|column| column.is_named(&own.name)));
    let (mut rows, mut spans, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
    for row in below.iter().filter(|row| row.cells != headings.cells) {
        let read = |cell: &Cell| {
            let refuse =
                |why| Invalid::new(grid.place(row), format!("`{:.80}` {why}", cell.text()));
            times::span(cell).map_err(refuse)
        };
        let has_digits = |cell: &&Cell| {
            is_time(cell) || row.cells.len() > 1 && cell.text().starts_with(char::is_numeric)
        };
        let Some(cell) = row.cell(start).filter(has_digits) else {
            skipped.push(grid.place(row));
            continue;
        };
        let (span, end) = (
            read(cell)?,
            end.as_ref().and_then(|end| row.cell(end.position)),
        );
        spans.push((
            span.0,
            span.1.or(end.map(read).transpose()?.map(|end| end.0)),
        ));
        rows.push(row);
        if rows.len() > MAX_ROWS {
            return Err(Invalid::new(
                grid.place(row),
                format!("is past a grid's limit of {MAX_ROWS} times"),
            ));
        }
    }
    notes.push("the table is read as a grid of times and days, and equal cells below each other as one airing".into());
    notes.extend(
        skipped
            .iter()
            .take(10)
            .map(|place| format!("{place} has no time, and is skipped")),
    );
    Ok((rows, spans))
}

/// Each row's first minute, and the one after its last.
fn settle(
    grid: &Grid,
    rows: &[&Row],
    spans: &[Span],
    notes: &mut Vec<String>,
) -> Result<Vec<(u32, u32)>, Invalid> {
    let clock = Clock::of([spans].into_iter());
    let settled = clock.settle(spans, &(6 * 60..DAY));
    let mut settled = settled.map_err(|(at, why)| Invalid::new(grid.place(rows[at]), why))?;
    carry_into_night(&mut settled, HALF_DAY);
    // A last row may be there only to end the one above.
    let ends_day = settled.len() > 1
        && (rows[rows.len() - 1].cells.len() == 1
            || settled[settled.len() - 1].0 == settled[0].0 + 60 * DAY);
    let mut times: Vec<(u32, u32)> = Vec::new();
    for (at, &(start, end)) in settled
        .iter()
        .enumerate()
        .take(settled.len() - usize::from(ends_day))
    {
        let (start, next) = (start.div_ceil(60), settled.get(at + 1).map(|next| next.0));
        let before = times.last().copied();
        let usual = start + before.map_or(60, |(start, end)| end - start);
        let next_day = times.first().map_or(start, |first| first.0) + DAY;
        let end = end
            .or(next)
            .map_or(usual.min(next_day), |end| end.div_ceil(60));
        if end <= start || before.is_some_and(|before| before.1 > start) {
            let cause =
                "must have a later time than the row above, and an earlier one than the row below";
            return Err(Invalid::new(grid.place(rows[at]), cause));
        }
        times.push((start, end));
    }
    let [first, last] = [times[0].0, times[times.len() - 1].1].map(times::written);
    if clock == Clock::Twelve {
        notes.push(format!(
            "times without am or pm are read by their order, from {first} to {last}"
        ));
    }
    if spans[spans.len() - 1].1.is_none() && !ends_day {
        notes.push(format!("the last row is taken to end at {last}; a further row with only a time gives another end"));
    }
    Ok(times)
}

/// `Folk (1st, 3rd) / Blues (2nd, 4th)` are two programmes.
fn turns(text: &str) -> Vec<&str> {
    let names: Vec<_> = text
        .split_inclusive(')')
        .map(|own| own.trim_start_matches([' ', '/', '\n', ';']))
        .collect();
    match names.iter().all(|name| Weeks::after_name(name).is_some()) {
        true => names,
        false => vec![text],
    }
}

fn text_at(grid: &Grid, row: &Row, column: usize) -> Option<String> {
    let mut merged = grid.merged.iter();
    let merged =
        merged.find(|(rows, columns)| rows.contains(&row.number) && columns.contains(&column));
    let cell = match merged {
        Some((rows, columns)) => {
            let top = grid
                .rows
                .binary_search_by_key(rows.start(), |row| row.number);
            top.ok()
                .and_then(|top| grid.rows[top].cell(*columns.start()))
        }
        None => row.cell(column),
    };
    cell.map(Cell::text)
}

fn content(grid: &Grid, row: &Row, column: usize) -> Content {
    let Some(text) = text_at(grid, row, column) else {
        return Content::Empty;
    };
    match fold(&text).trim_matches(['(', ')', '.']) {
        word if DITTOS.contains(&word) => Content::Ditto,
        word if NOTHING.contains(&word) => Content::Nothing,
        word => Content::Programme(word.split_whitespace().collect::<Vec<_>>().join(" ")),
    }
}

/// A grid that shows in some other way how a programme goes on has its empty cells free.
fn empty_cells(
    grid: &Grid,
    rows: &[&Row],
    columns: &[Vec<Content>],
    notes: &mut Vec<String>,
) -> Result<EmptyCells, Invalid> {
    let is_programme = |own: &Content| matches!(own, Content::Programme(_));
    let goes_on = |pair: &[Content]| {
        is_programme(&pair[0]) && (pair[1] == pair[0] || pair[1] == Content::Ditto)
    };
    let shows_how = columns.iter().any(|column| column.windows(2).any(goes_on));
    let below_programme = |column: &[Content]| {
        let at = column
            .windows(2)
            .position(|pair| is_programme(&pair[0]) && pair[1] == Content::Empty);
        at.map(|at| at + 1)
    };
    let between =
        |column: &Vec<Content>| below_programme(&column[..column.iter().rposition(is_programme)?]);
    if let Some(at) = columns.iter().find_map(between).filter(|_| !shows_how) {
        let cause = "has an empty cell, which could be free time or the programme above going on; \
                     say which with --empty-cells free or --empty-cells continue";
        return Err(Invalid::new(grid.place(rows[at]), cause));
    }
    if columns
        .iter()
        .any(|column| below_programme(column).is_some())
    {
        notes.push(
            "empty cells are free time; with --empty-cells continue, the programme above goes on"
                .into(),
        );
    }
    Ok(EmptyCells::Free)
}
