//! One row of the table: a fixed programme if it has a start, and else a movable one.

use std::collections::HashSet;
use std::ops::Range;

use packers::Invalid;
use packers::schedule::{Day, Slot};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{DAY, clock};
use crate::read::table::times::{self, Span};
use crate::read::table::weeks::Weeks;

/// The cells as the table reader gives them. Lengths are in seconds, and `earliest` and the like in minutes.
#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub(super) struct Row {
    #[serde(skip)]
    pub(super) place: String,
    /// Its start in minutes after midnight, and its minutes, once its neighbours have had their say.
    #[serde(skip)]
    pub(super) settled: (Option<u32>, Option<u32>),
    pub(super) name: Option<String>,
    #[serde(rename = "minutes")]
    pub(super) seconds: Option<u32>,
    pub(super) date: Option<Days>,
    pub(super) day: Option<Days>,
    pub(super) days: Option<Days>,
    pub(super) weeks: Option<String>,
    pub(super) first_date: Option<Days>,
    pub(super) last_date: Option<Days>,
    pub(super) start: Option<Span>,
    end: Option<Span>,
    pub(super) fixed: Option<bool>,
    pub(super) bulletin: Option<bool>,
    pub(super) resumes: Option<bool>,
    count: Option<f64>,
    earliest: Option<u32>,
    latest: Option<u32>,
    priority: Option<f64>,
    same_time: Option<bool>,
    days_apart: Option<f64>,
    after: Option<String>,
    align: Option<f64>,
    per_day: Option<f64>,
    pub(super) presenter: Option<String>,
    pub(super) presenter_days: Option<Days>,
    pub(super) presenter_from: Option<u32>,
    pub(super) presenter_until: Option<u32>,
    pub(super) daily_limit: Option<u32>,
}

#[derive(Clone, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Days {
    Daily,
    Any,
    /// Weekdays, in some weeks only.
    Ruled(Vec<String>, Weeks),
    /// As a request spells them.
    #[serde(untagged)]
    Listed(Vec<String>),
}

impl Row {
    pub(super) fn new(item: Value, place: String) -> Result<Self, Invalid> {
        let row: Self =
            serde_json::from_value(item).map_err(|why| Invalid::new(&place, why.to_string()))?;
        let mut row = Self { place, ..row };
        [row.name, row.after] = [row.name, row.after].map(|name| name.as_deref().map(tidy));
        match (&mut row.start, row.end) {
            (Some((_, end)), Some((given, _))) => *end = end.or(Some(given)),
            (None, Some(_)) => {
                return Err(row.refuse(
                    "end",
                    "needs a start; for a movable programme, use `latest`",
                ));
            }
            _ => {}
        }
        Ok(row)
    }

    pub(super) fn refuse(&self, column: &str, cause: &str) -> Invalid {
        Invalid::new(format!("{}, {column}", self.place), cause)
    }

    /// A date says more than the weekday beside it.
    pub(super) fn when(&self) -> Option<&Days> {
        (self.date.as_ref())
            .or(self.day.as_ref())
            .or(self.days.as_ref())
    }

    pub(super) fn listed_days(&self) -> &[String] {
        match self.when() {
            Some(Days::Listed(days)) => days,
            _ => &[],
        }
    }

    pub(super) fn is_dated(&self) -> bool {
        let first = self.listed_days().first();
        first.is_some_and(|day| matches!(Day::parse(day), Some(Day::Date(_))))
    }

    pub(super) fn is_fixed(&self) -> bool {
        self.start.is_some() && self.fixed != Some(false)
    }

    /// Whether it only says when a presenter works.
    pub(super) fn is_presenter_alone(&self) -> bool {
        self.presenter.is_some()
            && self.name.is_none()
            && self.seconds.is_none()
            && self.start.is_none()
    }

    pub(super) fn span(&self) -> Option<Range<u32>> {
        let (start, minutes) = self.settled.0.zip(self.settled.1)?;
        Some(start..start.saturating_add(minutes))
    }

    /// Its earliest start and latest end.
    pub(super) fn window(&self, hours: &Range<u32>) -> [Option<u32>; 2] {
        window([self.earliest, self.latest], hours)
    }

    /// What its author may not expect.
    pub(super) fn remark(&self) -> Option<String> {
        let (place, days) = (&self.place, self.listed_days().len());
        if self.name.is_none() && self.start.is_some() {
            return Some(format!("{place} has no name, and is left free"));
        }
        (self.start.is_none() && self.count.is_none() && days > 1).then_some(())?;
        Some(format!(
            "{place}: {} airs once, on one of its {days} days; for each of them, put {days} in a column `Repeats`",
            self.name.as_ref()?
        ))
    }

