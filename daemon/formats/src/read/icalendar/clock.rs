//! A calendar's times, on the station's clock.

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;
use jiff::{Span, ToSpan};

use super::lines::{Component, Property};

pub(super) struct Clock {
    /// As the flag or the file names it. None if the file has only UTC or times without a zone.
    pub(super) name: Option<String>,
    /// None if packd does not know that name.
    zone: Option<TimeZone>,
}

/// Also from a name with a path before it, such as `/mozilla.org/20050126_1/Europe/Oslo`.
fn zone_named(name: &str) -> Option<TimeZone> {
    let tails = name.match_indices('/').map(|(at, _)| &name[at + 1..]);
    [name]
        .into_iter()
        .chain(tails)
        .take(8)
        .find_map(|tail| TimeZone::get(tail).ok())
}

impl Clock {
    pub(super) fn new(given: Option<&str>, components: &[Component]) -> Self {
        let events = components.iter().filter(|own| own.kind == "VEVENT");
        let starts = events.filter_map(|own| {
            Some((
                own.get("RRULE").is_none(),
                own.get("DTSTART")?.zone.clone()?,
            ))
        });
        // What repeats can only be read in its own zone.
        let of_events = starts.min_by_key(|(is_single, _)| *is_single);
        let of_series = of_events.clone().filter(|(is_single, _)| !is_single);
        let of_calendar = components.iter().find_map(|own| own.text("X-WR-TIMEZONE"));
        let name = (given
            .map(Into::into)
            .or(of_series.map(|own| own.1))
            .or(of_calendar))
        .or(of_events.map(|own| own.1));
        let zone = name.as_deref().map_or(Some(TimeZone::UTC), zone_named);
        Self { name, zone }
    }

    /// The time as it is written, and on the station's clock. None for a whole day.
    pub(super) fn read(
        &self,
        property: &Property,
        text: &str,
    ) -> Result<Option<[DateTime; 2]>, String> {
        let text = text.trim().to_uppercase();
        if text.len() == "20270104".len() && Date::strptime("%Y%m%d", &text).is_ok() {
            return Ok(None);
        }
        let written = DateTime::strptime("%Y%m%dT%H%M%S", text.trim_end_matches('Z')).ok();
        let written = written.filter(|time| (1900..=9000).contains(&time.year()));
        let written =
            written.ok_or_else(|| format!("{} `{text:.40}` is not a time", property.name))?;
        let zone = if text.ends_with('Z') {
            Some("UTC")
        } else {
            property.zone.as_deref()
        };
        Ok(Some([written, self.local(written, zone)?]))
    }

    pub(super) fn local(&self, time: DateTime, zone: Option<&str>) -> Result<DateTime, String> {
        let Some(name) = zone.filter(|&name| Some(name) != self.name.as_deref()) else {
            return Ok(time);
        };
        let unknown = |name: &str| {
            format!("has times in several zones, and packd does not know `{name:.60}`")
        };
        let station = self
            .zone
            .as_ref()
            .ok_or_else(|| unknown(self.name.as_deref().unwrap_or_default()))?;
        let instant = zone_named(name)
            .ok_or_else(|| unknown(name))?
            .to_timestamp(time);
        Ok(station.to_datetime(instant.map_err(|why| why.to_string())?))
    }

    /// The last date on which a series that starts at this time of day is within its UNTIL.
    pub(super) fn last_date(&self, until: &str, start: Time) -> Option<Date> {
        let Ok(mut limit) = DateTime::strptime("%Y%m%dT%H%M%S", until.trim_end_matches('Z')) else {
            return Date::strptime("%Y%m%d", until).ok();
        };
        if until.ends_with('Z') {
            // In a zone that packd does not know, it is the last start, give or take the offset.
            limit = self
                .local(limit, Some("UTC"))
                .unwrap_or(limit.saturating_add(13.hours()));
        }
        Some(
            limit
                .date()
                .saturating_sub(i64::from(limit.time() < start).days()),
        )
    }
}

/// The end of what begins at `start` and lasts for a DURATION such as `PT1H30M`.
pub(super) fn after(start: DateTime, duration: &str) -> Option<DateTime> {
    start
        .checked_add(duration.trim().parse::<Span>().ok()?)
        .ok()
}
