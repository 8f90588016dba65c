//! A schedule's programmes at the instants that they air, as playout would have them.

use std::ops::{Range, RangeInclusive};

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use packers::Invalid;
use packers::schedule::airtime;

use super::Schedule;

const MAX_WEEKS: i64 = 53;

#[derive(Debug, Clone, clap::Args)]
pub(in crate::write) struct CalendarOptions {
    /// For calendars, guides and scripts, the station's time zone, such as Africa/Accra [default: UTC]
    #[arg(long, value_name = "NAME", value_parser = TimeZone::get)]
    zone: Option<TimeZone>,
    /// For ics and xmltv, the first date of a schedule of weekdays [default: today]
    #[arg(long, value_name = "DATE")]
    from: Option<Date>,
    /// For ics and xmltv, how many weeks a schedule of weekdays runs [default: ics has no end, xmltv 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=MAX_WEEKS))]
    pub(super) weeks: Option<u8>,
}

pub(super) struct Airing<'a> {
    pub(super) name: &'a str,
    /// Its place among the calendar's series.
    pub(super) series: usize,
    /// That of its day in the schedule, even if it starts after midnight.
    pub(super) date: Date,
    /// In minutes after that date's midnight.
    pub(super) time: Range<u32>,
    pub(super) start: Timestamp,
    pub(super) end: Timestamp,
}

/// What the station's clock shows so many minutes after a midnight, if summer time does not skip it.
pub(super) fn wall_time(date: Date, minute: u32) -> DateTime {
    let midnight = date.to_datetime(Time::midnight());
    midnight.saturating_add(i64::from(minute).minutes())
}

impl Airing<'_> {
    /// Whether no change of summer time moves it, or makes it longer or shorter.
    pub(super) fn keeps_the_clock(&self, zone: &TimeZone) -> bool {
        zone.to_datetime(self.start) == wall_time(self.date, self.time.start)
            && self.end.duration_since(self.start).as_mins() == self.time.len() as i64
    }
}

impl CalendarOptions {
    /// Refuses a flag that would do nothing.
    pub(in crate::write) fn check(
        &self,
        is_schedule: bool,
        has_dates: bool,
    ) -> Result<(), Invalid> {
        let (flag, goes_with) = match (self.zone.is_some(), self.from, self.weeks) {
            (true, ..) if !is_schedule => ("--zone", "schedule"),
            (_, Some(_), _) if !has_dates => ("--from", "--format ics or xmltv"),
            (.., Some(_)) if !has_dates => ("--weeks", "--format ics or xmltv"),
            _ => return Ok(()),
        };
        Err(Invalid::new(flag, format!("goes only with {goes_with}")))
    }

    pub(in crate::write) fn note(&self) -> Option<&'static str> {
        self.zone
            .is_none()
            .then_some("the times are taken as UTC; --zone names the station's time zone")
    }

    pub(in crate::write) fn zone_name(&self) -> Option<&str> {
        self.zone.as_ref()?.iana_name()
    }

    pub(super) fn zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or(TimeZone::UTC)
    }

    /// The dates of a schedule of weekdays.
    pub(super) fn period(&self) -> RangeInclusive<Date> {
        let today = || Timestamp::now().to_zoned(self.zone()).date();
        let (from, weeks) = (self.from.unwrap_or_else(today), self.weeks.unwrap_or(1));
        from..=from.saturating_add((7 * i64::from(weeks) - 1).days())
    }
}

impl Schedule {
    /// In order of time. One that lies wholly in the hour that summer time skips is left out.
    pub(super) fn airings(
        &self,
        period: RangeInclusive<Date>,
        zone: &TimeZone,
    ) -> Result<Vec<Airing<'_>>, Invalid> {
        let mut airings = Vec::new();
        for part in self
            .calendar
            .parts(self.calendar.period().unwrap_or(period))
        {
            let (date, time) = (part.date, part.time);
            let beyond = || Invalid::new("days", format!("{date} is past the end of the calendar"));
            let start = airtime(date, time.start, zone).ok_or_else(beyond)?;
            let end = airtime(date, time.end, zone).ok_or_else(beyond)?;
            airings.extend((start < end).then_some(Airing {
                name: &self.calendar.series()[part.series].name,
                series: part.series,
                date,
                time,
                start,
                end,
            }));
        }
        Ok(airings)
    }
}