    /// Its slots, and if it is movable its programme. The slots then say where that is now.
    pub(super) fn entries(
        &self,
        station_days: &[String],
        hours: &Range<u32>,
    ) -> Result<(Vec<Slot>, Option<Value>), Invalid> {
        let (name, minutes) = match (&self.name, self.settled.1) {
            (Some(name), Some(minutes)) => (name, minutes),
            (None, _) if self.start.is_some() && self.fixed.is_none() => {
                return Ok((Vec::new(), None));
            }
            (None, _) => return Err(self.refuse("name", "is missing")),
            (_, None) => {
                return Err(self.refuse("minutes", "is missing; give it, or a start and an end"));
            }
        };
        let mut programme = self.programme(name, minutes, hours);
        let Some(start) = self.settled.0 else {
            match self.when() {
                _ if self.fixed.or(self.bulletin) == Some(true) => {
                    return Err(self.refuse("start", "is missing for a fixed programme"));
                }
                Some(Days::Listed(days)) => programme["days"] = json!(days),
                Some(Days::Daily) if self.count.is_none() => {
                    programme["count"] =
                        json!(station_days.len() * self.per_day.unwrap_or(1.0).min(1e3) as usize)
                }
                _ => {}
            }
            return Ok((Vec::new(), Some(programme)));
        };
        let days = match self.when() {
            Some(Days::Listed(days)) => days,
            Some(Days::Daily) => station_days,
            _ => return Err(self.refuse("day", "is needed with a start: one, several, or `daily`; --days gives them to a table that has none")),
        };
        if self.count.is_some_and(|count| count != days.len() as f64) {
            return Err(self.refuse(
                "count",
                &format!("must be its number of days, {}", days.len()),
            ));
        }
        let slot = |day: &String| Slot {
            name: name.clone(),
            day: day.clone(),
            start: clock(start),
            minutes,
        };
        let slots = days.iter().map(slot).collect();
        if self.fixed == Some(false) {
            programme["count"] = json!(days.len());
            return Ok((slots, Some(programme)));
        }
        match self.earliest.or(self.latest).is_some() || self.after.is_some() {
            true => Err(self.refuse(
                "start",
                "fixes the programme, so `earliest`, `latest` and `after` must be empty",
            )),
            false => Ok((slots, None)),
        }
    }

    fn programme(&self, name: &str, minutes: u32, hours: &Range<u32>) -> Value {
        let [earliest, latest] = self.window(hours).map(|time| time.map(clock));
        let mut programme = json!({
            "name": name, "minutes": minutes, "count": self.count, "priority": self.priority,
            "earliest": earliest, "latest": latest,
        });
        for (field, value) in [
            ("same_time", json!(self.same_time)),
            ("days_apart", json!(self.days_apart)),
            ("after", json!(self.after)),
            ("align", json!(self.align)),
            ("per_day", json!(self.per_day)),
            ("presenter", json!(self.presenter.as_deref().map(names))),
        ] {
            if !value.is_null() {
                programme[field] = value;
            }
        }
        programme
    }
}

/// A cell headed `After` holds a programme's name, or else the earliest start.
pub(super) fn read_after(rows: &mut [Row]) -> Result<(), Invalid> {
    let names: HashSet<String> = rows.iter().filter_map(|row| row.name.clone()).collect();
    for row in rows {
        let text = row.after.as_ref().filter(|text| !names.contains(*text));
        if let Some(time) = text.and_then(|text| times::time_of_day(text).ok()) {
            if row.earliest.replace(time).is_some() {
                return Err(row.refuse("after", "is a time, and so is `earliest`; leave one empty"));
            }
            row.after = None;
        }
    }
    Ok(())
}

/// Those that a cell names.
pub(super) fn names(cell: &str) -> Vec<String> {
    let cell = cell.replace(" and ", "&");
    let names = cell.split([',', ';', '&', '+', '/', '\n']).map(tidy);
    names.filter(|name| !name.is_empty()).collect()
}

/// Names that look the same must be the same, or they could share a day.
fn tidy(name: &str) -> String {
    // packd's own CSV puts an apostrophe before a name that a spreadsheet would run.
    let guarded = name
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    let words = guarded.unwrap_or(name).split_whitespace();
    words.collect::<Vec<_>>().join(" ")
}

/// A time before opening means the night after, if the station is on the air then.
pub(super) fn window([earliest, latest]: [Option<u32>; 2], hours: &Range<u32>) -> [Option<u32>; 2] {
    let in_night = |time: u32, is_night: bool| time + DAY * u32::from(is_night);
    let earliest =
        earliest.map(|time| in_night(time, time < hours.start && time + DAY <= hours.end));
    let latest = latest.map(|time| {
        let runs_on = hours.len() == DAY as usize && Some(time) < earliest;
        in_night(
            time,
            runs_on || time <= hours.start && time + DAY <= hours.end,
        )
    });
    [earliest, latest]
}
