//! The rows below the headings, as a request's items.

use std::collections::HashSet;

use packers::Invalid;
use serde_json::{Map, Value};

use super::header::{self, Header, Heading};
use super::packing_list::{self, Total};
use super::quantities::Quantities;
use super::title::fold;
use super::{Cell, Content, Grid, Layout, Reading, Row, Table, times, when, words};

/// What people type for a value that they do not have.
const BLANKS: [&str; 7] = ["-", "–", "—", "n/a", "na", "null", "none"];
const TOTALS: [&str; 11] = [
    "total",
    "totals",
    "sum",
    "grand total",
    "subtotal",
    "sub-total",
    "summe",
    "gesamt",
    "zwischensumme",
    "totaux",
    "sous-total",
];
/// A short range unfolds into hundreds of days.
const MAX_LISTED_DAYS: usize = 500_000;

#[derive(PartialEq)]
enum RowKind {
    Item,
    Total,
    /// A remark, a rule of dashes, or the headings over again.
    Other,
}

pub(super) fn read(
    grid: &Grid,
    reading: &Reading,
    mut notes: Vec<String>,
) -> Result<Table, Invalid> {
    let (layout, mut header) = (reading.layout, header::find(grid, reading)?);
    let at_headings = |cause| Invalid::new(grid.place(&grid.rows[header.rows.start]), cause);
    let (mut rows, mut totals, mut skipped) = (Vec::new(), Vec::new(), Vec::new());
    for row in &grid.rows[header.rows.end..] {
        match kind_of(row, grid, &header, layout) {
            RowKind::Item => rows.push(row),
            RowKind::Total if layout.is_packing_list => totals.push((row, rows.len())),
            _ => skipped.push(row),
        }
    }
    if rows.is_empty() {
        return Err(at_headings("no item follows these headings".to_owned()));
    }
    if layout.is_packing_list {
        packing_list::check_headings(&header).map_err(at_headings)?;
        packing_list::drop_lesser_mass(&mut header);
        packing_list::check_cells(&header, &rows, grid)?;
    }
    notes.extend(describe(&header));
    let skip = |row: &&Row| format!("{} is not an item, and is skipped", grid.place(row));
    notes.extend(skipped.iter().take(10).map(skip));

    let quantities = Quantities::of(&rows, &header, reading, grid.implied_mark);
    if quantities.converts() && header.heading("max_pressure").is_some() {
        return Err(Invalid::new(
            "max_pressure",
            "has no clear unit, since lengths or masses are converted; give them all in one unit",
        ));
    }
    let names = header.heading(layout.columns[0].field);
    let named = layout.columns[0].required
        || names.is_some_and(|names| {
            rows.iter()
                .any(|row| row.cell(names.title.position).is_some())
        });
    let mut reader = RowReader {
        layout,
        header: &header,
        quantities: &quantities,
        named,
        listed_days: 0,
    };
    let places: Vec<String> = rows.iter().map(|row| grid.place(row)).collect();
    let items = (rows.iter().zip(&places).enumerate())
        .map(|(index, (row, place))| reader.item(row, index, place));
    let mut table = Table {
        items: items.collect::<Result<_, _>>()?,
        places,
        notes,
        units: quantities.units(),
        columns: columns(&header),
    };
    if layout.is_packing_list {
        let total = |&(row, after): &(&Row, usize)| {
            Total::read(row, grid.place(row), after, &header, &quantities)
        };
        packing_list::finish(
            &mut table,
            &header,
            &totals.iter().map(total).collect::<Vec<_>>(),
        )?;
    }
    if layout.makes_names_unique {
        make_names_unique(&mut table, layout.columns[0].field);
    }
    if layout.has_sizes() {
        table.notes.push(summary(&table));
    }
    Ok(table)
}

fn describe(header: &Header) -> impl Iterator<Item = String> {
    let meaning =
        |heading: &Heading| format!("`{}` is {}", heading.title.text, heading.column.field);
    let used: Vec<String> = header.headings.iter().map(meaning).collect();
    let unused: Vec<&str> = header.ignored.iter().map(|title| &*title.text).collect();
    let unused =
        (!unused.is_empty()).then(|| format!("these columns are not used: {}", unused.join(", ")));
    [used.join(", ")].into_iter().chain(unused)
}

fn columns(header: &Header) -> Vec<(String, Option<&'static str>)> {
    let used = (header.headings.iter()).map(|heading| (&heading.title, Some(heading.column.field)));
    let mut all: Vec<_> = used
        .chain(header.ignored.iter().map(|title| (title, None)))
        .collect();
    all.sort_by_key(|(title, _)| title.position);
    all.into_iter()
        .map(|(title, field)| (title.text.clone(), field))
        .collect()
}

fn summary(Table { items, units, .. }: &Table) -> String {
    let count = |item: &Value| {
        item["count"]
            .as_f64()
            .or(item["max_count"].as_f64())
            .unwrap_or(1.0)
    };
    let mut summary = format!(
        "rows: {}, items: {}",
        items.len(),
        items.iter().map(count).sum::<f64>()
    );
    if let Some(mass) = items
        .iter()
        .map(|item| Some(item["mass"].as_f64()? * count(item)))
        .sum::<Option<f64>>()
    {
        summary += format!(
            ", mass: {} {}",
            packing_list::rounded(mass),
            units.mass.map_or("", |unit| unit.name)
        )
        .trim_end();
    }
    if let Some(unit) = units.length {
        summary += &format!("; lengths are in {}", unit.name);
    }
    summary
}

