//! A schedule laid out by days, as people read it.

use std::collections::HashMap;
use std::ops::Range;

use packers::schedule::{Day, Problem, Recurrence, Slot, Solution};

use super::plain;
use crate::read::programmes::DAY;

/// A day, with its programmes and free stretches in order.
pub(super) struct Column {
    pub(super) name: String,
    pub(super) day: Day,
    pub(super) entries: Vec<Entry>,
    /// An entry that starts after this is shown on the next day.
    close: u32,
}

#[derive(Clone)]
pub(super) struct Entry {
    /// None for a free stretch.
    pub(super) name: Option<String>,
    pub(super) time: Range<u32>,
    pub(super) role: Role,
    pub(super) piece: Piece,
    /// If it does not air on every such day.
    pub(super) rule: Option<Recurrence>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Fixed,
    Bulletin,
    Movable,
    Sellable,
    Wasted,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Piece {
    First,
    AfterBulletin,
    /// What an entry of the day before takes of this one.
    Overnight,
}

impl Entry {
    fn of(slot: &Slot, role: Role) -> Option<(Day, Self)> {
        let (rule, start) = (Recurrence::parse(&slot.day)?, slot.start_minute()?);
        let day = rule.day;
        let entry = Self {
            name: Some(slot.name.clone()),
            time: start..start.saturating_add(slot.minutes),
            role,
            piece: Piece::First,
            rule: (!rule.is_plain()).then_some(rule),
        };
        Some((day, entry))
    }

    pub(super) fn minutes(&self) -> usize {
        self.time.len()
    }

    pub(super) fn label(&self) -> String {
        let name = match (&self.name, self.role) {
            (Some(name), _) => plain(name),
            (None, Role::Wasted) => format!("wasted {} min", self.minutes()),
            (None, _) => format!("free {} min", self.minutes()),
        };
        let lead = if self.piece == Piece::First {
            ""
        } else {
            "…"
        };
        format!("{lead}{}{name}", if self.rule.is_some() { "†" } else { "" })
    }
}

impl Column {
    /// Those that begin within its hours.
    pub(super) fn shown(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        self.entries
            .iter()
            .filter(|entry| entry.time.start < self.close)
    }

    pub(super) fn starting_in(&self, hour: u32) -> impl Iterator<Item = &Entry> {
        self.shown()
            .filter(move |entry| entry.time.start / 60 == hour)
    }

