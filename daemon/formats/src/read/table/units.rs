//! Units, as they stand in a heading or after a number.

use super::Content;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    pub(super) name: &'static str,
    /// For a length, how many millimetres it is.
    pub(super) millimetres: Option<f64>,
}

const UNITS: [(&[&str], Option<f64>); 9] = [
    (&["mm", "millimetres", "millimeters"], Some(1.0)),
    (&["cm", "centimetres", "centimeters"], Some(10.0)),
    (&["m", "metres", "meters"], Some(1000.0)),
    (&["in", "inch", "inches", "\""], Some(25.4)),
    (&["ft", "feet"], Some(304.8)),
    (&["kg", "kgs"], None),
    (&["g", "grams"], None),
    (&["t", "tonnes"], None),
    (&["lb", "lbs"], None),
];

impl Unit {
    pub(super) fn named(word: &str) -> Option<Self> {
        let (names, millimetres) = UNITS
            .iter()
            .find(|(names, _)| names.iter().any(|name| name.eq_ignore_ascii_case(word)))?;
        Some(Self {
            name: names[0],
            millimetres: *millimetres,
        })
    }

    /// Splits `48 cm` into its number and unit.
    pub(super) fn split_off(text: &str) -> (&str, Option<Self>) {
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '"');
        Self::named(&text[number.len()..])
            .map_or((text, None), |unit| (number.trim_end(), Some(unit)))
    }
}

impl Content {
    pub(super) fn has_unit(self) -> bool {
        matches!(self, Self::Length | Self::Mass)
    }
}
