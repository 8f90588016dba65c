//! A station's calendar (RFC 5545), as the rows of a table of fixed programmes.

mod clock;
mod event;
mod lines;
mod rule;

use std::collections::HashMap;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::TimeZone;
use packers::Invalid;
use packers::schedule::{Day, Recurrence};
use serde_json::json;

use super::programmes::note_some;
use super::table::times::{Form, Time};
use super::table::{Table, TableOptions, units::Units};
use crate::text::decode;
use clock::Clock;
use event::{Event, UNFOLDED_DAYS};
use lines::Component;

const MAX_AIRINGS: usize = 200_000;
/// Of the days that all rules together are tried on.
const MAX_WORK: usize = 20_000_000;

struct Airing {
    place: String,
    name: String,
    rule: Recurrence,
    start: DateTime,
    seconds: i64,
}

pub(super) fn is_calendar(bytes: &[u8]) -> bool {
    // Past white space, a byte-order mark and the zero bytes of UTF-16.
    let letters = bytes
        .iter()
        .take(200)
        .filter(|byte| byte.is_ascii_graphic());
    letters
        .map(u8::to_ascii_uppercase)
        .take(15)
        .eq(*b"BEGIN:VCALENDAR")
}

/// `first` is the first date to plan, if dates are asked for. Else what is over is left out.
pub(super) fn read(
    bytes: &[u8],
    options: &TableOptions,
    zone: Option<&str>,
    first: Option<Date>,
) -> Result<Table, Invalid> {
    let mut notes = Vec::new();
    let text = match decode::utf16(bytes) {
        Some(_) => String::from_utf8_lossy(&lines::unfold(
            options.decode(bytes, &mut notes)?.as_bytes(),
        ))
        .into(),
        None => options.decode(&lines::unfold(bytes), &mut notes)?,
    };
    let components = lines::components(&text)?;
    let clock = Clock::new(zone, &components);
    notes.push(match &clock.name {
        Some(name) => format!("the calendar's times are read on the clock of {name:.60}"),
        None => "the calendar names no zone, so its times are as written; --zone turns UTC into the station's time".into(),
    });
    let today = Timestamp::now().to_zoned(TimeZone::UTC).date();
    let mut airings = airings(&components, &clock, first.unwrap_or(today), &mut notes)?;
    if first.is_none() {
        keep_current(&mut airings, today, &mut notes);
    }
    if airings.is_empty() {
        return Err(Invalid::new(
            "calendar",
            "has no event with a name, a start and an end",
        ));
    }
    let row = |own: Airing| {
        let second = own.start.duration_since(own.start.start_of_day()).as_secs() as u32;
        let (start, seconds) = (
            Time {
                second,
                form: Form::Full,
            },
            own.seconds.min(u32::MAX.into()),
        );
        let weeks = own.rule.day.date().is_none().then_some("weekly");
        let item = json!({ "name": own.name, "weeks": weeks, "day": [own.rule.to_string()], "start": [start, null], "minutes": seconds });
        (item, own.place)
    };
    let (items, places) = airings.into_iter().map(row).unzip();
    Ok(Table {
        items,
        places,
        notes,
        units: Units::default(),
        columns: Vec::new(),
    })
}

fn airings(
    components: &[Component],
    clock: &Clock,
    from: Date,
    notes: &mut Vec<String>,
) -> Result<Vec<Airing>, Invalid> {
    let events = components.iter().filter(|own| own.kind == "VEVENT");
    let mut replaced: HashMap<_, Vec<_>> = HashMap::new();
    for (uid, id) in events
        .clone()
        .filter_map(|own| own.text("UID").zip(own.get("RECURRENCE-ID")))
    {
        replaced.entry(uid).or_default().push(id);
    }
    let (mut airings, mut remarks, mut work) = (Vec::new(), Vec::new(), 0);
    let is_cancelled = |own: &Component| {
        own.text("STATUS")
            .is_some_and(|status| status.eq_ignore_ascii_case("cancelled"))
    };
    for source in events.filter(|own| !is_cancelled(own)) {
        let name = source.text("SUMMARY");
        let place = format!(
            "line {} ({:.40})",
            source.line,
            name.as_deref().unwrap_or("no name")
        );
        let refuse = |why| Invalid::new(&place, why);
        let Some((event, name)) = Event::read(source, clock).map_err(refuse)?.zip(name) else {
            remarks.push(format!(
                "{place} has no name or no time of day, and is skipped"
            ));
            continue;
        };
        let uid = source
            .text("UID")
            .filter(|_| source.get("RECURRENCE-ID").is_none());
        let replaced = uid
            .and_then(|uid| replaced.remove(&uid))
            .unwrap_or_default();
        let dates = event.dates(&replaced, from).map_err(refuse)?;
        if dates.is_cut_short {
            remarks.push(format!(
                "{place} does not repeat by the week, and is listed for {UNFOLDED_DAYS} days"
            ));
        }
        let singles = dates
            .singles
            .iter()
            .map(|&start| (Day::Date(start.date()).into(), start));
        for (rule, start) in
            (dates.rules.into_iter().map(|rule| (rule, event.start))).chain(singles)
        {
            let (place, name) = (place.clone(), name.chars().take(1000).collect());
            airings.push(Airing {
                place,
                name,
                rule,
                start,
                seconds: event.seconds,
            });
        }
        work += dates.work;
        if airings.len() > MAX_AIRINGS || work > MAX_WORK {
            return Err(refuse(
                "is past the limit of a calendar's events and repeats".into(),
            ));
        }
    }
    note_some(notes, remarks);
    Ok(airings)
}

/// Drops the past of a calendar whose series still run, so that a weekly show is just that.
fn keep_current(airings: &mut Vec<Airing>, today: Date, notes: &mut Vec<String>) {
    let is_to_come = |own: &Airing| own.rule.dates(today).next().is_some();
    let running = airings
        .iter()
        .filter(|own| own.rule.day.date().is_none() && is_to_come(own));
    let Some(begun) = running.filter_map(|own| own.rule.from).min() else {
        return;
    };
    let count = airings.len();
    airings.retain(is_to_come);
    let over = count - airings.len();
    notes.extend((over > 0).then(|| {
        format!("{over} events or series are over, and are left out; --days plans any dates")
    }));
    for rule in airings.iter_mut().map(|own| &mut own.rule) {
        rule.except.retain(|&date| date >= today);
        let mut always = rule.clone();
        always.from = None;
        if rule.every == 1 && always.dates(today.max(begun)).next() >= rule.from {
            *rule = always;
        }
    }
    notes.extend(
        (begun > today).then(|| {
            format!("the calendar begins on {begun}, but its week may air before that too")
        }),
    );
}
