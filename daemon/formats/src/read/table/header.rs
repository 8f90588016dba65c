//! Finding the row of headings, below any title, and what each heading means.

use packers::Invalid;

use super::units::Unit;
use super::{Column, Grid, Layout, Row};

/// How far down the headings may stand.
pub(super) const SEARCHED_ROWS: usize = 50;
/// Longer than any heading that could be a misspelt one.
const MAX_HEADING_CHARS: usize = 64;

pub(super) struct Header<'a> {
    /// Its index among the grid's rows.
    pub(super) row: usize,
    /// The index of the row after it, or after a row of units below it.
    pub(super) first_item: usize,
    pub(super) headings: Vec<Heading<'a>>,
    /// The headings that mean nothing here.
    pub(super) ignored: Vec<String>,
    /// The last column that has a heading.
    pub(super) last_column: usize,
}

pub(super) struct Heading<'a> {
    pub(super) position: usize,
    pub(super) column: &'a Column,
    pub(super) unit: Option<Unit>,
    /// As the file has it.
    pub(super) text: String,
    /// Whether it is the column's own name, and not an alias.
    exact: bool,
}

/// `Max. mass (kg)` becomes `maxmass`, with its unit. What else stands in brackets comes third.
fn simplify(heading: &str) -> (String, Option<Unit>, String) {
    let heading: String = heading
        .to_lowercase()
        .chars()
        .take(MAX_HEADING_CHARS)
        .collect();
    let (name, remark) = heading.split_once(['(', '[']).unwrap_or((&heading, ""));
    let remark = remark.trim_end_matches([')', ']', '*', ':', ' ']).trim();
    let mut words: Vec<&str> = name
        .split(|c: char| !c.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let trailing = words
        .last()
        .filter(|_| words.len() > 1)
        .and_then(|word| Unit::named(word));
    if trailing.is_some() {
        words.pop();
        words.pop_if(|word| *word == "in");
    }
    let unit = Unit::named(remark);
    (
        words.concat(),
        unit.or(trailing),
        if unit.is_some() { "" } else { remark }.into(),
    )
}

fn recognise<'a>(position: usize, text: &str, layout: &'a Layout) -> Option<Heading<'a>> {
    let (name, unit, _) = simplify(text);
    layout.columns.iter().find_map(|column| {
        let exact = column.field.replace('_', "") == name;
        (exact || column.aliases.contains(&&*name)).then(|| Heading {
            position,
            column,
            unit,
            text: text.into(),
            exact,
        })
    })
}

fn headings<'a>(row: &Row, layout: &'a Layout) -> Vec<Heading<'a>> {
    row.cells
        .iter()
        .filter_map(|(position, cell)| recognise(*position, &cell.text(), layout))
        .collect()
}

pub(super) fn most_headings(grid: &Grid, layout: &Layout) -> usize {
    grid.rows
        .iter()
        .take(SEARCHED_ROWS)
        .map(|row| headings(row, layout).len())
        .max()
        .unwrap_or_default()
}

pub(super) fn find<'a>(grid: &Grid, layout: &'a Layout) -> Result<Header<'a>, Invalid> {
    let most = most_headings(grid, layout);
    let required = layout
        .columns
        .iter()
        .filter(|column| column.required)
        .map(|column| column.field);
    let found = grid
        .rows
        .iter()
        .enumerate()
        .take(SEARCHED_ROWS)
        .find(|(_, row)| headings(row, layout).len() == most);
    let Some((index, row)) = found.filter(|_| most > 0) else {
        let cause = format!(
            "no row names the columns {}",
            required.collect::<Vec<_>>().join(", ")
        );
        return Err(Invalid::new("headings", cause));
    };
    let refuse = |cause: String| Err(Invalid::new(grid.place(row), cause));

    let mut found = headings(row, layout);
    // Of `Name` beside `Id`, the first is just a description. Two columns for one number are a doubt.
    found.sort_by_key(|heading| !heading.exact);
    let mut headings: Vec<Heading> = Vec::new();
    for heading in found {
        match headings
            .iter()
            .find(|kept| kept.column.field == heading.column.field)
        {
            None => headings.push(heading),
            Some(_) if !heading.exact && heading.column.field == layout.columns[0].field => {}
            Some(_) => return refuse(format!("has two columns for `{}`", heading.column.field)),
        }
    }
    let mut ignored = Vec::new();
    for (position, cell) in &row.cells {
        let text = cell.text();
        let (name, _, remark) = simplify(&text);
        match headings
            .iter()
            .find(|heading| heading.position == *position)
        {
            Some(heading)
                if heading.column.content.has_unit()
                    && !remark.is_empty()
                    && remark != "optional" =>
            {
                return refuse(format!(
                    "`{remark}` in the heading `{text}` is not a unit that packd knows"
                ));
            }
            Some(_) => {}
            None => match resembled(&name, layout, &headings) {
                Some(field) => {
                    return refuse(format!(
                        "the heading `{text}` looks like `{field}`; correct or rename it"
                    ));
                }
                None => ignored.push(text),
            },
        }
    }
    if let Some(field) = required.into_iter().find(|field| {
        headings
            .iter()
            .all(|heading| heading.column.field != *field)
    }) {
        return refuse(format!("has no column `{field}`"));
    }
    let first_item = index
        + 1
        + usize::from(
            grid.rows
                .get(index + 1)
                .is_some_and(|below| take_units(below, &mut headings)),
        );
    let last_column = row.cells.last().map_or(0, |(position, _)| *position);
    Ok(Header {
        row: index,
        first_item,
        headings,
        ignored,
        last_column,
    })
}

/// Gives the headings their units if this row has nothing but units under the lengths and masses.
fn take_units(row: &Row, headings: &mut [Heading]) -> bool {
    let under = |heading: &Heading| {
        row.cells
            .iter()
            .find(|(position, _)| *position == heading.position)
            .map(|(_, cell)| cell.text())
    };
    let measured = headings
        .iter()
        .filter(|heading| heading.column.content.has_unit());
    let texts: Vec<String> = measured.filter_map(under).collect();
    let unit = |text: &str| Unit::named(text.trim_matches(['(', ')', '[', ']', ' ']));
    let is_units = !texts.is_empty() && texts.iter().all(|text| unit(text).is_some());
    for heading in headings.iter_mut().filter(|_| is_units) {
        heading.unit = under(heading).and_then(|text| unit(&text)).or(heading.unit);
    }
    is_units
}

/// The absent column that a heading is a slip or a longer form of. Ignoring it would drop a constraint.
fn resembled(name: &str, layout: &Layout, present: &[Heading]) -> Option<&'static str> {
    let near = |known: &str| {
        let slips = if known.len() > 6 { 2 } else { 1 };
        known.len() > 3
            && (name.contains(known) || strsim::damerau_levenshtein(name, known) <= slips)
    };
    let absent = layout.columns[1..].iter().filter(|column| {
        present
            .iter()
            .all(|heading| heading.column.field != column.field)
    });
    let mut resembled = absent.filter(|column| {
        near(&column.field.replace('_', "")) || column.aliases.iter().any(|alias| near(alias))
    });
    resembled
        .next()
        .filter(|_| !layout.unused.contains(&name))
        .map(|column| column.field)
}
