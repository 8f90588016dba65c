//! A programme manager's table, as a schedule's request.

mod bulletins;
mod dates;
mod presenters;
mod row;
mod station;
mod timing;

use std::collections::HashSet;

use packers::Invalid;
use packers::schedule::{Day, Recurrence, Slot};
use serde_json::{Value, json};

use super::request_file::RequestFile;
use super::table::{Table, times};
use row::{Days, Row};
pub(super) use station::StationOptions;
pub(crate) use times::{DAY, written as clock};

/// More than a request may have. Rows with many days would else unfold without bound.
const MAX_ENTRIES: usize = 25_000;
/// Of notes that each name a row.
const MAX_NOTES: usize = 10;

/// Adds a note for each of the first few of `notes`, and one for the rest.
pub(super) fn note_some(all: &mut Vec<String>, notes: impl IntoIterator<Item = String>) {
    let mut notes = notes.into_iter();
    all.extend(notes.by_ref().take(MAX_NOTES));
    let more = notes.count();
    all.extend((more > 0).then(|| format!("the same goes for {more} more")));
}

/// A fixed airing, with the row that it came from.
struct Fixed<'a> {
    slot: Slot,
    row: &'a Row,
    is_bulletin: bool,
}

/// Adds the table's rows to a request that has had its flags, since those say what the night is.
pub(super) fn add(
    table: Table,
    options: &StationOptions,
    file: &mut RequestFile,
) -> Result<(), Invalid> {
    file.notes.extend(table.notes);
    let rows = table.items.into_iter().zip(table.places);
    let mut rows: Vec<Row> =
        (rows.map(|(item, place)| Row::new(item, place))).collect::<Result<_, _>>()?;
    if !file.fields["days"].is_null()
        && rows
            .iter()
            .all(|row| row.when().or(row.first_date.as_ref()).is_none())
    {
        // It is one day's running order.
        let timed = rows.iter_mut().filter(|row| row.start.is_some());
        timed.for_each(|row| row.day = Some(Days::Daily));
    }
    dates::settle(&mut rows, &mut file.notes)?;
    let days = station::days(&rows, file)?;
    let mut rows = timing::settle(rows, &days, file)?;
    row::read_after(&mut rows)?;
    let hours = station::hours(&rows, file);
    let (mut fixed, mut movable, mut previous) = (Vec::new(), Vec::new(), Vec::new());
    for row in rows.iter().filter(|row| !row.is_presenter_alone()) {
        let (slots, programme) = row.entries(&days, &hours)?;
        match programme {
            Some(programme) => {
                movable.push((programme, row));
                previous.extend(slots.iter().map(|slot| (json!(slot), row)));
            }
            None => {
                let is_bulletin = row.bulletin == Some(true);
                fixed.extend(slots.into_iter().map(|slot| Fixed {
                    slot,
                    row,
                    is_bulletin,
                }));
            }
        }
        if fixed.len().max(movable.len()).max(previous.len()) > MAX_ENTRIES {
            return Err(Invalid::new(
                &row.place,
                "is past the limit of a schedule's airings",
            ));
        }
    }
    if fixed.is_empty() && movable.is_empty() {
        return Err(Invalid::new("name", "is missing in every row"));
    }
    note_some(&mut file.notes, rows.iter().filter_map(Row::remark));
    drop_doubles(&mut fixed, &mut file.notes);
    keep_within(&days, &mut fixed, &mut file.notes);
    bulletins::find(&mut fixed, &mut file.notes);
    presenters::add(&rows, &fixed, (options.daily_limit()?, &hours), file)?;
    let slots = |is_bulletin| {
        let own = fixed.iter().filter(|own| own.is_bulletin == is_bulletin);
        own.map(|own| (json!(own.slot), own.row)).collect()
    };
    let lists: [(_, Vec<(Value, &Row)>); 4] = [
        ("fixed", slots(false)),
        ("bulletins", slots(true)),
        ("programmes", movable),
        ("previous", previous),
    ];
    for (field, items) in lists.into_iter().filter(|(_, items)| !items.is_empty()) {
        let (items, places) = items
            .into_iter()
            .map(|(item, row)| (item, row.place.clone()))
            .unzip();
        file.add_rows(field, items, places);
    }
    Ok(())
}

/// A table may list a programme once for each of its presenters.
fn drop_doubles(fixed: &mut Vec<Fixed>, notes: &mut Vec<String>) {
    let (mut seen, mut doubles) = (HashSet::new(), Vec::new());
    fixed.retain(|own| {
        let is_new = seen.insert(own.slot.clone());
        doubles.extend(
            (!is_new).then(|| format!("{} has an airing of an earlier row again", own.row.place)),
        );
        is_new
    });
    doubles.dedup();
    note_some(notes, doubles);
}

/// Of a longer plan, some dates may be asked for.
fn keep_within(days: &[String], fixed: &mut Vec<Fixed>, notes: &mut Vec<String>) {
    let dates: Option<Vec<_>> = days.iter().map(|day| Day::parse(day)?.date()).collect();
    let (Some(dates), count) = (dates, fixed.len()) else {
        return;
    };
    fixed.retain(|own| {
        let rule = Recurrence::parse(&own.slot.day);
        rule.is_none_or(|rule| dates.iter().any(|&date| rule.includes(date)))
    });
    let left = count - fixed.len();
    notes.extend(
        (left > 0)
            .then(|| format!("{left} fixed airings are on none of the days, and are left out")),
    );
}

#[cfg(test)]
mod calendar_tests;
#[cfg(test)]
mod station_tests;
#[cfg(test)]
mod tests;
