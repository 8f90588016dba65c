//! A station's schedule, for people to read and for calendars, guides and playout systems.

mod airings;
mod columns;
mod grid;
mod guide;
mod icalendar;
mod liquidsoap;
mod page;
mod picture;
mod repeats;
mod table;

use std::ops::Range;

use jiff::civil::Date;
use jobs::JobKind;
use packers::Invalid;
use packers::schedule::{Calendar, Day, Problem, Solution, Status};
use serde::Deserialize;
use serde_json::Value;

use crate::read::programmes::{DAY, clock};
use crate::text::terminal;
pub(super) use airings::CalendarOptions;
use columns::{Column, Entry, Piece, Role};
pub use liquidsoap::{programme_folder, studio_script};

/// How many of the programmes that a special displaces are named.
const MAX_NAMED: usize = 5;

pub(super) struct Schedule {
    title: String,
    hours: Range<u32>,
    columns: Vec<Column>,
    /// In a schedule of weekdays, what airs on single dates.
    specials: Vec<(Day, Entry)>,
    calendar: Calendar,
    solution: Solution,
}

impl Schedule {
    pub(super) fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let unreadable = || Invalid::new("result", "is not that of a schedule");
        let problem: Problem = super::problem(JobKind::Schedule, request)?;
        let solution = Solution::deserialize(result).map_err(|_| unreadable())?;
        let hours = problem.hours().ok_or_else(unreadable)?;
        let (columns, specials) = columns::lay_out(&problem, &solution, hours.end);
        Ok(Self {
            title: plain(request["name"].as_str().unwrap_or("main")),
            hours,
            columns,
            specials,
            calendar: Calendar::new(&problem, &solution.slots),
            solution,
        })
    }

    fn specials(&self) -> impl Iterator<Item = (Date, &Entry)> {
        (self.specials.iter()).filter_map(|(day, entry)| Some((day.date()?, entry)))
    }

    /// Says which programmes lose time to a special.
    fn displaced(&self, date: Date, special: &Entry) -> String {
        let mut names: Vec<String> = Vec::new();
        let dates = [date.yesterday().ok(), Some(date), date.tomorrow().ok()];
        // Each day's minutes, counted from the midnight before the first.
        for (date, midnight) in dates.into_iter().zip([0, DAY, 2 * DAY]) {
            let is_due = |entry: &&Entry| {
                entry.piece != Piece::Overnight
                    && midnight + entry.time.start < DAY + special.time.end
                    && DAY + special.time.start < midnight + entry.time.end
                    && entry
                        .rule
                        .as_ref()
                        .zip(date)
                        .is_none_or(|(rule, date)| rule.includes(date))
            };
            let columns = self.columns.iter();
            let columns =
                columns.filter(|own| date.is_some_and(|date| own.day.includes(Day::Date(date))));
            let entries = columns.flat_map(|column| &column.entries).filter(is_due);
            for name in entries.filter_map(|entry| entry.name.as_deref()).map(plain) {
                if names.len() < MAX_NAMED && !names.contains(&name) {
                    names.push(name);
                }
            }
        }
        match names.is_empty() {
            true => "special".into(),
            false => format!("special, pre-empts {}", names.join(", ")),
        }
    }

    fn weeks(&self) -> impl Iterator<Item = &[Column]> {
        self.columns.chunks(7)
    }

    /// The hours of the clock in which the station is on the air.
    fn clock_hours(&self) -> Range<u32> {
        self.hours.start / 60..self.hours.end.div_ceil(60)
    }

    fn summary(&self) -> String {
        let solution = &self.solution;
        let sellable = solution.free.iter().filter(|free| free.sellable);
        format!(
            "{}. Unplaced: {} min. Wasted: {} min. Free to sell: {} min. Free stretches: {}.",
            match solution.status {
                Status::Optimal => "Proved optimal",
                Status::Feasible => "Not proved optimal",
            },
            solution.unplaced_minutes,
            solution.wasted_minutes,
            sellable.map(|free| free.minutes).sum::<u32>(),
            solution.free.len(),
        )
    }

    /// Headed lists of what does not air every week.
    fn irregular(&self) -> [(&'static str, Vec<String>); 2] {
        let describe = |day: String, entry: &Entry| {
            let [start, end] = [entry.time.start, entry.time.end].map(clock);
            let name = plain(entry.name.as_deref().unwrap_or_default());
            format!("{name}: {day}, {start} to {end}")
        };
        let entries = self.columns.iter().flat_map(|column| &column.entries);
        let entries = entries.filter(|entry| entry.piece == Piece::First);
        let ruled =
            entries.filter_map(|entry| Some(describe(entry.rule.as_ref()?.to_string(), entry)));
        let specials = self.specials().map(|(date, entry)| {
            format!(
                "{}; {}",
                describe(date.to_string(), entry),
                self.displaced(date, entry)
            )
        });
        [
            ("† In some weeks only", ruled.collect()),
            ("On one date", specials.collect()),
        ]
    }

    /// Headed lists of what a reader must act on. Empty ones are left out.
    fn remarks(&self) -> impl Iterator<Item = (&'static str, Vec<String>)> {
        let unplaced = self
            .solution
            .unplaced
            .chunk_by(PartialEq::eq)
            .map(|airings| {
                let left = &airings[0];
                format!(
                    "{}, {} × {} min: {}",
                    plain(&left.name),
                    airings.len(),
                    left.minutes,
                    left.reason
                )
            });
        let moved = self.solution.moved.iter().flatten().map(|moved| {
            let (from, to) = (
                [&moved.from_day, &moved.from_start],
                [&moved.day, &moved.start],
            );
            plain(&format!(
                "{}: from {} {} to {} {}",
                moved.name, from[0], from[1], to[0], to[1]
            ))
        });
        let sellable = self.solution.free.iter().filter(|free| free.sellable);
        let sellable = sellable.map(|free| {
            plain(&format!(
                "{} {}, {} min",
                free.day, free.start, free.minutes
            ))
        });
        let lists: [(_, Vec<_>); 3] = [
            ("Not on the air", unplaced.collect()),
            ("Moved", moved.collect()),
            ("Free to sell", sellable.collect()),
        ];
        let lists = self.irregular().into_iter().chain(lists);
        lists.filter(|(_, lines)| !lines.is_empty())
    }
}

/// A name on one line, without the codes that steer a terminal or turn the text around it.
fn plain(name: &str) -> String {
    name.replace(terminal::steers, " ")
}
