//! What a request must keep to.

use std::collections::BTreeSet;
use std::ops::Range;

use super::clock::{self, DAY};
use super::cost::MAX_PRIORITIES;
use super::{Day, Problem, Programme, Slot};
use crate::Invalid;
use crate::amounts::within;
use crate::invalid::require;

const MAX_DAYS: usize = 366;
/// Of movable programmes, and again of fixed ones.
const MAX_AIRINGS: usize = 10_000;
const MAX_NAME_CHARS: usize = 200;

/// The days and hours of a valid request.
pub(super) struct Frame {
    pub(super) days: Vec<Day>,
    pub(super) hours: Range<u32>,
    /// For each day, its fixed airings as their starts and their places in the request, in order.
    pub(super) fixed: Vec<Vec<(u32, usize)>>,
}

impl Problem {
    /// Refuses a request that makes no sense or is past the limits.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.frame().map(drop)
    }

    pub(super) fn frame(&self) -> Result<Frame, Invalid> {
        let (days, hours) = (self.distinct_days()?, self.opening_hours()?);
        within("beta", self.beta.unwrap_or_default(), 0.0, 1.0)?;
        at_most("overflow", self.overflow.len(), MAX_DAYS, "days")?;
        for (index, day) in self.overflow.iter().enumerate() {
            places_among(&days, &format!("overflow[{index}]"), day)?;
        }
        self.validate_programmes()?;
        at_most("previous", self.previous.len(), 2 * MAX_AIRINGS, "slots")?;
        for (index, slot) in self.previous.iter().enumerate() {
            Day::read(&format!("previous[{index}].day"), &slot.day)?;
            clock::read(&format!("previous[{index}].start"), &slot.start)?;
        }
        let fixed = self.fixed_airings(&days, &hours)?;
        Ok(Frame { days, hours, fixed })
    }

    fn distinct_days(&self) -> Result<Vec<Day>, Invalid> {
        at_most("days", self.days.len(), MAX_DAYS, "days")?;
        let mut days = Vec::new();
        for (index, text) in self.days.iter().enumerate() {
            let field = format!("days[{index}]");
            let day = Day::read(&field, text)?;
            let is_date = |day: &Day| matches!(day, Day::Date(_));
            let is_mixed = days
                .first()
                .is_some_and(|first| is_date(first) != is_date(&day));
            require(!is_mixed, &field, || "mixes weekdays with dates")?;
            require(!days.contains(&day), &field, || {
                format!("repeats {text:.40}")
            })?;
            days.push(day);
        }
        require(!days.is_empty(), "days", || "must name at least one day")?;
        Ok(days)
    }

    /// A day of at most 24 hours cannot run into the next, nor the week's last into its first.
    fn opening_hours(&self) -> Result<Range<u32>, Invalid> {
        let open = clock::read("open", &self.open)?;
        let close = clock::read("close", &self.close)?;
        require(open < DAY, "open", || "must be before 24:00")?;
        let cause = if close <= open {
            let night = clock::write(close + DAY);
            format!("must be after `open`; for the night, write {night}")
        } else if close - open > DAY {
            "must be at most 24 hours after `open`, or a day would run into the next".into()
        } else {
            return Ok(open..close);
        };
        Err(Invalid::new("close", cause))
    }

    fn validate_programmes(&self) -> Result<(), Invalid> {
        let counts = (self.programmes.iter()).map(|each| each.count.max(1) as usize);
        let airings = counts.fold(0, usize::saturating_add);
        at_most("programmes", airings, MAX_AIRINGS, "airings")?;
        for (index, programme) in self.programmes.iter().enumerate() {
            validate_programme(programme)
                .map_err(|why| why.within(&format!("programmes[{index}]")))?;
        }
        let priorities = self.priorities();
        let what = "different priorities";
        at_most("programmes", priorities.len(), MAX_PRIORITIES, what)
    }

    pub(super) fn priorities(&self) -> BTreeSet<i32> {
        self.programmes.iter().map(|each| each.priority).collect()
    }

    fn fixed_airings(
        &self,
        days: &[Day],
        hours: &Range<u32>,
    ) -> Result<Vec<Vec<(u32, usize)>>, Invalid> {
        let mut fixed = vec![Vec::new(); days.len()];
        let mut airings = 0;
        for (index, slot) in self.fixed.iter().enumerate() {
            let in_slot = |why: Invalid| why.within(&format!("fixed[{index}]"));
            let start = fixed_start(slot, hours).map_err(in_slot)?;
            for day in places_among(days, "day", &slot.day).map_err(in_slot)? {
                fixed[day].push((start, index));
                airings += 1;
            }
            if airings > MAX_AIRINGS {
                let cause = format!("has more than the limit of {MAX_AIRINGS} airings");
                return Err(Invalid::new("fixed", cause));
            }
        }
        for (airings, day) in fixed.iter_mut().zip(&self.days) {
            airings.sort_unstable();
            for (&(start, first), &(next_start, second)) in
                airings.iter().zip(&airings[1.min(airings.len())..])
            {
                if start + self.fixed[first].minutes > next_start {
                    let earlier = describe(&self.fixed[first], start);
                    let later = describe(&self.fixed[second], next_start);
                    let cause = format!("{later} clashes with {earlier} on {day}");
                    return Err(Invalid::new(format!("fixed[{second}]"), cause));
                }
            }
        }
        Ok(fixed)
    }
}

