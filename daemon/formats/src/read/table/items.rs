//! The rows below the headings, as a request's items.

use packers::Invalid;
use serde_json::{Map, Value};

use super::header::{self, Header, Heading};
use super::number::{DecimalMark, Readings};
use super::units::Unit;
use super::{Cell, Content, Grid, Layout, Row, Table, days, times};

/// What people type for a value that they do not have.
const BLANKS: [&str; 7] = ["-", "–", "—", "n/a", "na", "null", "none"];
const TOTALS: [&str; 6] = [
    "total",
    "totals",
    "sum",
    "grand total",
    "subtotal",
    "average",
];
/// A short range unfolds into hundreds of days.
const MAX_LISTED_DAYS: usize = 500_000;

pub(super) fn read(
    grid: &Grid,
    layout: &Layout,
    mark: Option<DecimalMark>,
    mut notes: Vec<String>,
) -> Result<Table, Invalid> {
    let header = header::find(grid, layout)?;
    if !header.ignored.is_empty() {
        notes.push(format!(
            "these columns are not used: {}",
            header.ignored.join(", ")
        ));
    }
    let (rows, skipped): (Vec<&Row>, Vec<&Row>) = grid.rows[header.first_item..]
        .iter()
        .partition(|row| is_item(row, &grid.rows[header.row]));
    notes.extend(
        skipped
            .iter()
            .take(10)
            .map(|row| format!("{} is not an item, and is skipped", grid.place(row))),
    );
    let mark = mark.or_else(|| proven_mark(&rows, &header, grid.implied_mark));
    let names = header
        .headings
        .iter()
        .find(|heading| heading.column.field == layout.columns[0].field);
    let named = layout.columns[0].required
        || names.is_some_and(|names| rows.iter().any(|row| cell(row, names).is_some()));
    let mut reader = RowReader {
        layout,
        header: &header,
        mark,
        named,
        length_unit: None,
        mass_unit: None,
        listed_days: 0,
    };
    let places: Vec<String> = rows.iter().map(|row| grid.place(row)).collect();
    let items = rows
        .iter()
        .zip(&places)
        .enumerate()
        .map(|(index, (row, place))| reader.item(row, index, place));
    let items: Vec<Value> = items.collect::<Result<_, _>>()?;
    if items.is_empty() {
        return Err(Invalid::new(
            grid.place(&grid.rows[header.row]),
            "no item follows these headings",
        ));
    }
    Ok(Table {
        items,
        places,
        notes,
    })
}

/// False for a remark, a total, a rule of dashes, and the headings over again.
fn is_item(row: &Row, headings: &Row) -> bool {
    let Some((_, Cell::Text(first))) = row.cells.first() else {
        return true;
    };
    let remark = row.cells.len() == 1 && (first.starts_with('#') || first.contains(' '));
    let total = TOTALS.contains(&first.trim_end_matches(':').to_lowercase().as_str());
    let is_dashes = |(_, cell): &(usize, Cell)| matches!(cell, Cell::Text(text) if text.trim_matches('-').is_empty());
    !(remark || total || row.cells.iter().all(is_dashes) || row.cells == headings.cells)
}

fn cell<'a>(row: &'a Row, heading: &Heading) -> Option<&'a Cell> {
    row.cells
        .iter()
        .find(|(position, _)| *position == heading.position)
        .map(|(_, cell)| cell)
}

/// The mark that the file's numbers agree on; what its form implies if none of them says.
fn proven_mark(
    rows: &[&Row],
    header: &Header,
    implied: Option<DecimalMark>,
) -> Option<DecimalMark> {
    let numeric = header.headings.iter().filter(|heading| {
        matches!(
            heading.column.content,
            Content::Length | Content::Mass | Content::Number
        )
    });
    let mut proofs = numeric
        .flat_map(|heading| rows.iter().filter_map(|row| cell(row, heading)))
        .filter_map(|cell| match cell {
            Cell::Text(text) => Readings::of(Unit::split_off(text).0).proves(),
            _ => None,
        });
    let Some(first) = proofs.next() else {
        return implied;
    };
    proofs.all(|mark| mark == first).then_some(first)
}

