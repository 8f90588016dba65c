//! The schedule as a page to print, a week a sheet.

use maud::{Markup, html};

use super::{Column, Entry, Role, Schedule, clock};
use crate::write::page::page;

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
        let body = html! {
            p { (self.summary()) " Fixed programmes are in bold." }
            @for week in self.weeks() {
                table {
                    thead { tr { @for day in week { th { (day.heading()) } } } }
                    tbody {
                        @for hour in self.clock_hours() { tr { @for day in week { (cell(day, hour)) } } }
                    }
                }
            }
            @for (heading, lines) in self.remarks() {
                section { h2 { (heading) } ul { @for line in lines { li { (line) } } } }
            }
        };
        page(
            &format!("Schedule {}", self.title),
            include_str!("page.css"),
            body,
        )
    }
}

/// What starts in this hour, on the colour of what runs on at its end.
fn cell(day: &Column, hour: u32) -> Markup {
    let runs_on = |entry: &&Entry| entry.time.start / 60 <= hour && entry.time.end > 60 * hour;
    let begun = day.shown().rfind(runs_on);
    html! {
        td class=(begun.map_or("shut", |entry| entry.role.class())) {
            @for entry in day.starting_in(hour) {
                p class=(entry.role.class()) { span { (clock(entry.time.start)) } " " bdi { (entry.label()) } }
            }
        }
    }
}