fn at_most(field: &str, count: usize, limit: usize, what: &str) -> Result<(), Invalid> {
    require(count <= limit, field, || {
        format!("has {count} {what}, and the limit is {limit}")
    })
}

/// Which of the schedule's days `text` stands for.
fn places_among(days: &[Day], field: &str, text: &str) -> Result<Vec<usize>, Invalid> {
    let day = Day::read(field, text)?;
    let places: Vec<_> = (0..days.len())
        .filter(|&at| day.includes(days[at]))
        .collect();
    require(!places.is_empty(), field, || {
        format!("{text:.40} is not one of `days`")
    })?;
    Ok(places)
}

fn validate_name_and_length(name: &str, minutes: u32) -> Result<(), Invalid> {
    require(!name.trim().is_empty(), "name", || "must not be empty")?;
    at_most("name", name.chars().count(), MAX_NAME_CHARS, "characters")?;
    within("minutes", minutes.into(), 1.0, (2 * DAY).into())
}

fn validate_programme(programme: &Programme) -> Result<(), Invalid> {
    validate_name_and_length(&programme.name, programme.minutes)?;
    let days = programme.days.as_deref().unwrap_or_default();
    at_most("days", days.len(), MAX_DAYS, "days")?;
    for day in days {
        Day::read("days", day)?;
    }
    let time = |field, text: &Option<String>| text.as_ref().map(|text| clock::read(field, text));
    let earliest = time("earliest", &programme.earliest).transpose()?;
    match (earliest, time("latest", &programme.latest).transpose()?) {
        (Some(earliest), Some(latest)) if latest < earliest => {
            let cause = "must not be before `earliest`; a time in the night goes past 24:00";
            Err(Invalid::new("latest", cause))
        }
        _ => Ok(()),
    }
}

fn fixed_start(slot: &Slot, hours: &Range<u32>) -> Result<u32, Invalid> {
    validate_name_and_length(&slot.name, slot.minutes)?;
    let start = clock::read("start", &slot.start)?;
    if hours.start <= start && start + slot.minutes <= hours.end {
        return Ok(start);
    }
    let [open, close] = [hours.start, hours.end].map(clock::write);
    let mut cause = format!(
        "{} is outside the station's hours, {open} to {close}",
        describe(slot, start)
    );
    if hours.contains(&(start + DAY)) {
        let night = clock::write(start + DAY);
        cause += &format!("; in the night after a day, write {night} on that day");
    }
    Err(Invalid::new("start", cause))
}

fn describe(slot: &Slot, start: u32) -> String {
    let [start, end] = [start, start + slot.minutes].map(clock::write);
    format!("{:?} ({start} to {end})", slot.name)
}
