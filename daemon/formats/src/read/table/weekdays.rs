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

/// Several English days in their order, as in `mwf`, `tuth` or `tr`.
pub(super) fn run_together(mut word: &str) -> Option<Vec<Weekday>> {
    const LETTERS: [(&str, i8); 12] = [
        ("mo", 0),
        ("tu", 1),
        ("we", 2),
        ("th", 3),
        ("fr", 4),
        ("sa", 5),
        ("su", 6),
        ("m", 0),
        ("t", 1),
        ("w", 2),
        ("r", 3),
        ("f", 4),
    ];
    // It may be meant as a range.
    (word != "mf" && named(word).is_none()).then_some(())?;
    let mut days: Vec<Weekday> = Vec::new();
    while !word.is_empty() {
        let (letters, day) = LETTERS.iter().find(|own| word.starts_with(own.0))?;
        (days
            .last()
            .is_none_or(|last| last.to_monday_zero_offset() < *day))
        .then_some(())?;
        days.push(Weekday::from_monday_zero_offset(*day).ok()?);
        word = &word[letters.len()..];
    }
    (days.len() > 1).then_some(days)
}