    pub(super) fn heading(&self) -> String {
        match self.day {
            Day::Weekday(weekday) => format!("{weekday:?}"),
            Day::Date(date) => date.strftime("%a %Y-%m-%d").to_string(),
        }
    }
}

/// The days, and the entries of single dates in a schedule of weekdays.
pub(super) fn lay_out(
    problem: &Problem,
    solution: &Solution,
    close: u32,
) -> (Vec<Column>, Vec<(Day, Entry)>) {
    let mut entries: HashMap<Day, Vec<Entry>> = HashMap::new();
    for (day, entry) in slots(problem, solution) {
        entries.entry(day).or_default().push(entry);
    }
    for free in &solution.free {
        if let Some((day, start)) = Day::parse(&free.day).zip(free.start_minute()) {
            entries.entry(day).or_default().push(Entry {
                name: None,
                time: start..start.saturating_add(free.minutes),
                role: if free.sellable {
                    Role::Sellable
                } else {
                    Role::Wasted
                },
                piece: Piece::First,
                rule: None,
            });
        }
    }
    let days = problem
        .days
        .iter()
        .filter_map(|name| Some((name.clone(), Day::parse(name)?)));
    let column = |(name, day)| Column {
        name,
        day,
        entries: entries.remove(&day).unwrap_or_default(),
        close,
    };
    let mut columns: Vec<Column> = days.map(column).collect();
    let mut specials: Vec<_> = (entries.into_iter())
        .flat_map(|(day, own)| own.into_iter().map(move |entry| (day, entry)))
        .collect();
    run_overnight(&mut columns, close);
    for (day, bulletin) in
        (solution.bulletins.iter()).filter_map(|own| Entry::of(own, Role::Bulletin))
    {
        if day.date().is_some() && columns.iter().all(|column| column.day.date().is_none()) {
            specials.push((day, bulletin));
            continue;
        }
        for column in columns.iter_mut().filter(|column| day.includes(column.day)) {
            let mut bulletin = bulletin.clone();
            let on_date =
                (column.day.date()).and_then(|date| Some(bulletin.rule.take()?.includes(date)));
            column
                .entries
                .extend((on_date != Some(false)).then_some(bulletin));
        }
    }
    columns
        .iter_mut()
        .for_each(|column| interrupt(&mut column.entries));
    specials.sort_by_key(|(day, entry)| (day.date(), entry.time.start));
    (columns, specials)
}

fn slots(problem: &Problem, solution: &Solution) -> Vec<(Day, Entry)> {
    let mut fixed: HashMap<_, Vec<Entry>> = HashMap::new();
    for (day, entry) in problem
        .fixed
        .iter()
        .filter_map(|slot| Entry::of(slot, Role::Fixed))
    {
        fixed
            .entry((entry.name.clone(), day))
            .or_default()
            .push(entry);
    }
    let slots = solution.slots.iter();
    let mut slots: Vec<_> = slots
        .filter_map(|slot| Entry::of(slot, Role::Movable))
        .collect();
    for (day, entry) in &mut slots {
        let namesakes = day
            .and_its_weekday()
            .map(|day| fixed.get(&(entry.name.clone(), day)));
        let is_it = |own: &Entry| {
            let is_due = |(rule, date)| Recurrence::includes(rule, date);
            own.time.contains(&entry.time.start)
                && own.rule.as_ref().zip(day.date()).is_none_or(is_due)
        };
        if namesakes.into_iter().flatten().flatten().any(is_it) {
            entry.role = Role::Fixed;
        }
    }
    slots
}

fn run_overnight(columns: &mut [Column], close: u32) {
    for at in 0..columns.len() {
        let late = columns[at]
            .entries
            .iter()
            .filter(|entry| entry.time.end > close);
        let rest = late.map(|entry| Entry {
            time: entry.time.start.max(close).saturating_sub(DAY)
                ..entry.time.end.saturating_sub(DAY),
            piece: Piece::Overnight,
            ..entry.clone()
        });
        let (rest, next): (Vec<_>, _) = (rest.collect(), columns[at].day.following());
        if let Some(next) = columns.iter_mut().find(|column| Some(column.day) == next) {
            next.entries.extend(rest);
        }
    }
}

/// Sorts a day's entries, and cuts each programme at the bulletins that always lie inside it.
fn interrupt(entries: &mut Vec<Entry>) {
    let always = entries
        .iter()
        .filter(|own| own.role == Role::Bulletin && own.rule.is_none());
    let mut bulletins: Vec<_> = always.map(|own| own.time.clone()).collect();
    bulletins.sort_by_key(|time| time.start);
    for mut entry in std::mem::take(entries) {
        let is_programme = matches!(entry.role, Role::Fixed | Role::Movable);
        let first = bulletins.partition_point(|time| time.start <= entry.time.start);
        let end = if is_programme { entry.time.end } else { 0 };
        for time in bulletins[first..].iter().take_while(|time| time.end < end) {
            if entry.time.start < time.start {
                entries.push(Entry {
                    time: entry.time.start..time.start,
                    ..entry.clone()
                });
            }
            entry.time.start = time.end;
            if entry.piece == Piece::First {
                entry.piece = Piece::AfterBulletin;
            }
        }
        entries.push(entry);
    }
    entries.sort_by_key(|entry| (entry.time.start, entry.role != Role::Bulletin));
}
