//! A request's days and hours, and the air time that its fixed programmes take in them.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use common::request::{Invalid, require};

use super::calendar::{Calendar, Series};
use super::clock::{self, DAY};
use super::recurrence::day_number;
use super::{Day, Problem, Recurrence, Slot, clashes};

/// Of movable programmes, of fixed ones and of bulletins.
pub(super) const MAX_AIRINGS: usize = 10_000;

pub(super) struct Frame {
    pub(super) days: Vec<Day>,
    /// For each day, how many lie between it and the week's Monday, or a Monday long ago.
    pub(super) day_numbers: Vec<i32>,
    pub(super) hours: Range<u32>,
    /// For each day, its fixed airings in order. Those of different weeks may overlap.
    pub(super) fixed: Vec<Vec<Fixed>>,
    /// Among weekdays, the fixed programmes that have a date, as their places in the request.
    pub(super) specials: Vec<usize>,
    /// For each day, the one that goes on where it closes, if the station never does.
    pub(super) next: Vec<Option<usize>>,
    /// For each day, what fixed programmes take of its hours in any week, by their starts.
    pub(super) taken: Vec<Vec<Range<u32>>>,
    /// For each day, the times of its bulletins in any week, by their starts.
    bulletins: Vec<Vec<Range<u32>>>,
}

pub(super) struct Fixed {
    /// Its place in the request.
    pub(super) index: usize,
    pub(super) time: Range<u32>,
}

impl Frame {
    pub(super) fn new(
        problem: &Problem,
        days: Vec<Day>,
        hours: Range<u32>,
    ) -> Result<Self, Invalid> {
        let places: HashMap<Day, usize> = days.iter().copied().zip(0..).collect();
        let follower = |day: &Day| places.get(&day.following()?).copied();
        let is_round = hours.len() == DAY as usize;
        let number = |day: &Day| match *day {
            Day::Weekday(weekday) => weekday.to_monday_zero_offset().into(),
            Day::Date(date) => day_number(date) as i32,
        };
        let mut frame = Self {
            day_numbers: days.iter().map(number).collect(),
            next: (days.iter().map(follower))
                .map(|next| next.filter(|_| is_round))
                .collect(),
            fixed: days.iter().map(|_| Vec::new()).collect(),
            taken: vec![Vec::new(); days.len()],
            bulletins: Vec::new(),
            specials: Vec::new(),
            days,
            hours,
        };
        let bulletins = frame.read_list("bulletins", &problem.bulletins, true)?;
        frame.bulletins = (frame.days.iter().map(|&day| times_on(day, &bulletins))).collect();
        let fixed = frame.read_list("fixed", &problem.fixed, false)?;
        if frame.is_weekly() {
            for (index, series) in fixed.into_iter().enumerate() {
                match places.get(&series.recurrence.day) {
                    Some(&day) => frame.add(day, index, series.time),
                    None => frame.specials.push(index),
                }
            }
        } else {
            let dates = frame.days.iter().map(|day| day.date()).collect();
            let calendar = Calendar::of_series(fixed, dates);
            let period = calendar.period().into_iter();
            for part in period.flat_map(|period| calendar.parts(period)) {
                frame.add(places[&Day::Date(part.date)], part.series, part.time);
            }
        }
        for (fixed, taken) in frame.fixed.iter_mut().zip(&mut frame.taken) {
            common::search::sort::rising(fixed, |airing| airing.time.start);
            common::search::sort::rising(taken, |time| time.start);
        }
        Ok(frame)
    }

    pub(super) fn has_bulletins(&self) -> bool {
        self.bulletins.iter().any(|times| !times.is_empty())
    }

    /// The end of a bulletin that an airing at this time would meet, and that is over half as long as it.
    pub(super) fn long_bulletin(&self, day: usize, start: u32, minutes: u32) -> Option<u32> {
        let own = &self.bulletins[day];
        let begun = own.partition_point(|time| time.start < start + minutes);
        let mut met = own[..begun].iter().rev().filter(|time| time.end > start);
        (met.find(|time| 2 * time.len() > minutes as usize)).map(|time| time.end)
    }

