//! Checks the rules that tie airings to each other.

use std::collections::{BTreeMap, HashMap, HashSet};

use common::request::{Invalid, require};

use super::Time;
use crate::clock::DAY;
use crate::{Day, Problem, Programme, Slot};

/// All that is known of one name.
#[derive(Default)]
struct Name<'a> {
    wanted: Vec<&'a Programme>,
    movable: Vec<Time>,
    /// The fixed airings too, with their lengths.
    all: Vec<(Time, u32)>,
}

pub(super) fn check(
    problem: &Problem,
    days: &[Day],
    fixed: &[(Time, Slot)],
    movable: &BTreeMap<Time, &Slot>,
) -> Result<(), Invalid> {
    let mut names: BTreeMap<&str, Name> = BTreeMap::new();
    for programme in &problem.programmes {
        let name = names.entry(&programme.name).or_default();
        name.wanted.push(programme);
    }
    for (&time, slot) in movable {
        let name = names.entry(&slot.name).or_default();
        name.movable.push(time);
        name.all.push((time, slot.minutes));
    }
    for (time, slot) in fixed {
        let name = names.entry(&slot.name).or_default();
        name.all.push((*time, slot.minutes));
    }
    for (text, name) in &names {
        if let Some(fault) = name.fault(&names) {
            return Err(Invalid::new("slots", format!("{text:?} {fault}")));
        }
    }
    check_presenters(problem, days, fixed, movable)
}

impl Name<'_> {
    fn fault(&self, names: &BTreeMap<&str, Name>) -> Option<String> {
        let &(first_day, first_start) = self.movable.first()?;
        let wanted = || self.wanted.iter();
        let per_day = wanted().map(|own| own.per_day).max().unwrap_or(1) as usize;
        let days_apart = wanted().map(|own| own.days_apart).max().unwrap_or(0) as usize;
        let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
        (self.all.iter()).for_each(|((day, _), _)| *counts.entry(*day).or_default() += 1);
        for &(day, start) in &self.movable {
            if counts[&day] > per_day {
                return Some(match per_day {
                    1 => "airs twice on one day".into(),
                    _ => format!("airs more than {per_day} times on one day"),
                });
            }
            let near = counts.range((day + 1).saturating_sub(days_apart.max(1))..day + days_apart);
            if near.map(|(_, count)| count).sum::<usize>() > 1 {
                return Some("repeats too soon".into());
            }
            if start != first_start && wanted().any(|own| own.same_time) {
                return Some("has several times".into());
            }
        }
        let has_ended = |&((day, start), minutes): &(Time, u32)| {
            day as u32 * DAY + start + minutes <= first_day as u32 * DAY + first_start
        };
        let mut awaited = wanted().filter_map(|own| own.after.as_deref());
        let has_aired = |first: &&str| {
            names
                .get(first)
                .is_some_and(|own| own.all.iter().any(has_ended))
        };
        let early = awaited.find(|first| !has_aired(first))?;
        Some(format!("airs before {early:?}"))
    }
}

fn check_presenters(
    problem: &Problem,
    days: &[Day],
    fixed: &[(Time, Slot)],
    movable: &BTreeMap<Time, &Slot>,
) -> Result<(), Invalid> {
    for presenter in &problem.presenters {
        let Some(limit) = presenter.max_minutes else {
            continue;
        };
        let own = problem.programmes.iter();
        let own: HashSet<_> = (own.filter(|own| own.presenter.contains(&presenter.name)))
            .map(|own| (&own.name, own.minutes))
            .collect();
        let mut minutes: HashMap<usize, u32> = HashMap::new();
        for (&(day, _), slot) in movable {
            if own.contains(&(&slot.name, slot.minutes)) {
                *minutes.entry(day).or_default() += slot.minutes;
            }
        }
        for ((day, _), slot) in fixed {
            let is_day =
                |text: &String| Day::parse(text).is_some_and(|own| own.includes(days[*day]));
            let mut own = presenter.fixed.iter();
            if let Some(sum) = minutes.get_mut(day)
                && own.any(|own| own.name == slot.name && own.day.as_ref().is_none_or(is_day))
            {
                *sum += slot.minutes;
            }
        }
        require(minutes.values().all(|&sum| sum <= limit), "slots", || {
            format!("{:?} is past the daily limit", presenter.name)
        })?;
    }
    Ok(())
}
