//! Units, as they stand in a heading or after a number.

use super::Content;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    pub(super) name: &'static str,
    /// A length or a mass.
    pub(super) measures: Content,
    /// How many millimetres or kilograms it is.
    pub(super) size: f64,
}

const UNITS: [(&[&str], Content, f64); 9] = [
    (&["mm", "millimetres", "millimeters"], Content::Length, 1.0),
    (&["cm", "centimetres", "centimeters"], Content::Length, 10.0),
    (&["m", "metres", "meters"], Content::Length, 1000.0),
    (&["in", "inch", "inches", "\""], Content::Length, 25.4),
    (&["ft", "feet"], Content::Length, 304.8),
    (&["kg", "kgs"], Content::Mass, 1.0),
    (&["g", "grams"], Content::Mass, 0.001),
    (&["t", "tonnes"], Content::Mass, 1000.0),
    (&["lb", "lbs"], Content::Mass, 0.453_592_37),
];

impl Unit {
    pub(super) fn named(word: &str) -> Option<Self> {
        let &(names, measures, size) = UNITS
            .iter()
            .find(|(names, ..)| names.iter().any(|name| name.eq_ignore_ascii_case(word)))?;
        Some(Self {
            name: names[0],
            measures,
            size,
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
