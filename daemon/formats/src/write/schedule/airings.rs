//! A schedule's programmes at the instants that they air, as playout would have them.

use jiff::civil::Date;
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan};
use packers::Invalid;
use packers::schedule::{Day, airtime};

use super::Schedule;

const MAX_WEEKS: i64 = 53;

#[derive(Debug, Clone, clap::Args)]
pub(in crate::write) struct CalendarOptions {
    /// For ics and xmltv, the station's time zone, such as Africa/Accra [default: UTC]
    #[arg(long, value_name = "NAME", value_parser = TimeZone::get)]
    zone: Option<TimeZone>,
    /// For ics and xmltv, the first date of a schedule of weekdays [default: today]
    #[arg(long, value_name = "DATE")]
    from: Option<Date>,
    /// For ics and xmltv, how many weeks a schedule of weekdays runs
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u8).range(1..=MAX_WEEKS))]
    weeks: u8,
}

pub(super) struct Airing<'a> {
    pub(super) name: &'a str,
    /// That of its day in the schedule, even if it starts after midnight.
    pub(super) date: Date,
    pub(super) start: Timestamp,
    pub(super) end: Timestamp,
}

impl CalendarOptions {
    pub(in crate::write) fn note(&self) -> Option<&'static str> {
        self.zone
            .is_none()
            .then_some("the times are taken as UTC; --zone names the station's time zone")
    }

    pub(super) fn zone(&self) -> TimeZone {
        self.zone.clone().unwrap_or(TimeZone::UTC)
    }
}

impl Schedule {
    /// In order of time. One that lies wholly in the hour that summer time skips is left out.
    pub(super) fn airings(&self, options: &CalendarOptions) -> Result<Vec<Airing<'_>>, Invalid> {
        let zone = options.zone();
        let from = options
            .from
            .unwrap_or_else(|| Timestamp::now().to_zoned(zone.clone()).date());
        let run = from.series(1.day()).take(7 * usize::from(options.weeks));
        let mut airings = Vec::new();
        for column in &self.columns {
            let dates = match column.day {
                Day::Date(date) => vec![date],
                weekday => run
                    .clone()
                    .filter(|&date| weekday.includes(Day::Date(date)))
                    .collect(),
            };
            for date in dates {
                let beyond =
                    || Invalid::new("days", format!("{date} is past the end of the calendar"));
                for (name, time) in column.programmes() {
                    let start = airtime(date, time.start, &zone).ok_or_else(beyond)?;
                    let end = airtime(date, time.end, &zone).ok_or_else(beyond)?;
                    airings.extend((start < end).then_some(Airing {
                        name,
                        date,
                        start,
                        end,
                    }));
                }
            }
        }
        airings.sort_by_key(|airing| airing.start);
        Ok(airings)
    }
}