struct RowReader<'a> {
    layout: &'a Layout,
    header: &'a Header<'a>,
    mark: Option<DecimalMark>,
    /// Whether any item has a name. If none has, they are numbered.
    named: bool,
    /// The units met so far, which the rest must agree with.
    length_unit: Option<Unit>,
    mass_unit: Option<Unit>,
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
            let Some(cell) = cell(row, heading).filter(|cell| !is_blank(cell)) else {
                continue;
            };
            let value = match heading.column.content {
                Content::Name => Ok(cell.text().into()),
                Content::Flag => flag(&cell.text()),
                Content::Sides => sides(&cell.text()),
                Content::Time => times::time(cell).map(Value::from),
                Content::Span => times::span(cell),
                Content::Duration => times::length(cell, &heading.text).map(Value::from),
                Content::Days => self.days(cell),
                _ => self.number(cell, heading).map(Value::from),
            };
            let refuse = |cause| {
                Invalid::new(
                    format!("{place}, {field}"),
                    format!("`{:.80}` {cause}", cell.text()),
                )
            };
            item.insert(field.into(), value.map_err(refuse)?);
        }
        Ok(item.into())
    }

    fn days(&mut self, cell: &Cell) -> Result<Value, String> {
        let days = days::of_cell(cell)?;
        self.listed_days += days.as_array().map_or(0, Vec::len);
        match self.listed_days <= MAX_LISTED_DAYS {
            true => Ok(days),
            false => Err(format!(
                "is past the limit of {MAX_LISTED_DAYS} days in all rows"
            )),
        }
    }

    fn number(&mut self, cell: &Cell, heading: &Heading) -> Result<f64, String> {
        let content = heading.column.content;
        let (number, unit) = match cell {
            Cell::Number(number) => (*number, None),
            Cell::Moment(..) => return Err("is not a number".into()),
            Cell::Text(text) => {
                let (digits, unit) = if content.has_unit() {
                    Unit::split_off(text)
                } else {
                    (&**text, None)
                };
                (Readings::of(digits).resolve(self.mark)?, unit)
            }
        };
        let Some(unit) = unit.or(heading.unit).filter(|_| content.has_unit()) else {
            return Ok(number);
        };
        let earlier = match content {
            _ if content != unit.measures => return Err(format!("cannot be in {}", unit.name)),
            _ if self.layout.converts_units => return Ok((number * unit.size * 1e6).round() / 1e6),
            Content::Length => self.length_unit.get_or_insert(unit),
            _ => self.mass_unit.get_or_insert(unit),
        };
        if *earlier == unit {
            Ok(number)
        } else {
            Err(format!(
                "is in {} where others are in {}; use one unit",
                unit.name, earlier.name
            ))
        }
    }
}

fn flag(text: &str) -> Result<Value, String> {
    match &*text.to_lowercase() {
        "yes" | "y" | "true" | "1" | "x" => Ok(true.into()),
        "no" | "n" | "false" | "0" => Ok(false.into()),
        _ => Err("must be yes or no".into()),
    }
}

/// `height`, `length, width`, `LWH` or `any`.
fn sides(text: &str) -> Result<Value, String> {
    const SIDES: [&str; 3] = ["length", "width", "height"];
    let mut chosen = Vec::new();
    for word in text
        .to_lowercase()
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !["", "and", "or"].contains(word))
    {
        let letters =
            word.len() <= SIDES.len() && word.chars().all(|letter| "lwh".contains(letter));
        let named = SIDES.into_iter().filter(|&side| {
            word == side || ["any", "all"].contains(&word) || letters && word.contains(&side[..1])
        });
        let before = chosen.len();
        chosen.extend(named);
        if chosen.len() == before {
            return Err(
                "must list the sides that may stand vertical: length, width, height, or any".into(),
            );
        }
    }
    Ok(SIDES
        .into_iter()
        .filter(|side| chosen.contains(side))
        .collect())
}
