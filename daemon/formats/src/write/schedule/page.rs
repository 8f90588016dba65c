//! The schedule as a page to print, a week a sheet.

use std::fmt::Write;

use super::{Column, Entry, Role, Schedule, clock};
use crate::text::markup::escape;

const STYLE: &str = include_str!("page.css");

impl Role {
    fn class(self) -> &'static str {
        match self {
            Self::Fixed | Self::Bulletin => "fixed",
            Self::Movable => "movable",
            Self::Sellable => "free",
            Self::Wasted => "wasted",
        }
    }
}

impl Schedule {
    pub(in crate::write) fn html(&self) -> String {
        let mut page = format!(
            "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
             <title>Schedule {title}</title><style>\n{STYLE}</style>\n<h1>Schedule {title}</h1>\n\
             <p>{} Fixed programmes are in bold.</p>\n",
            self.summary(),
            title = escape(&self.title),
        );
        for week in self.weeks() {
            page += "<table><thead><tr>";
            for day in week {
                let _ = write!(page, "<th>{}", day.heading());
            }
            page += "<tbody>\n";
            for hour in self.clock_hours() {
                page += "<tr>";
                page.extend(week.iter().map(|day| cell(day, hour)));
                page += "\n";
            }
            page += "</table>\n";
        }
        for (heading, lines) in self.remarks() {
            let items: String = lines
                .iter()
                .map(|line| format!("<li>{}", escape(line)))
                .collect();
            let _ = writeln!(
                page,
                "<section><h2>{heading}</h2><ul>{items}</ul></section>"
            );
        }
        page + "</html>\n"
    }
}

/// What starts in this hour, on the colour of what runs on at its end.
fn cell(day: &Column, hour: u32) -> String {
    let runs_on = |entry: &&Entry| entry.time.start / 60 <= hour && entry.time.end > 60 * hour;
    let begun = day.shown().rfind(runs_on);
    let mut cell = format!(
        "<td class=\"{}\">",
        begun.map_or("shut", |entry| entry.role.class())
    );
    for entry in day.starting_in(hour) {
        let (class, start) = (entry.role.class(), clock(entry.time.start));
        let _ = write!(
            cell,
            "<p class=\"{class}\"><span>{start}</span> <bdi>{}</bdi></p>",
            escape(&entry.label())
        );
    }
    cell
}
