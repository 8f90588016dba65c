//! The names of the weekdays in English, Spanish, French and German.

use jiff::civil::Weekday;

/// From Monday. No two weekdays share their first three letters.
const NAMES: [&str; 7] = [
    "monday lunes lundi montag",
    "tuesday martes mardi dienstag",
    "wednesday miercoles mercredi mittwoch",
    "thursday jueves jeudi donnerstag",
    "friday viernes vendredi freitag",
    "saturday sabado samedi samstag sonnabend",
    "sunday domingo dimanche sonntag",
];
/// `di` and `do` are German here, and Sunday beside any of [`ROMANCE`].
const SHORT: [&str; 7] = [
    "mo lu",
    "tu ma di",
    "we mi me",
    "th ju je do",
    "fr vi ve",
    "sa",
    "su so son sonn",
];
pub(super) const ROMANCE: [&str; 7] = ["lu", "ma", "me", "ju", "je", "vi", "ve"];

/// From a name, its first letters or its plural, in lower case and without accents.
pub(super) fn named(word: &str) -> Option<Weekday> {
    let word = word.trim_matches('.');
    let starts = |word: &str| {
        let is_it = |name: &str| word.len() >= 3 && name.starts_with(word);
        NAMES.iter().position(|names| names.split(' ').any(is_it))
    };
    let short = SHORT
        .iter()
        .position(|names| names.split(' ').any(|name| name == word));
    let at = short
        .or(starts(word))
        .or(word.strip_suffix('s').and_then(starts))?;
    Weekday::from_monday_zero_offset(at as i8).ok()
}
