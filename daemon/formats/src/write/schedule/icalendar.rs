//! The schedule as iCalendar (RFC 5545). What repeats is one event with a rule, on the station's
//! clock. The rest is in UTC.

use std::collections::HashMap;

use jiff::civil::Date;
use jiff::tz::{Offset, TimeZone};
use jiff::{Timestamp, ToSpan};
use packers::Invalid;
use packers::schedule::{Recurrence, airtime};

use super::airings::{Airing, wall_time};
use super::repeats::{self, Repeat};
use super::{CalendarOptions, Schedule, plain};

const MAX_LINE_BYTES: usize = 75;
/// For how long the zone's changes are given. Most readers know the zone by its name.
const ZONE_YEARS: i64 = 20;
const LOCAL: &str = "%Y%m%dT%H%M%S";

impl Schedule {
    pub(in crate::write) fn icalendar(&self, options: &CalendarOptions) -> Result<String, Invalid> {
        let (zone, series) = (options.zone(), self.calendar.series());
        let (from, mut last) = options.period().into_inner();
        if options.weeks.is_none() {
            last = repeats::horizon(series, from);
        }
        let airings = self.airings(from..=last, &zone)?;
        let mut by_series = vec![Vec::new(); series.len()];
        airings
            .iter()
            .for_each(|own| by_series[own.series].push(own));
        let mut events = Vec::new();
        for (own, airings) in series.iter().zip(by_series) {
            let (repeats, others) = match self.calendar.period() {
                Some(_) => (Vec::new(), airings),
                None => repeats::group(own, &airings, (last, options.weeks.is_none()), &zone),
            };
            for repeat in repeats {
                let day = repeat.first.date.strftime("%a").to_string();
                events.push((
                    repeat.first,
                    day,
                    repeating(&repeat, &own.recurrence, &zone),
                ));
            }
            for airing in others {
                let times = [("START", airing.start), ("END", airing.end)];
                let times = times.map(|(edge, instant)| format!("DT{edge}:{}", utc(instant)));
                events.push((airing, airing.date.to_string(), times.into()));
            }
        }
        events.sort_by_key(|(airing, ..)| airing.start);
        let mut lines = vec![
            "BEGIN:VCALENDAR".into(),
            "VERSION:2.0".into(),
            "PRODID:-//packd//schedule//EN".into(),
            format!("X-WR-CALNAME:{}", escape(&self.title)),
        ];
        lines.extend(name_of(&zone).map(|name| format!("X-WR-TIMEZONE:{name}")));
        if self.calendar.period().is_none() {
            lines.extend(zone_rules(&zone, from).into_iter().flatten());
        }
        lines.extend(self.events(events));
        lines.push("END:VCALENDAR".into());
        Ok(lines.iter().map(|line| fold(line)).collect())
    }

    /// Each event is its first airing, the day that its UID has, and the lines that give its times.
    fn events(&self, events: Vec<(&Airing, String, Vec<String>)>) -> Vec<String> {
        let (mut lines, mut seen, now) = (Vec::new(), HashMap::new(), utc(Timestamp::now()));
        for (airing, day, times) in events {
            // Without the time in it, so that a programme moved within its day stays the same event.
            let repeat = seen.entry((airing.name, day.clone())).or_insert(0);
            *repeat += 1;
            let name = digest(&format!("{}\n{}", self.title, airing.name));
            lines.extend([
                "BEGIN:VEVENT".into(),
                format!("UID:{day}-{name:016x}-{repeat}@packd"),
                format!("DTSTAMP:{now}"),
            ]);
            lines.extend(times);
            lines.extend([
                format!("SUMMARY:{}", escape(airing.name)),
                "END:VEVENT".into(),
            ]);
        }
        lines
    }
}

fn utc(instant: Timestamp) -> String {
    instant.strftime("%Y%m%dT%H%M%SZ").to_string()
}

fn name_of(zone: &TimeZone) -> Option<&str> {
    zone.iana_name().filter(|&name| name != "UTC")
}

fn repeating(repeat: &Repeat, rule: &Recurrence, zone: &TimeZone) -> Vec<String> {
    let Airing { date, ref time, .. } = *repeat.first;
    let at = |date, minute| {
        let wall = wall_time(date, minute).strftime(LOCAL);
        name_of(zone).map_or(format!(":{wall}Z"), |name| format!(";TZID={name}:{wall}"))
    };
    let weekday = format!(
        "{:.2}",
        wall_time(date, time.start).strftime("%a").to_string()
    )
    .to_uppercase();
    let weeks: Vec<_> = rule
        .weeks
        .iter()
        .map(|week| format!("{week}{weekday}"))
        .collect();
    let mut line = match (weeks.is_empty(), rule.every) {
        (false, _) => format!("RRULE:FREQ=MONTHLY;BYDAY={}", weeks.join(",")),
        (true, 1) => format!("RRULE:FREQ=WEEKLY;BYDAY={weekday}"),
        (true, every) => format!("RRULE:FREQ=WEEKLY;INTERVAL={every};BYDAY={weekday}"),
    };
    if let Some(until) = repeat.last.and_then(|last| airtime(last, time.start, zone)) {
        line += &format!(";UNTIL={}", utc(until));
    }
    let mut lines = vec![
        format!("DTSTART{}", at(date, time.start)),
        format!("DTEND{}", at(date, time.end)),
        line,
    ];
    let missing = repeat.missing.iter();
    lines.extend(missing.map(|&date| format!("EXDATE{}", at(date, time.start))));
    lines
}

/// A VTIMEZONE with the offset at `from`, and each change after it.
fn zone_rules(zone: &TimeZone, from: Date) -> Option<Vec<String>> {
    let mut lines = vec!["BEGIN:VTIMEZONE".into(), format!("TZID:{}", name_of(zone)?)];
    let start = airtime(from.saturating_sub(1.day()), 0, zone)?;
    let last = from.saturating_add(ZONE_YEARS.years());
    let changes = zone.following(start).map(|change| change.timestamp());
    let mut before = zone.to_offset(start);
    for instant in [start].into_iter().chain(changes) {
        let (info, wall) = (zone.to_offset_info(instant), before.to_datetime(instant));
        if wall.date() > last {
            break;
        }
        let kind = if info.dst().is_dst() {
            "DAYLIGHT"
        } else {
            "STANDARD"
        };
        lines.extend([
            format!("BEGIN:{kind}"),
            format!("DTSTART:{}", wall.strftime(LOCAL)),
            format!("TZOFFSETFROM:{}", offset(before)),
            format!("TZOFFSETTO:{}", offset(info.offset())),
            format!("END:{kind}"),
        ]);
        before = info.offset();
    }
    lines.push("END:VTIMEZONE".into());
    Some(lines)
}

fn offset(offset: Offset) -> String {
    let (sign, minutes) = (
        if offset.is_negative() { '-' } else { '+' },
        offset.seconds().abs() / 60,
    );
    format!("{sign}{:02}{:02}", minutes / 60, minutes % 60)
}

/// FNV-1a, which unlike the standard library's hash is the same in every release.
fn digest(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

fn escape(text: &str) -> String {
    plain(text)
        .replace('\\', "\\\\")
        .replace(';', "\\;")
        .replace(',', "\\,")
}

fn fold(line: &str) -> String {
    let (mut folded, mut length) = (String::new(), 0);
    for c in line.chars() {
        if length + c.len_utf8() > MAX_LINE_BYTES {
            folded += "\r\n ";
            length = 1;
        }
        folded.push(c);
        length += c.len_utf8();
    }
    folded + "\r\n"
}
