//! Excel workbooks, read cell by cell so that one stray far-off cell costs nothing.

use std::io::{Cursor, Read, copy, sink};
use std::ops::Range;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use jiff::civil::Date;
use packers::Invalid;

use super::{Cell, Grid, Reading, header, week};
use crate::read::panics;

/// The most that a workbook may unpack to, and its cells' text add up to.
const MAX_UNPACKED_BYTES: u64 = 256 << 20;
/// The most that the search for the right sheet may have to read.
const MAX_SEARCHED_BYTES: u64 = 1 << 30;
const MAX_MERGED: usize = 10_000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn unreadable(why: impl std::fmt::Display) -> Invalid {
    Invalid::new("workbook", format!("cannot be read as .xlsx: {why}"))
}

fn too_large() -> Invalid {
    Invalid::new(
        "workbook",
        format!(
            "unpacks to more than the limit of {} MiB",
            MAX_UNPACKED_BYTES >> 20
        ),
    )
}

pub(super) fn is_workbook(bytes: &[u8]) -> Result<bool, Invalid> {
    if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Invalid::new(
            "workbook",
            "is an old .xls file or has a password; save it as plain .xlsx or CSV",
        ));
    }
    Ok(bytes.starts_with(b"PK\x03\x04"))
}

pub(super) fn read(bytes: &[u8], reading: &Reading, wanted: Option<&str>) -> Result<Grid, Invalid> {
    panics::contain(|| read_unguarded(bytes, reading, wanted))
        .unwrap_or_else(|| Err(unreadable("it is damaged")))
}

fn read_unguarded(bytes: &[u8], reading: &Reading, wanted: Option<&str>) -> Result<Grid, Invalid> {
    let largest = largest_part(bytes)?;
    let mut book: Workbook = Xlsx::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let sheets = sheets.filter(|sheet| {
        wanted.map_or(sheet.visible == SheetVisible::Visible, |name| {
            name == sheet.name
        })
    });
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    // Many sheets may name one part, and an empty cell is not counted as it is read.
    if largest.saturating_mul(names.len() as u64) > MAX_SEARCHED_BYTES {
        return Err(Invalid::new(
            "--sheet",
            "is needed: the workbook has too many large sheets to search",
        ));
    }
    let mut fitting = Vec::new();
    for name in &names {
        let top = sheet(&mut book, name, header::SEARCHED_ROWS)?;
        if header::find(&top, reading).is_ok() || week::headings(&top, reading) > 0 {
            fitting.push(name.as_str());
        }
    }
    match (&fitting[..], names.first()) {
        ([name], _) if reading.layout.is_schedule() => with_merged(&mut book, name),
        ([name], _) => sheet(&mut book, name, usize::MAX),
        // Reading it names what it lacks.
        ([], Some(first)) => sheet(&mut book, first, usize::MAX),
        ([], None) => Err(Invalid::new(
            "--sheet",
            format!(
                "the workbook's sheets are {}",
                book.sheet_names().join(", ")
            ),
        )),
        _ => Err(Invalid::new(
            "--sheet",
            format!("is needed to choose between {}", fitting.join(", ")),
        )),
    }
}

/// Unpacks it to nowhere, within the limit, since the sizes that an archive states need not be true.
fn largest_part(bytes: &[u8]) -> Result<u64, Invalid> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(unreadable)?;
    let (mut room, mut largest) = (MAX_UNPACKED_BYTES, 0);
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(unreadable)?;
        let size = copy(&mut part.take(room + 1), &mut sink()).map_err(unreadable)?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
        largest = largest.max(size);
    }
    Ok(largest)
}

fn date_of(moment: &ExcelDateTime) -> Option<Date> {
    /// The days up to the end of 9999, where Excel's calendar ends.
    const CALENDAR: Range<f64> = 1.0..2_958_466.0;
    let (year, month, day, ..) = CALENDAR
        .contains(&moment.as_f64())
        .then(|| moment.to_ymd_hms_milli())?;
    Date::new(year as i16, month as i8, day as i8).ok()
}

fn with_merged(book: &mut Workbook, name: &str) -> Result<Grid, Invalid> {
    let mut grid = sheet(book, name, usize::MAX)?;
    let merged = book.merge_cells_by_sheet_name(name).map_err(unreadable)?;
    if merged.len() > MAX_MERGED {
        let cause = format!("has more than the limit of {MAX_MERGED} merged cells");
        return Err(Invalid::new("workbook", cause));
    }
    grid.merged.extend(merged.iter().map(|own| {
        let rows = u64::from(own.start.0) + 1..=u64::from(own.end.0) + 1;
        (rows, own.start.1 as usize..=own.end.1 as usize)
    }));
    Ok(grid)
}

fn sheet(book: &mut Workbook, name: &str, most_rows: usize) -> Result<Grid, Invalid> {
    let mut grid = Grid::new("row", None);
    let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
    let mut text_bytes = 0;
    while grid.rows.len() <= most_rows
        && let Some(cell) = cells.next_cell().map_err(unreadable)?
    {
        let value = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(whole) => Cell::Number(*whole as f64),
            // To the 15 digits that Excel shows, so that a formula's 0.1 + 0.2 is 0.3.
            DataRef::Float(number) => {
                Cell::Number(format!("{number:.14e}").parse().unwrap_or(*number))
            }
            DataRef::SharedString(text) => Cell::Text((*text).into()),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                Cell::Text(text.clone())
            }
            DataRef::Bool(flag) => Cell::Text(flag.to_string()),
            DataRef::DateTime(moment) => Cell::Moment(moment.as_f64(), date_of(moment)),
            DataRef::Error(error) => Cell::Text(error.to_string()),
        };
        // Many cells may share one long string.
        if let Cell::Text(text) = &value {
            text_bytes += text.len() as u64;
        }
        if text_bytes > MAX_UNPACKED_BYTES {
            return Err(too_large());
        }
        let (row, column) = cell.get_position();
        grid.add(u64::from(row) + 1, column as usize, value)?;
    }
    Ok(grid)
}
