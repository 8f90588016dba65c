//! The schedule for a terminal: a column a day, and a row an hour.

use std::fmt::Write;

use super::{Column, Entry, Role, Schedule, clock};

const USUAL_WIDTH: usize = 160;
const NARROWEST_COLUMN: usize = 14;
const WIDEST_COLUMN: usize = 40;

impl Schedule {
    pub(in crate::write) fn grid(&self) -> String {
        let terminal = std::env::var("COLUMNS")
            .ok()
            .and_then(|width| width.parse().ok());
        let share = terminal.unwrap_or(USUAL_WIDTH) / self.columns.len().clamp(1, 7);
        let width = share
            .saturating_sub(" │".chars().count())
            .clamp(NARROWEST_COLUMN, WIDEST_COLUMN);
        let mut text = String::new();
        let line = |cells: Vec<String>| {
            let cells: Vec<_> = cells.iter().map(|cell| fit(cell, width)).collect();
            cells.join("│ ").trim_end().to_owned() + "\n"
        };
        for week in self.weeks() {
            text += &line(week.iter().map(Column::heading).collect());
            text += &(vec!["─".repeat(width); week.len()].join("┼─") + "\n");
            for hour in self.clock_hours() {
                let starts: Vec<Vec<_>> = week
                    .iter()
                    .map(|day| day.starting_in(hour).collect())
                    .collect();
                for row in 0..starts.iter().map(Vec::len).max().unwrap_or_default() {
                    let cell_of = |entries: &Vec<&Entry>| {
                        entries.get(row).copied().map(cell).unwrap_or_default()
                    };
                    text += &line(starts.iter().map(cell_of).collect());
                }
            }
            text += "\n";
        }
        let _ = writeln!(
            text,
            "* is fixed. Each day ends at {}.\n{}",
            clock(self.hours.end),
            self.summary()
        );
        for (heading, lines) in self.remarks() {
            let _ = writeln!(text, "\n{heading}:\n  {}", lines.join("\n  "));
        }
        text
    }
}

fn cell(entry: &Entry) -> String {
    let start = clock(entry.time.start);
    match entry.role {
        Role::Fixed | Role::Bulletin => format!("{start}*{}", entry.label()),
        Role::Movable => format!("{start} {}", entry.label()),
        Role::Sellable | Role::Wasted => format!("{start} ({})", entry.label()),
    }
}

/// How many of a terminal's columns a character takes: none for an accent, two for most of East Asia's.
fn columns_of(c: char) -> usize {
    match u32::from(c) {
        0x300..=0x36F | 0x200B..=0x200F | 0xFE00..=0xFE0F => 0,
        0x1100..=0x115F
        | 0x2E80..=0xA4CF
        | 0xAC00..=0xD7A3
        | 0xF900..=0xFAFF
        | 0xFF00..=0xFF60
        | 0x1F300..=0x3FFFD => 2,
        _ => 1,
    }
}

/// Cuts or pads the text to `width` columns.
pub(super) fn fit(text: &str, width: usize) -> String {
    let is_cut = text.chars().map(columns_of).sum::<usize>() > width;
    let (mut fitted, mut used) = (String::new(), usize::from(is_cut));
    for c in text.chars() {
        if used + columns_of(c) > width {
            break;
        }
        used += columns_of(c);
        fitted.push(c);
    }
    fitted.extend(is_cut.then_some('…'));
    fitted + &" ".repeat(width.saturating_sub(used))
}
