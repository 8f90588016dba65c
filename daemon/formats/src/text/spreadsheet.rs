//! CSV for spreadsheets.

use serde_json::Value;

use crate::text::terminal::steers;

/// A row of headings, then each object's fields of those names.
pub fn of_objects<'a>(columns: &[&str], objects: impl IntoIterator<Item = &'a Value>) -> String {
    let mut text = columns.join(",") + "\r\n";
    for object in objects {
        text += &columns
            .iter()
            .map(|column| cell(&object[column]))
            .collect::<Vec<_>>()
            .join(",");
        text += "\r\n";
    }
    // Without the mark, Excel reads anything but ASCII in the machine's own code page.
    if text.is_ascii() {
        text
    } else {
        format!("\u{FEFF}{text}")
    }
}

fn cell(value: &Value) -> String {
    let Value::String(text) = value else {
        return if value.is_null() {
            String::new()
        } else {
            value.to_string()
        };
    };
    // The text may go to a terminal, and no spreadsheet has a use for its commands.
    let text = text.replace(|c: char| steers(c) && !c.is_ascii_whitespace(), " ");
    // The apostrophe keeps a spreadsheet from running a name as a formula.
    let guard =
        if text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']) {
            "'"
        } else {
            ""
        };
    // Also at `;` and tab, which part the cells in many countries' spreadsheets.
    if text.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}
