//! How boxes may be stacked, in the ways that lists say it.

use packers::Invalid;
use serde_json::Value;

use super::{remove, volume};
use crate::read::table::header::Header;
use crate::read::table::title::fold;
use crate::read::table::units::Unit;
use crate::read::table::{Grid, Row, words};

/// In lower case, and without spaces.
const RULES_IN_REMARKS: [&str; 9] = [
    "donotstack",
    "dontstack",
    "notstackable",
    "nonstackable",
    "nostack",
    "nichtstapel",
    "noapila",
    "nepasgerber",
    "nongerbable",
];

const UNIT_HEADINGS: [&str; 7] = [
    "unit",
    "uom",
    "dimunit",
    "weightunit",
    "einheit",
    "unidad",
    "unite",
];

/// Refuses what would be dropped: a rule in a remark, a row's own unit, and a blank that may mean no.
pub(in crate::read::table) fn check_cells(
    header: &Header,
    rows: &[&Row],
    grid: &Grid,
) -> Result<(), Invalid> {
    let has_own_column = ["stackable", "unstackable"]
        .into_iter()
        .any(|field| header.heading(field).is_some());
    for title in header.ignored.iter().filter(|_| !has_own_column) {
        for row in rows {
            let text = row
                .cell(title.position)
                .map(|cell| cell.text())
                .unwrap_or_default();
            let letters = fold(&text).replace(|c: char| !c.is_alphabetic(), "");
            if RULES_IN_REMARKS.iter().any(|rule| letters.contains(rule)) {
                let cause = format!(
                    "`{text:.80}` under `{}` is a rule; give it a column `stackable`, or pack without it by --ignore-column",
                    title.text
                );
                return Err(Invalid::new(grid.place(row), cause));
            }
        }
    }
    for title in header
        .ignored
        .iter()
        .filter(|title| UNIT_HEADINGS.contains(&&*title.name))
    {
        let unit = |row: &&Row| Unit::named(&row.cell(title.position)?.text());
        let mut units = rows.iter().filter_map(unit);
        if units
            .next()
            .is_some_and(|first| units.any(|other| other != first))
        {
            return Err(Invalid::new(
                format!("`{}`", title.text),
                "has several units; write each after its number, as in 60 cm",
            ));
        }
    }
    let Some(heading) = header.heading("stackable") else {
        return Ok(());
    };
    let says = |row: &Row| words::flag(&row.cell(heading.title.position)?.text()).ok();
    let has = |answer| rows.iter().any(|row| says(row) == Some(answer));
    let blank = rows
        .iter()
        .find(|row| row.cell(heading.title.position).is_none());
    match blank.filter(|_| has(true) && !has(false)) {
        Some(row) => Err(Invalid::new(
            format!("{}, stackable", grid.place(row)),
            "is empty where the others say yes; write yes or no",
        )),
        None => Ok(()),
    }
}

/// Expresses `unstackable`, `fragile` and `max_stack` as `stackable` and `max_load`.
pub(super) fn settle(item: &mut Value, place: &str) -> Result<(), Invalid> {
    let most = remove(item, "max_stack").as_f64();
    if most.is_some_and(|most| most < 1.0 || most.fract() != 0.0) {
        return Err(Invalid::new(
            format!("{place}, max_stack"),
            "must be a whole number of boxes, with 1 for none on top",
        ));
    }
    if let Some(most) = most.filter(|&most| most > 1.0) {
        let load = (most - 1.0) * item["mass"].as_f64().unwrap_or_else(|| volume(item));
        item["max_load"] = item["max_load"]
            .as_f64()
            .map_or(load, |given| given.min(load))
            .into();
    }
    let has_limit = !(item["max_load"].is_null() && item["max_pressure"].is_null());
    let (is_fragile, is_unstackable) = (
        remove(item, "fragile") == true,
        remove(item, "unstackable") == true,
    );
    if is_unstackable || is_fragile && !has_limit || most == Some(1.0) {
        item["stackable"] = false.into();
    }
    Ok(())
}
