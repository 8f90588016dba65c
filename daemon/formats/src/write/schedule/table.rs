//! The schedule as CSV, which reads back in as a table to plan again from.

use serde_json::{Value, json};

use super::{Entry, Piece, Role, Schedule, clock, plain};
use crate::text::spreadsheet;

const COLUMNS: [&str; 9] = [
    "day", "start", "end", "minutes", "name", "fixed", "note", "bulletin", "resumes",
];

impl Schedule {
    pub(in crate::write) fn csv(&self) -> String {
        let mut rows = Vec::new();
        for column in &self.columns {
            let entries = column
                .entries
                .iter()
                .filter(|own| own.piece != Piece::Overnight);
            rows.extend(entries.map(|entry| row(&column.name, entry)));
        }
        for (date, entry) in self.specials() {
            let mut special = row(&date.to_string(), entry);
            special["note"] = self.displaced(date, entry).into();
            rows.push(special);
        }
        rows.extend(self.solution.unplaced.iter().map(|left| {
            json!({ "minutes": left.minutes, "name": plain(&left.name), "fixed": "no", "note": format!("unplaced: {}", left.reason) })
        }));
        let unused = if self.solution.bulletins.is_empty() {
            2
        } else {
            0
        };
        spreadsheet::of_objects(&COLUMNS[..COLUMNS.len() - unused], &rows)
    }
}

fn row(day: &str, entry: &Entry) -> Value {
    let (fixed, note) = match entry.role {
        Role::Fixed | Role::Bulletin => ("yes", ""),
        Role::Movable => ("no", ""),
        Role::Sellable => ("", "free to sell"),
        Role::Wasted => ("", "wasted"),
    };
    json!({
        "day": entry.rule.as_ref().map_or(day.into(), ToString::to_string),
        "start": clock(entry.time.start), "end": clock(entry.time.end), "minutes": entry.minutes(),
        "name": entry.name.as_deref().map(plain), "fixed": fixed, "note": note,
        "bulletin": (entry.role == Role::Bulletin).then_some("yes"),
        "resumes": (entry.piece == Piece::AfterBulletin).then_some("yes"),
    })
}
