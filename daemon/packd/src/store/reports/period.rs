//! The time that a report covers, as people give it: on the clock of their own zone.

use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use jiff::{Timestamp, ToSpan, Zoned};
use packers::Invalid;

use super::HOUR;

/// A longer period is parted into days, and not hours.
const MAX_HOURS: i64 = 73;
const MAX_DAYS: i64 = 800;

#[derive(clap::Args)]
pub(crate) struct Zone {
    /// The time zone of all times, such as Europe/Oslo [default: this machine's]
    #[arg(long, value_name = "NAME")]
    zone: Option<String>,
}

#[derive(clap::Args)]
pub(crate) struct Period {
    /// The start, as 2026-12-20 or '2026-12-20 06:00' [default: the start of today]
    #[arg(long, value_name = "TIME")]
    from: Option<String>,
    /// The end; a date means the end of that day [default: one day after the start]
    #[arg(long, value_name = "TIME")]
    to: Option<String>,
    #[command(flatten)]
    pub(super) zone: Zone,
}

impl Zone {
    pub(super) fn get(&self) -> Result<TimeZone, Invalid> {
        let Some(name) = self.zone.clone().or_else(machine_zone) else {
            return Ok(TimeZone::UTC);
        };
        (TimeZone::get(&name).or_else(|_| TimeZone::posix(&name))).map_err(|_| {
            Invalid::new(
                "--zone",
                format!("`{name}` is no time zone; give one such as Europe/Oslo"),
            )
        })
    }
}

fn machine_zone() -> Option<String> {
    let linked = || {
        Some(
            std::fs::read_link("/etc/localtime")
                .ok()?
                .to_str()?
                .to_owned(),
        )
    };
    let name = std::env::var("TZ")
        .ok()
        .filter(|name| !name.is_empty())
        .or_else(linked)?;
    let name = name.rsplit("zoneinfo/").next()?;
    Some(name.trim_start_matches(':').to_owned()).filter(|name| !name.starts_with('/'))
}

/// A date alone is moved on by `days`.
fn read(flag: &str, text: &str, days: i32, zone: &TimeZone) -> Result<Zoned, Invalid> {
    let text = text.trim();
    let local = match text.contains([' ', 'T']) {
        true => text.parse::<DateTime>(),
        false => text
            .parse::<Date>()
            .and_then(|date| date.checked_add(days.days()))
            .map(Into::into),
    };
    let instant = text
        .parse::<Timestamp>()
        .map(|time| time.to_zoned(zone.clone()));
    instant
        .or_else(|_| local?.to_zoned(zone.clone()))
        .map_err(|_| {
            Invalid::new(
                flag,
                format!("must be like 2026-12-20 or 2026-12-20 06:00, not `{text}`"),
            )
        })
}

impl Period {
    fn ends(&self, zone: &TimeZone) -> Result<[Zoned; 2], Invalid> {
        let today = Timestamp::now().to_zoned(zone.clone()).date().to_string();
        let from = read("--from", self.from.as_ref().unwrap_or(&today), 0, zone)?;
        let to = match &self.to {
            Some(to) => read("--to", to, 1, zone)?,
            None => from.saturating_add(1.day()),
        };
        match millisecond(&to) - millisecond(&from) {
            ..=0 => Err(Invalid::new("--to", "must be after --from")),
            length if length > MAX_DAYS * 24 * HOUR => Err(Invalid::new(
                "--to",
                format!("must be within {MAX_DAYS} days of --from"),
            )),
            _ => Ok([from, to]),
        }
    }

    /// In milliseconds since 1970.
    pub(super) fn bounds(&self, zone: &TimeZone) -> Result<[i64; 2], Invalid> {
        Ok(self.ends(zone)?.each_ref().map(millisecond))
    }

    /// The bounds of each of its hours or days.
    pub(super) fn parts(&self, zone: &TimeZone) -> Result<Vec<[i64; 2]>, Invalid> {
        let [mut start, end] = self.ends(zone)?;
        let is_short = millisecond(&end) - millisecond(&start) <= MAX_HOURS * HOUR;
        let (step, mut parts) = (if is_short { 1.hour() } else { 1.day() }, Vec::new());
        while start < end {
            let next = start.saturating_add(step).min(end.clone());
            parts.push([&start, &next].map(millisecond));
            start = next;
        }
        Ok(parts)
    }
}

fn millisecond(time: &Zoned) -> i64 {
    time.timestamp().as_millisecond()
}
