//! Lists of items in CSV and spreadsheet files, as people save them.

pub(super) mod days;
mod delimited;
mod header;
mod items;
pub(super) mod number;
mod packing_list;
mod quantities;
mod synonyms;
pub(super) mod times;
mod title;
pub(super) mod twelve_hour;
pub(super) mod units;
mod week;
mod weekdays;
pub(super) mod weeks;
mod when;
mod words;
mod workbook;

use jiff::civil::Date;
use packers::Invalid;
use serde_json::Value;

use super::scope::Source;
use number::DecimalMark;
use units::{Unit, Units};

const MAX_ROWS: usize = 1_100_000;
const MAX_COLUMNS: usize = 256;
const MAX_CELLS: usize = 10_000_000;

/// How to read a table where the file itself does not say.
#[derive(Debug, Clone, Default, clap::Args)]
#[command(next_help_heading = "Tables")]
pub(crate) struct TableOptions {
    /// The text encoding of a CSV file that is not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What stands before the decimals, where a number such as 1,200 could be read both ways
    #[arg(long, value_name = "MARK")]
    decimal: Option<DecimalMark>,
    /// The sheet of a workbook [default: the one with the right columns]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// Say which column holds a field, such as count=Cartons or "line_mass=G.W. (kg)"
    #[arg(long, value_name = "FIELD=HEADING")]
    column: Vec<String>,
    /// Leave a column out, though it looks like a field or a rule
    #[arg(long, value_name = "HEADING")]
    ignore_column: Vec<String>,
    /// The headings of a table that has none, such as day,start,end,name; `-` leaves a column out
    #[arg(
        long,
        value_name = "HEADINGS",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    columns: Vec<String>,
    /// In a schedule's grid of times and days, what an empty cell below a programme means
    #[arg(long, value_name = "MEANING")]
    empty_cells: Option<week::EmptyCells>,
    /// In a schedule whose days are numbers, the one that stands for Monday
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..3))]
    monday: Option<u8>,
    /// The station's time zone.
    #[arg(skip)]
    pub(super) zone: Option<String>,
}

impl TableOptions {
    /// A file's text, by `--encoding` or by what the file shows.
    pub(super) fn decode(&self, bytes: &[u8], notes: &mut Vec<String>) -> Result<String, Invalid> {
        delimited::decode(bytes, self.encoding.as_deref(), notes)
    }

    /// Each `--column` as its field and its heading.
    fn chosen_columns(&self) -> impl Iterator<Item = (&str, &str)> {
        let chosen = self
            .column
            .iter()
            .map(|given| given.split_once('=').unwrap_or(("", given)));
        chosen.map(|(field, heading)| (field.trim(), heading))
    }
}

pub(super) fn source(bytes: &[u8]) -> Result<Source, Invalid> {
    Ok(match workbook::is_workbook(bytes)? {
        true => Source::Workbook,
        false => Source::Text,
    })
}

/// What is wanted of a table.
pub(super) struct Reading<'a> {
    pub(super) layout: &'a Layout,
    pub(super) options: &'a TableOptions,
    /// The unit of lengths that name none.
    pub(super) bare_unit: Option<Unit>,
    /// The unit to turn lengths into, if the table's own is known.
    pub(super) wanted_unit: Option<Unit>,
}

/// What a table of one kind of item looks like.
pub(super) struct Layout {
    /// The request's field that lists the items.
    pub(super) list: &'static str,
    /// The first one names the item. Of several for one field, the first that the table has counts.
    pub(super) columns: &'static [Column],
    /// Headings that look like a misspelt column, but are something else.
    pub(super) unused: &'static [&'static str],
    /// Whether lengths and masses must be millimetres and kilograms, and not just all in one unit.
    pub(super) converts_units: bool,
    /// Parts of headings that name a rule, and so may not be passed over.
    pub(super) rule_words: &'static [&'static str],
    /// Whether its counts, masses, totals and stacking rules are those of boxes.
    pub(super) is_packing_list: bool,
    /// Whether a name that comes again is told apart by its row.
    pub(super) makes_names_unique: bool,
}

impl Layout {
    fn required(&self) -> impl Iterator<Item = &'static str> + use<> {
        let required = self.columns.iter().filter(|column| column.required);
        required.map(|column| column.field)
    }

    fn is_schedule(&self) -> bool {
        self.list == "programmes"
    }

    fn has_sizes(&self) -> bool {
        (self.columns.iter()).any(|column| column.content == Content::Length)
    }

    fn knows(&self, name: &str) -> bool {
        self.columns.iter().any(|column| column.is_named(name))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub(super) field: &'static str,
    pub(super) content: Content,
    /// Other headings for it, in lower case and without spaces.
    pub(super) aliases: &'static [&'static str],
    pub(super) required: bool,
    /// Whether the field's own name heads it, and a slip for it is an error.
    pub(super) is_main: bool,
}