    pub(super) fn is_weekly(&self) -> bool {
        matches!(self.days.first(), Some(Day::Weekday(_)))
    }

    /// For each day, whether one of `texts` stands for it.
    pub(super) fn marked(&self, texts: &[String]) -> Vec<bool> {
        let named: HashSet<_> = Day::parse_all(texts);
        let is_named = |day: &Day| day.and_its_weekday().iter().any(|day| named.contains(day));
        self.days.iter().map(is_named).collect()
    }

    /// A fixed airing as the result lists it.
    pub(super) fn slot(&self, problem: &Problem, day: usize, airing: &Fixed) -> Slot {
        let given = &problem.fixed[airing.index];
        let keeps_rule = self.is_weekly() && Day::parse(&given.day).is_none();
        Slot {
            name: given.name.clone(),
            day: if keeps_rule {
                &given.day
            } else {
                &problem.days[day]
            }
            .clone(),
            start: clock::write(airing.time.start),
            minutes: airing.time.len() as u32,
        }
    }

    fn add(&mut self, day: usize, index: usize, time: Range<u32>) {
        let close = self.hours.end;
        if time.start < close {
            self.taken[day].push(time.start..time.end.min(close));
        }
        if let Some(next) = self.next[day].filter(|_| time.end > close) {
            self.taken[next].push(time.start.max(close) - DAY..time.end - DAY);
        }
        self.fixed[day].push(Fixed { index, time });
    }

    fn read_list(
        &self,
        field: &str,
        slots: &[Slot],
        is_bulletin: bool,
    ) -> Result<Vec<Series>, Invalid> {
        let (mut list, mut airings) = (Vec::new(), 0);
        for (index, slot) in slots.iter().enumerate() {
            let in_slot = |why: Invalid| why.within(&format!("{field}[{index}]"));
            let (series, count) = self.read_slot(slot).map_err(in_slot)?;
            airings += count.max(1);
            require(airings <= MAX_AIRINGS, field, || {
                format!("has more than the limit of {MAX_AIRINGS} airings")
            })?;
            list.push(series.layered(is_bulletin, self.is_weekly()));
        }
        clashes::refuse(field, slots, &list).map(|()| list)
    }

    /// With the number of `days` that it stands for.
    fn read_slot(&self, slot: &Slot) -> Result<(Series, usize), Invalid> {
        let start = clock::read("start", &slot.start)?;
        let series = Series::new(slot, Recurrence::read("day", &slot.day)?, start);
        let day = series.recurrence.day;
        let count = self.days.iter().filter(|&&own| day.includes(own)).count();
        // A special may keep the station on the air when it is else shut.
        let is_special = self.is_weekly() && day.date().is_some();
        let is_round = self.hours.len() == DAY as usize;
        let is_in_hours =
            self.hours.start <= start && (is_round || series.time.end <= self.hours.end);
        if !is_special && !is_in_hours {
            return Err(Invalid::new("start", self.outside_hours(&series)));
        }
        require(series.time.end <= 2 * DAY, "minutes", || {
            format!("{} must end by 48:00", clashes::describe(&series))
        })?;
        require(is_special || count > 0, "day", || {
            format!("{:.40} is not one of `days`", slot.day)
        })?;
        Ok((series, count))
    }

    fn outside_hours(&self, series: &Series) -> String {
        let [open, close] = [self.hours.start, self.hours.end].map(clock::write);
        let what = clashes::describe(series);
        let mut cause = format!("{what} is outside the station's hours, {open} to {close}");
        if self.hours.contains(&(series.time.start + DAY)) {
            let night = clock::write(series.time.start + DAY);
            cause += &format!("; in the night after a day, write {night} on that day");
        }
        cause
    }
}

fn times_on(day: Day, list: &[Series]) -> Vec<Range<u32>> {
    let is_on = |series: &&Series| match day.date() {
        Some(date) => series.recurrence.includes(date),
        None => series.recurrence.day == day,
    };
    let mut times: Vec<_> = (list.iter().filter(is_on).map(|own| own.time.clone())).collect();
    common::search::sort::rising(&mut times, |time| time.start);
    times
}
