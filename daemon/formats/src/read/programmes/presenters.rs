//! The presenters' days, hours and daily limits, which any of their rows may give.

use std::collections::BTreeMap;
use std::ops::Range;

use packers::Invalid;
use packers::schedule::{Day, Recurrence};
use serde_json::{Map, Value, json};

use super::row::{Days, Row, names, window};
use super::{Fixed, clock};
use crate::read::request_file::RequestFile;

/// A limit of at most this many minutes was likely meant in hours.
const SHORTEST_LIMIT: u32 = 24;

/// `limit` is the daily one of those who have none, in seconds.
pub(super) fn add(
    rows: &[Row],
    fixed: &[Fixed],
    (limit, hours): (Option<u32>, &Range<u32>),
    file: &mut RequestFile,
) -> Result<(), Invalid> {
    let of_row = |row: &Row| row.presenter.as_deref().map(names).unwrap_or_default();
    // Only a movable programme has to heed its presenter.
    let movable = rows.iter().filter(|row| !row.is_fixed());
    let mut all: BTreeMap<String, Map<String, Value>> = movable
        .flat_map(of_row)
        .map(|name| (name, Map::new()))
        .collect();
    for row in rows {
        for (column, field, value) in rules(row, hours)? {
            if row.presenter.is_none() {
                return Err(row.refuse(column, "needs a presenter on its row"));
            }
            for name in of_row(row) {
                let known = all
                    .get_mut(&name)
                    .map(|own| own.entry(field).or_insert(value.clone()));
                if known.is_some_and(|known| *known != value) {
                    return Err(row.refuse(
                        column,
                        &format!("differs from an earlier row of {name:.40}"),
                    ));
                }
            }
        }
    }
    if let Some(seconds) = limit {
        let minutes = minutes(seconds).map_err(|why| Invalid::new("--daily-limit", why))?;
        if rows.iter().all(|row| row.presenter.is_none()) {
            return Err(Invalid::new("--daily-limit", "needs a column `Presenter`"));
        }
        for own in all.values_mut() {
            own.entry("max_minutes").or_insert(minutes.into());
        }
    }
    if all.values().all(Map::is_empty) {
        let note = "no presenter has a limit; the columns `Presenter days`, `Presenter from`, \
                    `Presenter until` and `Daily limit`, or --daily-limit, give them";
        file.notes
            .extend((!all.is_empty() && file.fields["presenters"].is_null()).then(|| note.into()));
        return Ok(());
    }
    for own in fixed.iter().filter(|own| !own.is_bulletin) {
        let day = Recurrence::parse(&own.slot.day).map(|rule| match rule.day {
            Day::Date(date) => date.to_string(),
            Day::Weekday(weekday) => format!("{weekday:?}"),
        });
        for name in of_row(own.row) {
            let list = all
                .get_mut(&name)
                .map(|own| own.entry("fixed").or_insert(json!([])));
            if let Some(Value::Array(list)) = list {
                list.push(json!({ "name": own.slot.name, "day": day }));
            }
        }
    }
    let places = all
        .keys()
        .map(|name| format!("the presenter {name:.40}"))
        .collect();
    let presenters = all.into_iter().map(|(name, mut own)| {
        own.insert("name".into(), name.into());
        own.into()
    });
    file.add_rows("presenters", presenters.collect(), places);
    Ok(())
}

fn minutes(seconds: u32) -> Result<u32, String> {
    match seconds / 60 {
        short @ 1..=SHORTEST_LIMIT => Err(format!(
            "is only {short} minutes; for hours, write {short}h"
        )),
        minutes => Ok(minutes),
    }
}

/// What a row says of its presenters: the column, the request's field, and the value.
fn rules(
    row: &Row,
    hours: &Range<u32>,
) -> Result<Vec<(&'static str, &'static str, Value)>, Invalid> {
    let days = match &row.presenter_days {
        Some(Days::Listed(days)) => Some(days),
        Some(Days::Ruled(..)) => {
            return Err(row.refuse("presenter_days", "must be weekdays or dates"));
        }
        _ => None,
    };
    let [from, until] =
        window([row.presenter_from, row.presenter_until], hours).map(|time| time.map(clock));
    let limit = row.daily_limit.map(minutes).transpose();
    let all = [
        ("presenter_days", "days", json!(days)),
        ("presenter_from", "earliest", json!(from)),
        ("presenter_until", "latest", json!(until)),
        (
            "daily_limit",
            "max_minutes",
            json!(limit.map_err(|why| row.refuse("daily_limit", &why))?),
        ),
    ];
    Ok(all
        .into_iter()
        .filter(|(.., value)| !value.is_null())
        .collect())
}
