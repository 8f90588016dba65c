//! A station's schedule, for people to read and for calendars, guides and playout systems.

mod airings;
mod calendar;
mod grid;
mod guide;
mod liquidsoap;
mod page;
mod picture;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use jobs::JobKind;
use packers::Invalid;
use packers::schedule::{Day, Problem, Solution, Status};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::read::programmes::clock;
use crate::text::{spreadsheet, terminal};
pub(super) use airings::CalendarOptions;

pub(super) struct Schedule {
    title: String,
    hours: Range<u32>,
    columns: Vec<Column>,
    solution: Solution,
}

/// A day, with its programmes and free stretches in order.
struct Column {
    name: String,
    day: Day,
    entries: Vec<Entry>,
}

struct Entry {
    /// None for a free stretch.
    name: Option<String>,
    time: Range<u32>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Fixed,
    Movable,
    Sellable,
    Wasted,
}

impl Entry {
    fn minutes(&self) -> usize {
        self.time.len()
    }

    fn label(&self) -> String {
        match (&self.name, self.role) {
            (Some(name), _) => plain(name),
            (None, Role::Wasted) => format!("wasted {} min", self.minutes()),
            (None, _) => format!("free {} min", self.minutes()),
        }
    }
}

impl Column {
    fn starting_in(&self, hour: u32) -> impl Iterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(move |entry| entry.time.start / 60 == hour)
    }

    fn programmes(&self) -> impl Iterator<Item = (&str, &Range<u32>)> {
        self.entries
            .iter()
            .filter_map(|entry| Some((entry.name.as_deref()?, &entry.time)))
    }

    fn heading(&self) -> String {
        match self.day {
            Day::Weekday(weekday) => format!("{weekday:?}"),
            Day::Date(date) => date.strftime("%a %Y-%m-%d").to_string(),
        }
    }
}

impl Schedule {
    pub(super) fn read(request: &Value, result: &Value) -> Result<Self, Invalid> {
        let unreadable = || Invalid::new("result", "is not that of a schedule");
        let problem: Problem = super::problem(JobKind::Schedule, request)?;
        let solution = Solution::deserialize(result).map_err(|_| unreadable())?;
        let fixed: HashSet<_> = (problem.fixed.iter())
            .map(|slot| (&slot.name, Day::parse(&slot.day), slot.start_minute()))
            .collect();
        let mut entries: HashMap<&str, Vec<Entry>> = HashMap::new();
        let mut add = |day, start: Option<u32>, minutes, name, role| {
            let time = start.map_or(0..0, |start| start..start.saturating_add(minutes));
            entries
                .entry(day)
                .or_default()
                .push(Entry { name, time, role });
        };
        for slot in &solution.slots {
            let days = Day::parse(&slot.day)
                .ok_or_else(unreadable)?
                .and_its_weekday();
            let is_fixed = |day| fixed.contains(&(&slot.name, Some(day), slot.start_minute()));
            let role = if days.into_iter().any(is_fixed) {
                Role::Fixed
            } else {
                Role::Movable
            };
            add(
                &slot.day,
                slot.start_minute(),
                slot.minutes,
                Some(slot.name.clone()),
                role,
            );
        }
        for free in &solution.free {
            let role = if free.sellable {
                Role::Sellable
            } else {
                Role::Wasted
            };
            add(&free.day, free.start_minute(), free.minutes, None, role);
        }
        let column = |name: &String| {
            let mut entries = entries.remove(&**name).unwrap_or_default();
            entries.sort_by_key(|entry| entry.time.start);
            let (day, name) = (Day::parse(name)?, name.clone());
            Some(Column { name, day, entries })
        };
        let columns = problem.days.iter().filter_map(column).collect();
        Ok(Self {
            title: plain(request["name"].as_str().unwrap_or("main")),
            hours: problem.hours().ok_or_else(unreadable)?,
            columns,
            solution,
        })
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
        lists.into_iter().filter(|(_, lines)| !lines.is_empty())
    }

    /// Reads back in as a table to plan again from.
    pub(super) fn csv(&self) -> String {
        let mut rows = Vec::new();
        for column in &self.columns {
            rows.extend(column.entries.iter().map(|entry| {
                let (fixed, note) = match entry.role {
                    Role::Fixed => ("yes", ""),
                    Role::Movable => ("no", ""),
                    Role::Sellable => ("", "free to sell"),
                    Role::Wasted => ("", "wasted"),
                };
                json!({
                    "day": column.name, "start": clock(entry.time.start), "end": clock(entry.time.end),
                    "minutes": entry.minutes(), "name": entry.name.as_deref().map(plain), "fixed": fixed, "note": note,
                })
            }));
        }
        rows.extend(self.solution.unplaced.iter().map(|left| {
            json!({ "minutes": left.minutes, "name": plain(&left.name), "fixed": "no", "note": format!("unplaced: {}", left.reason) })
        }));
        spreadsheet::of_objects(
            &["day", "start", "end", "minutes", "name", "fixed", "note"],
            &rows,
        )
    }
}

/// A name on one line, without the codes that steer a terminal or turn the text around it.
fn plain(name: &str) -> String {
    name.replace(terminal::steers, " ")
}