impl Column {
    fn is_named(&self, name: &str) -> bool {
        self.is_main && self.field.replace('_', "") == name || self.aliases.contains(&name)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Name,
    Length,
    /// Several lengths, as `60 x 40 x 30`.
    Size,
    Mass,
    Number,
    /// Yes or no.
    Flag,
    /// Which dimensions may stand vertical.
    Sides,
    /// A time of day.
    Time,
    /// A time of day, or two with a dash between.
    Span,
    /// A running time.
    Duration,
    Days,
}

/// A table's items, as a request lists them.
pub(super) struct Table {
    pub(super) items: Vec<Value>,
    /// Where each item stands in the file.
    pub(super) places: Vec<String>,
    pub(super) notes: Vec<String>,
    pub(super) units: Units,
    /// Each heading, with the field that it became.
    pub(super) columns: Vec<(String, Option<&'static str>)>,
}

#[derive(Debug, Clone, PartialEq)]
enum Cell {
    Text(String),
    /// A workbook's number, which has no spelling to guess at.
    Number(f64),
    /// A workbook's time, running time or date: its number of days, and the date that this is.
    Moment(f64, Option<Date>),
}

impl Cell {
    fn text(&self) -> String {
        match self {
            Self::Text(text) => text.clone(),
            Self::Number(number) => number.to_string(),
            Self::Moment(days, Some(date)) if *days > 2.0 => format!("a date ({date})"),
            Self::Moment(days, _) => {
                let minutes = (days * f64::from(times::DAY)).round();
                format!("{}:{:02}", (minutes / 60.0).floor(), minutes % 60.0)
            }
        }
    }
}

/// The cells that are not empty, each with its column from 0.
struct Row {
    number: u64,
    cells: Vec<(usize, Cell)>,
}

impl Row {
    fn cell(&self, position: usize) -> Option<&Cell> {
        let found = self.cells.iter().find(|(own, _)| *own == position);
        found.map(|(_, cell)| cell)
    }
}

/// The rows that are not empty.
struct Grid {
    rows: Vec<Row>,
    cells: usize,
    /// What a row is called: `line` or `row`.
    row_word: &'static str,
    /// The decimal mark that the file's own form implies.
    implied_mark: Option<DecimalMark>,
    /// Only of a schedule.
    merged: Vec<week::Merged>,
}

impl Grid {
    fn new(row_word: &'static str, implied_mark: Option<DecimalMark>) -> Self {
        Self {
            rows: Vec::new(),
            cells: 0,
            row_word,
            implied_mark,
            merged: Vec::new(),
        }
    }

    fn place(&self, row: &Row) -> String {
        match row.number {
            0 => "--columns".into(),
            number => format!("{} {number}", self.row_word),
        }
    }

    fn add(&mut self, number: u64, column: usize, cell: Cell) -> Result<(), Invalid> {
        let cell = match cell {
            Cell::Text(text) => match text
                .trim_matches(|c: char| c.is_whitespace() || "\u{200B}\u{FEFF}\u{1A}\0".contains(c))
            {
                "" => return Ok(()),
                trimmed => Cell::Text(trimmed.into()),
            },
            number => number,
        };
        self.cells += 1;
        if column >= MAX_COLUMNS || self.rows.len() > MAX_ROWS || self.cells > MAX_CELLS {
            let cause = format!(
                "is past the limit of {MAX_ROWS} rows, {MAX_COLUMNS} columns or {MAX_CELLS} cells"
            );
            return Err(Invalid::new(format!("{} {number}", self.row_word), cause));
        }
        match self.rows.last_mut().filter(|row| row.number == number) {
            Some(row) => row.cells.push((column, cell)),
            None => self.rows.push(Row {
                number,
                cells: vec![(column, cell)],
            }),
        }
        Ok(())
    }
}

pub(super) fn read(bytes: &[u8], reading: &Reading) -> Result<Table, Invalid> {
    let (options, mut notes) = (reading.options, Vec::new());
    let mut grid = match workbook::is_workbook(bytes)? {
        true => workbook::read(bytes, reading, options.sheet.as_deref())?,
        false => delimited::read(bytes, reading, options.encoding.as_deref(), &mut notes)?,
    };
    if !options.columns.is_empty() {
        let headings = options
            .columns
            .iter()
            .map(|own| Cell::Text(own.trim().into()));
        let cells = headings.enumerate().collect();
        // Further columns are not meant to be read.
        for row in &mut grid.rows {
            row.cells.retain(|(at, _)| *at < options.columns.len());
        }
        grid.rows.retain(|row| !row.cells.is_empty());
        grid.rows.insert(0, Row { number: 0, cells });
    }
    if reading.layout.is_schedule() {
        grid = week::as_list(grid, reading, &mut notes)?;
    }
    items::read(&grid, reading, notes)
}

#[cfg(test)]
mod tests;
