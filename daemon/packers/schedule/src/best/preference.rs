//! What makes one schedule easier for listeners to follow than another of the same cost.

use std::ops::{Add, Sub};

use crate::timetable::Timetable;

/// Airings of one name that share a day should lie at least this far apart.
const HOURS_APART: i32 = 4;
/// The crowding of a repeat that comes before its fixed first airing.
const EARLY_REPEAT: i64 = 6;

/// Less is better, and each field counts before all that follow it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Preference {
    /// For each name, its different start times less one.
    pub(super) times: i64,
    /// Of repeats that lie close, and of presenters' long days.
    pub(super) crowding: i64,
    pub(super) off_clock: i64,
}

impl Preference {
    pub(super) fn of(timetable: &Timetable) -> Self {
        let names = (0..timetable.by_name.len()).map(|name| Self::of_name(timetable, name));
        let loads = timetable.loads.iter().flatten().copied().map(Self::of_load);
        let starts = timetable.airings().map(|own| Self::of_start(own.start));
        (names.chain(loads).chain(starts)).fold(Self::default(), Add::add)
    }

    pub(super) fn of_start(start: i32) -> Self {
        let steps = [(60, 0), (30, 1), (15, 2), (5, 4)];
        let step = steps.iter().find(|(step, _)| start % step == 0);
        Self {
            off_clock: step.map_or(8, |&(_, cost)| cost),
            ..Self::default()
        }
    }

    /// Of one presenter's minutes in one day.
    pub(super) fn of_load(minutes: i32) -> Self {
        Self {
            crowding: i64::from(minutes).pow(2) / 3600,
            ..Self::default()
        }
    }

    pub(super) fn of_name(timetable: &Timetable, name: usize) -> Self {
        let (movable, model) = (&timetable.by_name[name], timetable.model);
        let Some(&(day, start, _)) = movable.first() else {
            return Self::default();
        };
        let is_new = |&at: &usize| movable[..at].iter().all(|own| own.1 != movable[at].1);
        let fixed = &model.habits.names[name].fixed;
        let is_early = fixed.first().is_some_and(|&first| (day, start) < first);
        let mut crowding = EARLY_REPEAT * i64::from(is_early);
        let mut fixed = fixed.iter().copied().peekable();
        let mut rest = movable.iter().map(|own| (own.0, own.1)).peekable();
        let mut all = std::iter::from_fn(|| match (fixed.peek(), rest.peek()) {
            (Some(own), Some(other)) if other < own => rest.next(),
            _ => fixed.next().or_else(|| rest.next()),
        });
        let first = all.next().unwrap_or_default();
        let mut last = first;
        for next in all {
            crowding += Self::of_pair(timetable, name, last, next).crowding;
            last = next;
        }
        if model.frame.is_weekly() && last.0 != first.0 {
            crowding += Self::of_pair(timetable, name, last, first).crowding;
        }
        Self {
            times: (1..movable.len()).filter(is_new).count() as i64,
            crowding,
            off_clock: 0,
        }
    }

    /// Of two airings of a name that follow each other, each as its day and start.
    pub(super) fn of_pair(
        timetable: &Timetable,
        name: usize,
        (day, start): (usize, i32),
        (next_day, next_start): (usize, i32),
    ) -> Self {
        let (frame, name) = (&timetable.model.frame, &timetable.model.habits.names[name]);
        let days = frame.day_numbers[next_day] - frame.day_numbers[day];
        let (period, days) = match frame.is_weekly() {
            true => (7, days.rem_euclid(7)),
            false => (frame.days.len() as i32, days.abs().min(7)),
        };
        let even = period / (name.airings as i32 + name.fixed.len() as i32);
        let hours = match days {
            0 => (next_start - start).abs() / 60,
            _ => 24 * days,
        };
        let short = i64::from(((24 * even.min(7)).max(HOURS_APART) - hours).max(0));
        Self {
            // More than in proportion, so that a shortfall is shared out.
            crowding: short + short * short / 96,
            ..Self::default()
        }
    }
}

macro_rules! fieldwise {
    ($trait:ident $method:ident) => {
        impl $trait for Preference {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self {
                    times: self.times.$method(other.times),
                    crowding: self.crowding.$method(other.crowding),
                    off_clock: self.off_clock.$method(other.off_clock),
                }
            }
        }
    };
}

fieldwise!(Add add);
fieldwise!(Sub sub);
