//! What a shipper's list of boxes needs beyond any table: its counts, masses and rules could each mean two things.

mod masses;
mod rules;
mod totals;

use packers::Invalid;
use serde_json::Value;

use super::Table;
use super::header::Header;
use super::title::Title;
pub(super) use masses::drop_lesser_mass;
pub(super) use rules::check_cells;
pub(super) use totals::Total;

const MONEY_WORDS: [&str; 9] = [
    "price", "preis", "precio", "prix", "cost", "rate", "currency", "usd", "eur",
];

/// Refuses a count that may be of pieces or money, and a mass that is not a whole box's.
pub(super) fn check_headings(header: &Header) -> Result<(), String> {
    let ignored = |is_it: &dyn Fn(&Title) -> bool| header.ignored.iter().find(|title| is_it(title));
    let count = header.heading("count");
    if !count.is_some_and(|count| count.is_chosen || count.title.name == "cartons") {
        let choose = "choose the column that counts boxes with --column count=HEADING";
        if let Some(Title { text, .. }) = ignored(&|title| title.name == "percarton") {
            return Err(format!(
                "beside `{text}`, a count could be of pieces or of boxes; {choose}"
            ));
        }
        let is_money = |title: &Title| MONEY_WORDS.iter().any(|word| title.name.contains(word));
        let amount = count
            .map(|count| &count.title)
            .filter(|title| title.name == "amount");
        if let Some(amount) = amount
            .filter(|it| ignored(&is_money).is_some() || it.text.contains(['(', '$', '€', '£']))
        {
            return Err(format!(
                "`{}` could be a count or money; {choose}",
                amount.text
            ));
        }
    }
    masses::check_heading(header)
}

/// Turns the columns that a request does not have into fields that it does, and checks the totals.
pub(super) fn finish(table: &mut Table, header: &Header, totals: &[Total]) -> Result<(), Invalid> {
    totals::check_counts(table, totals)?;
    let rows = table.items.iter().zip(&table.places);
    let uncounted: Vec<_> = rows.filter(|(item, _)| item["count"].is_null()).collect();
    if header.heading("count").is_none() {
        let note = "no column is a count, so each row is one box; --column count=HEADING names one";
        table
            .notes
            .extend((!header.ignored.is_empty()).then(|| note.into()));
    } else if let Some((_, place)) = uncounted.first() {
        let note = format!(
            "a row without a count is one box: {} of them, first {place}",
            uncounted.len()
        );
        table.notes.push(note);
    }
    masses::settle(table, header, totals)?;
    table
        .items
        .iter_mut()
        .zip(&table.places)
        .try_for_each(|(item, place)| rules::settle(item, place))
}

fn count(item: &Value) -> f64 {
    item["count"].as_f64().unwrap_or(1.0)
}

fn volume(item: &Value) -> f64 {
    let sides = ["length", "width", "height"].map(|side| item[side].as_f64().unwrap_or(0.0));
    sides.iter().product()
}

fn remove(item: &mut Value, field: &str) -> Value {
    let removed = item.as_object_mut().and_then(|item| item.remove(field));
    removed.unwrap_or_default()
}

/// For a message.
pub(super) fn rounded(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0
}
