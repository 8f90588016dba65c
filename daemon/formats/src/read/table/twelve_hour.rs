//! Times without am or pm, read by their order.

use std::ops::Range;

use super::times::{self, Form, Span, Time};

const HOUR: u32 = 3600;
pub(super) const HALF_DAY: u32 = 12 * HOUR;
const DAY: u32 = 24 * HOUR;
/// A time before this that follows a late one is in the night, or else in the afternoon.
pub(in crate::read) const MORNING: u32 = 6 * HOUR;

/// A start and maybe an end, in seconds after the day's midnight. The end is the later.
pub(in crate::read) type Settled = (u32, Option<u32>);

/// What a whole table's times say of its clock.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Clock {
    /// Some time is past 12:59 or before 1:00.
    Full,
    /// Times go back, as from 11:00 to 1:00.
    Twelve,
    /// Nothing says, and then times are as they are written.
    Unknown,
}

impl Time {
    fn is_open(self) -> bool {
        matches!(self.form, Form::Bare | Form::Padded)
    }
}

impl Clock {
    /// From each day's spans, in the table's order.
    pub(in crate::read) fn of<'a>(days: impl Iterator<Item = &'a [Span]> + Clone) -> Self {
        let spans = days.clone().flatten();
        let mut times = spans
            .clone()
            .flat_map(|&(start, end)| [Some(start), end])
            .flatten();
        let ends_early = |&(start, end): &Span| {
            start.is_open() && end.is_some_and(|end| end.is_open() && end.second < start.second)
        };
        let goes_back = |pair: &[Span]| {
            let ((before, end), (next, _)) = (pair[0], pair[1]);
            let passes_noon = before.second >= 9 * HOUR && next.second < MORNING;
            // Where rows give their own ends, they need not be in order.
            let is_chained = end.is_none_or(|end| end.second % HALF_DAY == next.second % HALF_DAY);
            next.is_open()
                && next.second < before.second
                && (passes_noon || is_chained && next.form == Form::Bare)
        };
        if times.any(|time| time.form == Form::Full) {
            Self::Full
        } else if spans.clone().any(ends_early)
            || days.flat_map(|day| day.windows(2)).any(goes_back)
        {
            Self::Twelve
        } else {
            Self::Unknown
        }
    }

    /// One day's spans, or the place of one that is in doubt and why. `hours` are the station's.
    pub(in crate::read) fn settle(
        self,
        spans: &[Span],
        hours: &Range<u32>,
    ) -> Result<Vec<Settled>, (usize, String)> {
        let spans: Vec<Span> = spans.iter().map(|&span| self.by_its_end(span)).collect();
        let starts = match spans.iter().position(|span| span.0.is_open()) {
            Some(doubtful) if self == Self::Twelve => {
                by_order(&spans, hours).map_err(|why| (doubtful, why))?
            }
            _ => spans.iter().map(|span| span.0.second).collect(),
        };
        let settle =
            |(at, (&span, start))| Ok((start, self.end(span, start).map_err(|why| (at, why))?));
        spans.iter().zip(starts).enumerate().map(settle).collect()
    }

    /// `6-9pm` starts at the last 6 before its end.
    fn by_its_end(self, (start, end): Span) -> Span {
        match end {
            Some(own)
                if own.form == Form::Marked && start.form == Form::Bare && self != Self::Full =>
            {
                let length = (own.second + DAY - start.second - 1) % HALF_DAY + 1;
                let second = (own.second + DAY - length) % DAY;
                (Time { second, ..own }, end)
            }
            _ => (start, end),
        }
    }

    fn end(self, (written, end): Span, start: u32) -> Result<Option<u32>, String> {
        let Some(end) = end else { return Ok(None) };
        let after = |period: u32| start + (end.second + 3 * DAY - start - 1) % period + 1;
        if end.second > DAY.max(start) {
            return Ok(Some(end.second));
        }
        let is_twelve = self == Self::Twelve || written.form == Form::Marked && self != Self::Full;
        if end.is_open() && is_twelve {
            return Ok(Some(after(HALF_DAY)));
        }
        if end.form == Form::Bare && written.is_open() && end.second < written.second {
            let [day, night] = [HALF_DAY, DAY].map(|period| written_as(after(period)));
            return Err(format!(
                "could end at {day} or at {night}; write one of those"
            ));
        }
        Ok(Some(after(DAY)))
    }
}

/// Each start is the first that its time can be from the one before on.
fn by_order(spans: &[Span], hours: &Range<u32>) -> Result<Vec<u32>, String> {
    let reading = |from: u32| {
        let mut last = from;
        let starts = spans.iter().map(|&(start, _)| {
            let period = if start.is_open() { HALF_DAY } else { DAY };
            last += (start.second + period - last % period) % period;
            last
        });
        Some(starts.collect::<Vec<_>>())
            .filter(|starts| starts[starts.len() - 1] <= starts[0] + DAY)
    };
    let [morning, evening] = [0, HALF_DAY].map(reading);
    let evening = evening.filter(|_| spans[0].0.is_open());
    let starts_in_hours =
        |starts: &&Vec<u32>| starts.iter().all(|&start| hours.contains(&(start / 60)));
    let ends_in_hours = |starts: &&Vec<u32>| {
        let end = |(&span, &start)| Clock::Twelve.end(span, start).ok().flatten();
        (spans.iter().zip(*starts).filter_map(end)).all(|end| end / 60 <= hours.end)
    };
    let readings = [&morning, &evening].map(|own| own.as_ref().filter(starts_in_hours));
    let whole = readings.map(|own| own.filter(ends_in_hours));
    match if whole == [None, None] {
        readings
    } else {
        whole
    } {
        [Some(early), Some(late)] if early != late => {
            let [early, late] = [early[0], late[0]].map(written_as);
            Err(format!(
                "could be {early} or {late}, since the table has twelve-hour times; add am or pm"
            ))
        }
        [Some(starts), _] | [_, Some(starts)] => Ok(starts.clone()),
        [None, None] => morning.ok_or_else(|| {
            "has no am or pm, and its day's times are not in order; add am or pm".into()
        }),
    }
}

/// Moves the times at the end of a day that are before `morning` and its first time into its night.
pub(in crate::read) fn carry_into_night(spans: &mut [Settled], morning: u32) {
    let goes_back = spans.windows(2).position(|pair| pair[1].0 < pair[0].0);
    let Some((day, night)) = goes_back.map(|at| spans.split_at_mut(at + 1)) else {
        return;
    };
    if night
        .iter()
        .all(|span| span.0 <= day[0].0 && span.0 < morning)
    {
        for (start, end) in night {
            (*start, *end) = (*start + DAY, end.map(|end| end + DAY));
        }
    }
}

fn written_as(second: u32) -> String {
    times::written(second / 60)
}