/// One product may stand on several rows, such as one for each stop, and its name only on the first.
fn make_names_unique(table: &mut Table, field: &str) {
    let mut seen = HashSet::new();
    for (item, place) in table.items.iter_mut().zip(&table.places) {
        match item[field].as_str() {
            Some(name) if seen.insert(name.to_owned()) => {}
            Some(name) => item[field] = format!("{name} ({place})").into(),
            None => item[field] = place.as_str().into(),
        }
    }
}

fn kind_of(row: &Row, grid: &Grid, header: &Header, layout: &Layout) -> RowKind {
    let text = |(_, cell): &(usize, Cell)| match cell {
        Cell::Text(text) => fold(text.trim_end_matches([':', ' '])),
        _ => String::new(),
    };
    let first = row.cells.first().map(text).unwrap_or_default();
    let is_measured = |heading: &Heading| {
        heading.column.content.measures() == Some(Content::Length)
            && row
                .cell(heading.title.position)
                .is_some_and(|cell| cell.text().contains(|c: char| c.is_ascii_digit()))
    };
    let says_total = |cell| TOTALS.iter().any(|word| text(cell).starts_with(word));
    let is_figures =
        |(_, cell): &(usize, Cell)| cell.text().starts_with(|c: char| c.is_ascii_digit());
    let is_last = grid
        .rows
        .last()
        .is_some_and(|last| last.number == row.number);
    let names = header.heading(layout.columns[0].field);
    let is_nameless = names.is_some_and(|names| row.cell(names.title.position).is_none());
    let sums_up = layout.is_packing_list
        && !header.headings.iter().any(is_measured)
        && (row.cells.iter().any(says_total)
            || is_last && is_nameless && row.cells.iter().all(is_figures));
    let is_remark = row.cells.len() == 1 && (first.starts_with(['#', '`']) || first.contains(' '));
    let is_dashes = |(_, cell): &(usize, Cell)| matches!(cell, Cell::Text(text) if text.trim_matches('-').is_empty());
    let is_headings = grid.rows[header.rows.clone()]
        .iter()
        .any(|headings| headings.cells == row.cells);
    if is_remark || is_headings || first == "average" || row.cells.iter().all(is_dashes) {
        RowKind::Other
    } else if sums_up || TOTALS.contains(&&*first) {
        RowKind::Total
    } else {
        RowKind::Item
    }
}

struct RowReader<'a> {
    layout: &'a Layout,
    header: &'a Header<'a>,
    quantities: &'a Quantities,
    /// Whether any item has a name. If none has, they are numbered.
    named: bool,
    listed_days: usize,
}

impl RowReader<'_> {
    fn item(&mut self, row: &Row, index: usize, place: &str) -> Result<Value, Invalid> {
        if row
            .cells
            .last()
            .is_some_and(|(position, _)| *position > self.header.last_column)
        {
            return Err(Invalid::new(
                place,
                "has more cells than there are headings; is there a comma in a number or name?",
            ));
        }
        let name = self.layout.columns[0].field;
        let mut item = Map::new();
        if !self.named {
            item.insert(name.into(), (index + 1).to_string().into());
        }
        for heading in &self.header.headings {
            let field = heading.column.field;
            let is_blank = |cell: &&Cell| {
                field != name
                    && matches!(cell, Cell::Text(text) if BLANKS.contains(&&*text.to_lowercase()))
            };
            let Some(cell) = row
                .cell(heading.title.position)
                .filter(|cell| !is_blank(cell))
            else {
                continue;
            };
            let refuse = |cause| {
                Invalid::new(
                    format!("{place}, {field}"),
                    format!("`{:.80}` {cause}", cell.text()),
                )
            };
            let value = match heading.column.content {
                Content::Name => Ok(cell.text().into()),
                Content::Flag => words::flag(&cell.text()).map(Value::from),
                Content::Sides => words::sides(&cell.text()),
                Content::Time => times::time(cell).map(Value::from),
                Content::Span => times::span(cell).map(|span| serde_json::json!(span)),
                Content::Duration => times::length(cell, &heading.title.text).map(Value::from),
                Content::Days => self.days(cell),
                Content::Size => {
                    item.extend(self.size(cell, heading).map_err(refuse)?);
                    continue;
                }
                Content::Length | Content::Mass | Content::Number => self
                    .quantities
                    .read(cell, heading)
                    .map(|numbers| numbers.first().copied().into()),
            };
            item.insert(field.into(), value.map_err(refuse)?);
        }
        Ok(item.into())
    }

    /// The sides that have no column of their own.
    fn size(&self, cell: &Cell, heading: &Heading) -> Result<Vec<(String, Value)>, String> {
        let (fields, mut sides) = (
            self.header.lacking(self.layout),
            self.quantities.read(cell, heading)?,
        );
        if sides.len() != fields.len() {
            return Err(format!("must be {}", fields.join(" x ")));
        }
        if let Some(rest) = heading
            .title
            .height_at
            .filter(|_| sides.len() == 3)
            .map(|at| &mut sides[at..])
        {
            rest.rotate_left(1);
        }
        Ok((fields.into_iter().zip(sides))
            .map(|(field, side)| (field.into(), side.into()))
            .collect())
    }

    fn days(&mut self, cell: &Cell) -> Result<Value, String> {
        let days = when::of_cell(cell)?;
        self.listed_days += days.as_array().map_or(0, Vec::len);
        match self.listed_days <= MAX_LISTED_DAYS {
            true => Ok(days),
            false => Err(format!(
                "is past the limit of {MAX_LISTED_DAYS} days in all rows"
            )),
        }
    }
}
