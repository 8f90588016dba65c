//! A cell that says when a programme airs: on which days, and maybe in which weeks.

use serde_json::{Value, json};

use super::Cell;
use super::days::{NOT_DAYS, WEEK, list, text_of};
use super::title::fold;
use super::weeks::Weeks;

const DAILY: [&str; 8] = [
    "daily",
    "everyday",
    "diario",
    "todoslosdias",
    "quotidien",
    "touslesjours",
    "taglich",
    "jedentag",
];

/// A list of days, the word `daily` or `any`, or `ruled` with weekdays and their weeks.
pub(super) fn of_cell(cell: &Cell) -> Result<Value, String> {
    let text = text_of(cell);
    match (&*fold(&text).replace(' ', ""), list(&text)) {
        (word, _) if DAILY.contains(&word) => Ok("daily".into()),
        ("any" | "anyday" | "all" | "alldays", _) => Ok("any".into()),
        (_, Ok(days)) => Ok(days.into()),
        (_, Err(why)) if why != NOT_DAYS => Err(why),
        (word, _) if word.parse::<u8>().is_ok() => Err(
            "is a number, and weeks begin on different days; --monday N says which is Monday"
                .into(),
        ),
        (_, Err(why)) => {
            let (weeks, rest) = Weeks::take_from(&text)?;
            let days = list(&rest).ok().filter(|days| WEEK.contains(&&*days[0]));
            Ok(json!({ "ruled": [days.ok_or(why)?, weeks] }))
        }
    }
}
