//! One row of the table: a fixed programme if it has a start, and else a movable one.

use std::ops::Range;

use packers::Invalid;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{DAY, clock};

/// The cells as the table reader gives them. Times are minutes after midnight.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Row {
    #[serde(skip)]
    pub(super) place: String,
    name: Option<String>,
    minutes: Option<u32>,
    date: Option<Days>,
    day: Option<Days>,
    days: Option<Days>,
    /// With the end, if the cell gives both.
    start: Option<(u32, Option<u32>)>,
    end: Option<u32>,
    fixed: Option<bool>,
    count: Option<f64>,
    earliest: Option<u32>,
    latest: Option<u32>,
    priority: Option<f64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Days {
    Daily,
    Any,
    #[serde(untagged)]
    Listed(Vec<String>),
}

pub(super) enum Entry {
    Fixed(Value),
    Movable(Value),
    /// Where a movable programme is now.
    Previous(Value),
    Free,
}

impl Row {
    pub(super) fn new(item: Value, place: String) -> Result<Self, Invalid> {
        let row: Self =
            serde_json::from_value(item).map_err(|why| Invalid::new(&place, why.to_string()))?;
        let mut row = Self { place, ..row };
        row.name = row.name.as_deref().map(tidy);
        if let Some((start, end)) = row.start
            && let Some(end) = end.or(row.end)
        {
            let until_end = (end + 2 * DAY - start + DAY - 1) % DAY + 1;
            if let Some(minutes) = row
                .minutes
                .replace(until_end)
                .filter(|&given| given != until_end)
            {
                return Err(row.refuse(
                    "minutes",
                    &format!("is {minutes}, but start to end is {until_end}"),
                ));
            }
        } else if row.end.is_some() {
            return Err(row.refuse(
                "end",
                "needs a start; for a movable programme, use `latest`",
            ));
        }
        Ok(row)
    }

    fn refuse(&self, column: &str, cause: &str) -> Invalid {
        Invalid::new(format!("{}, {column}", self.place), cause)
    }

    /// A date says more than the weekday beside it.
    fn when(&self) -> Option<&Days> {
        self.date
            .as_ref()
            .or(self.day.as_ref())
            .or(self.days.as_ref())
    }

    pub(super) fn listed_days(&self) -> &[String] {
        match self.when() {
            Some(Days::Listed(days)) => days,
            _ => &[],
        }
    }

    pub(super) fn span(&self) -> Option<Range<u32>> {
        let (start, _) = self.start?;
        Some(start..start.saturating_add(self.minutes?))
    }

    pub(super) fn entries(
        &self,
        station_days: &[Value],
        hours: &Range<u32>,
    ) -> Result<Vec<Entry>, Invalid> {
        let (name, minutes) = match (&self.name, self.minutes) {
            (Some(name), Some(minutes)) => (name, minutes),
            (None, _) if self.start.is_some() && self.fixed.is_none() => {
                return Ok(vec![Entry::Free]);
            }
            (None, _) => return Err(self.refuse("name", "is missing")),
            (_, None) => {
                return Err(self.refuse("minutes", "is missing; give it, or a start and an end"));
            }
        };
        let mut programme = json!({
            "name": name, "minutes": minutes, "count": self.count, "priority": self.priority,
            "earliest": self.earliest.map(|time| clock(in_night(time, hours, time < hours.start))),
            "latest": self.latest.map(|time| clock(in_night(time, hours, time <= hours.start))),
        });
        let Some((start, _)) = self.start else {
            match self.when() {
                _ if self.fixed == Some(true) => {
                    return Err(self.refuse("start", "is missing for a fixed programme"));
                }
                Some(Days::Listed(days)) => programme["days"] = json!(days),
                Some(Days::Daily) if self.count.is_none() => {
                    programme["count"] = json!(station_days.len())
                }
                _ => {}
            }
            return Ok(vec![Entry::Movable(programme)]);
        };
        let days = match self.when() {
            Some(Days::Listed(days)) => days.iter().map(|day| json!(day)).collect(),
            Some(Days::Daily) => station_days.to_vec(),
            _ => return Err(self.refuse("day", "is needed with a start: one, several, or `daily`")),
        };
        if self.count.is_some_and(|count| count != days.len() as f64) {
            return Err(self.refuse(
                "count",
                &format!("must be its number of days, {}", days.len()),
            ));
        }
        let slot =
            |day| json!({ "name": name, "day": day, "start": clock(start), "minutes": minutes });
        if self.fixed == Some(false) {
            programme["count"] = json!(days.len());
            let previous = days.iter().map(slot).map(Entry::Previous);
            return Ok(previous.chain([Entry::Movable(programme)]).collect());
        }
        match self.earliest.or(self.latest) {
            Some(_) => Err(self.refuse(
                "start",
                "fixes the programme, so `earliest` and `latest` must be empty",
            )),
            None => Ok(days.iter().map(slot).map(Entry::Fixed).collect()),
        }
    }
}

/// Names that look the same must be the same, or they could share a day.
fn tidy(name: &str) -> String {
    // packd's own CSV puts an apostrophe before a name that a spreadsheet would run.
    let guarded = name
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(['=', '+', '-', '@']));
    guarded
        .unwrap_or(name)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
}

/// A time before opening means the night after, if the station is on the air then.
fn in_night(time: u32, hours: &Range<u32>, before_opening: bool) -> u32 {
    match before_opening && time + DAY <= hours.end {
        true => time + DAY,
        false => time,
    }
}
