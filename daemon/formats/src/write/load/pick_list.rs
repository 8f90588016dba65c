//! The boxes in loading order, for a spreadsheet.

use jobs::internal::LeftRow;
use packers::Invalid;
use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};
use serde_json::{Value, json};

use super::{Hold, Load};
use crate::text::spreadsheet;

const COLUMNS: [&str; 11] = [
    "step",
    "container",
    "box",
    "count",
    "x",
    "y",
    "z",
    "length",
    "width",
    "height",
    "left_because",
];
/// Each heading of the workbook's list, with its field.
const HEADINGS: [(&str, &str); 12] = [
    ("Step", "step"),
    ("Container", "container"),
    ("Box", "box"),
    ("Stop", "stop"),
    ("Group", "group"),
    ("Mass", "mass"),
    ("x", "x"),
    ("y", "y"),
    ("z", "z"),
    ("Along x", "length"),
    ("Along y", "width"),
    ("Along z", "height"),
];
/// The whole workbook is held in memory.
const MAX_WORKBOOK_BOXES: usize = 100_000;

impl Load {
    fn rows(&self) -> impl Iterator<Item = Value> {
        self.job.boxes.iter().zip(1..).map(|(placed, step)| {
            let mut row = json!(placed);
            (row["step"], row["container"], row["count"]) =
                (json!(step), json!(placed.container.unwrap_or(1)), json!(1));
            row
        })
    }

    /// One row for each box in loading order, then one for each kind that is left behind.
    pub(in crate::write) fn pick_list(&self) -> String {
        let left = self.left().iter().map(
            |left| json!({ "box": left.name, "count": left.count, "left_because": left.reason }),
        );
        spreadsheet::of_objects(&COLUMNS, &self.rows().chain(left).collect::<Vec<_>>())
    }
}

/// A sheet with the boxes in loading order, and one with the totals and what is left behind.
pub(in crate::write) fn workbook(load: &Load) -> Result<Vec<u8>, Invalid> {
    if load.job.boxes.len() > MAX_WORKBOOK_BOXES {
        let cause = format!(
            "a workbook holds {MAX_WORKBOOK_BOXES} boxes and this load has {}; use csv",
            load.job.boxes.len()
        );
        return Err(Invalid::new("--format", cause));
    }
    let (mut book, holds) = (Workbook::new(), load.holds()?);
    (write_boxes(load, book.add_worksheet()))
        .and_then(|()| write_totals(load, &holds, book.add_worksheet()))
        .and_then(|()| book.save_to_buffer())
        .map_err(|why| Invalid::new("--format", format!("the workbook could not be made: {why}")))
}

fn write_boxes(load: &Load, sheet: &mut Worksheet) -> Result<(), XlsxError> {
    let units = &load.job.units;
    let headings = HEADINGS.map(|(heading, field)| {
        let unit = match field {
            "mass" => &*units.mass,
            "x" | "y" | "z" | "length" | "width" | "height" => &units.length,
            _ => "",
        };
        if unit.is_empty() {
            heading.to_owned()
        } else {
            format!("{heading} ({unit})")
        }
    });
    sheet.write_row_with_format(0, 0, headings, &Format::new().set_bold())?;
    for ((mut row, placed), line) in load.rows().zip(&load.job.boxes).zip(1..) {
        if let Some(own) = load.row(placed) {
            (row["group"], row["stop"], row["mass"]) =
                (json!(own.group), json!(own.stop), json!(own.mass));
        }
        for ((_, field), column) in HEADINGS.into_iter().zip(0..) {
            // As text, a name is never run as a formula.
            if let Some(text) = row[field].as_str() {
                sheet.write_string(line, column, text)?;
            } else if let Some(number) = row[field].as_f64() {
                sheet.write_number(line, column, number)?;
            }
        }
    }
    sheet
        .set_name("Pick list")?
        .set_freeze_panes(1, 0)?
        .set_repeat_rows(0, 0)?;
    sheet.autofilter(0, 0, load.job.boxes.len() as u32, HEADINGS.len() as u16 - 1)?;
    sheet.set_print_fit_to_pages(1, 0).autofit();
    Ok(())
}

fn write_totals(load: &Load, holds: &[Hold], sheet: &mut Worksheet) -> Result<(), XlsxError> {
    let owned = |facts: Vec<(&str, String)>| {
        facts
            .into_iter()
            .map(|(label, value)| (label.to_owned(), value))
            .collect()
    };
    let mut sections: Vec<(String, Vec<(String, String)>)> =
        vec![(load.title(), owned(load.totals(holds)))];
    sections.extend(
        holds
            .iter()
            .map(|hold| (load.heading(hold), owned(load.facts(hold)))),
    );
    let counted = |row: &LeftRow| (format!("{} × {}", row.count, row.name), row.reason.clone());
    let left: Vec<_> = load.left().iter().map(counted).collect();
    sections.extend((!left.is_empty()).then(|| ("Left behind".to_owned(), left)));
    let mut line = 0;
    for (heading, facts) in sections {
        sheet.write_string_with_format(line, 0, heading, &Format::new().set_bold())?;
        for (label, value) in facts {
            line += 1;
            sheet.write_row(line, 0, [label, value])?;
        }
        line += 2;
    }
    sheet
        .set_name("Totals")?
        .set_print_fit_to_pages(1, 0)
        .autofit();
    Ok(())
}
