//! Finds two fixed programmes that overlap with neither having the right of way.

use common::request::{Invalid, require};

use super::calendar::Series;
use super::clock::{self, DAY};
use super::recurrence::day_number;
use super::{Day, Slot};

/// Of programmes that share a time of the week, and so must be compared date by date.
const MAX_PAIRS: usize = 5_000;

/// `series` has one entry for each of `slots`, which the request lists in `field`.
pub(super) fn refuse(field: &str, slots: &[Slot], series: &[Series]) -> Result<(), Invalid> {
    let mut spans = Vec::new();
    for (index, own) in series.iter().enumerate() {
        let (day, days_before) = match own.recurrence.day {
            Day::Date(date) => (day_number(date), &[0][..]),
            // Sunday's night runs into Monday.
            Day::Weekday(weekday) => (weekday.to_monday_zero_offset().into(), &[0, 7][..]),
        };
        for day in days_before.iter().map(|before| day - before) {
            let start = day * i64::from(DAY) + i64::from(own.time.start);
            spans.push((own.layer, start, index, day));
        }
    }
    spans.sort_unstable();
    let mut pairs = 0;
    for (at, &(layer, start, first, day)) in spans.iter().enumerate() {
        let earlier = &series[first];
        let end = (layer, start + earlier.time.len() as i64);
        let overlapping = spans[at + 1..].iter();
        for &(.., second, other_day) in overlapping.take_while(|span| (span.0, span.1) < end) {
            let later = &series[second];
            let is_dated = earlier.recurrence.day.date().is_some();
            if is_dated || earlier.recurrence.meets(&later.recurrence, other_day - day) {
                let is_inside = field == "fixed" && later.time.end < earlier.time.end;
                let advice = match is_inside && day == other_day {
                    true => "; one that interrupts another is a bulletin",
                    false => "",
                };
                let (later, earlier, day) = (describe(later), describe(earlier), &slots[first].day);
                let cause = format!("{later} clashes with {earlier} on {day:.60}{advice}");
                return Err(Invalid::new(format!("{field}[{second}]"), cause));
            }
            pairs += 1;
            require(pairs <= 2 * MAX_PAIRS, field, || {
                format!("has more than the limit of {MAX_PAIRS} pairs that take turns at one time")
            })?;
        }
    }
    Ok(())
}

pub(super) fn describe(series: &Series) -> String {
    let [start, end] = [series.time.start, series.time.end].map(clock::write);
    format!("{:?} ({start} to {end})", series.name)
}
