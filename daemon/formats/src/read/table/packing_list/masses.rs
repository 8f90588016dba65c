//! Whether a weight is that of one box or of its whole line.

use std::ops::RangeInclusive;

use packers::Invalid;

use super::totals::{ROUNDING, Total, first_unmet};
use super::{count, remove, rounded, volume};
use crate::read::table::Table;
use crate::read::table::header::{Header, Heading};

/// Kilograms a cubic metre of a whole list: from empty cartons to packed stone.
const USUAL_DENSITY: RangeInclusive<f64> = 12.0..=3000.0;
/// That of lead.
const MOST_DENSITY: f64 = 11_400.0;
const CHOOSE: &str = "say which with --column mass=HEADING or --column line_mass=HEADING";

/// Why the column for `mass` is not that of a whole box, if it is not.
fn shortcoming(header: &Header) -> Option<String> {
    let title = &header.heading("mass").filter(|mass| !mass.is_chosen)?.title;
    let has_pieces = header.ignored.iter().any(|title| {
        ["pcs", "pieces", "units", "qty", "quantity", "percarton"].contains(&&*title.name)
    });
    match &*title.name {
        "netweight" => Some(format!("`{}` leaves out the packaging", title.text)),
        "pieceweight" if has_pieces => Some(format!(
            "`{}` may be that of a piece within a box",
            title.text
        )),
        _ => None,
    }
}

pub(super) fn check_heading(header: &Header) -> Result<(), String> {
    match shortcoming(header).filter(|_| header.heading("line_mass").is_none()) {
        Some(cause) => Err(format!(
            "{cause}; if it is the weight of a box or of a line, {CHOOSE}"
        )),
        None => Ok(()),
    }
}

/// Leaves the masses to the column of the lines' weights, where that is the better one.
pub(in crate::read::table) fn drop_lesser_mass(header: &mut Header) {
    let lines_are_chosen = header
        .heading("line_mass")
        .is_some_and(|line| line.is_chosen);
    let is_lesser = shortcoming(header).is_some() || lines_are_chosen;
    let is_mass =
        |heading: &mut Heading| is_lesser && heading.column.field == "mass" && !heading.is_chosen;
    let dropped = header.headings.extract_if(.., is_mass);
    header.ignored.extend(dropped.map(|heading| heading.title));
}

/// Gives each item the `mass` of one box.
pub(super) fn settle(table: &mut Table, header: &Header, totals: &[Total]) -> Result<(), Invalid> {
    let is_of_lines = match header.heading("mass") {
        Some(mass) if header.heading("line_mass").is_none() => is_of_lines(table, mass, totals)?,
        _ => false,
    };
    for (item, place) in table.items.iter_mut().zip(&table.places) {
        let line = remove(item, if is_of_lines { "mass" } else { "line_mass" }).as_f64();
        match (item["mass"].as_f64(), line) {
            (None, Some(line)) => item["mass"] = (line / count(item).max(1.0)).into(),
            // One box's weight may be rounded to a tenth.
            (Some(each), Some(line))
                if (each * count(item) - line).abs() > ROUNDING * line + 0.05 * count(item) =>
            {
                let cause = format!(
                    "{} boxes of {each} do not weigh its total of {line}; choose one column with --column line_mass=HEADING or --ignore-column",
                    count(item)
                );
                return Err(Invalid::new(&**place, cause));
            }
            _ => {}
        }
    }
    let mut rows = table.items.iter().zip(&table.places);
    let unweighed = rows.find(|(item, _)| item["mass"].is_null() && count(item) > 0.0);
    if let Some((_, place)) =
        unweighed.filter(|_| table.items.iter().any(|item| !item["mass"].is_null()))
    {
        return Err(Invalid::new(
            format!("{place}, mass"),
            "is missing, though other rows have one",
        ));
    }
    if is_of_lines {
        table
            .notes
            .push("the weights are those of whole lines, and are divided by the counts".into());
    }
    first_unmet(
        totals,
        |total| total.line_mass,
        &weights(table, true),
        ROUNDING,
    )
    .map_or(Ok(()), Err)
}

fn weights(table: &Table, times_count: bool) -> Vec<f64> {
    let weight = |item: &serde_json::Value| {
        item["mass"].as_f64().unwrap_or(0.0) * if times_count { count(item) } else { 1.0 }
    };
    table.items.iter().map(weight).collect()
}

fn is_of_lines(table: &Table, heading: &Heading, totals: &[Total]) -> Result<bool, Invalid> {
    let (as_boxes, as_lines) = (weights(table, true), weights(table, false));
    let is_open = !heading.is_chosen
        && ["weight", "grossweight"].contains(&&*heading.title.name)
        && as_boxes != as_lines;
    let refuse = |cause: String| {
        Err(Invalid::new(
            format!("`{}`", heading.title.text),
            format!("{cause}; {CHOOSE}"),
        ))
    };
    let [if_boxes, if_lines] = [&as_boxes, &as_lines].map(|weights| weights.iter().sum::<f64>());
    let either = format!(
        "could be that of one box, which makes {} in all, or of a line, which makes {}",
        rounded(if_boxes),
        rounded(if_lines)
    );
    let density = |mass: f64| {
        let (length, unit) = table.units.length.zip(table.units.mass)?;
        let room: f64 = table
            .items
            .iter()
            .map(|item| volume(item) * count(item))
            .sum();
        Some(mass * unit.size / (room * (length.size / 1000.0).powi(3)))
    };
    let is_usual = |mass: f64| density(mass).map(|density| USUAL_DENSITY.contains(&density));
    if totals.iter().any(|total| total.mass.is_some()) {
        let unmet = |weights: &[f64]| first_unmet(totals, |total| total.mass, weights, ROUNDING);
        return match (unmet(&as_boxes), unmet(&as_lines)) {
            (None, _) => Ok(false),
            (Some(unmet), Some(_)) => Err(unmet),
            // People also add up a column of single boxes' weights.
            (Some(_), None)
                if is_open
                    && is_usual(if_lines) == Some(false)
                    && is_usual(if_boxes) == Some(true) =>
            {
                refuse(either)
            }
            (Some(_), None) => Ok(is_open),
        };
    }
    match (&*heading.title.name, is_usual(if_boxes), is_usual(if_lines)) {
        _ if !is_open => Ok(false),
        ("weight", ..) if density(if_boxes).is_none_or(|density| density <= MOST_DENSITY) => {
            Ok(false)
        }
        ("grossweight", Some(true), Some(false)) => Ok(false),
        _ => refuse(either),
    }
}
