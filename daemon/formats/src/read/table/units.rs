//! Units, as they stand in a heading or after a number.

use super::Content;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(in crate::read) struct Unit {
    pub(in crate::read) name: &'static str,
    /// A length or a mass.
    pub(super) measures: Content,
    /// How many millimetres or kilograms it is.
    pub(in crate::read) size: f64,
}

/// Those of a request's lengths and masses, where they are known.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::read) struct Units {
    pub(in crate::read) length: Option<Unit>,
    pub(in crate::read) mass: Option<Unit>,
}

/// What stands between the sides of a size.
pub(in crate::read) const TIMES: [char; 4] = ['x', 'X', '×', '*'];

const UNITS: [(&[&str], Content, f64); 9] = [
    (&["mm", "millimetres", "millimeters"], Content::Length, 1.0),
    (&["cm", "centimetres", "centimeters"], Content::Length, 10.0),
    (&["m", "metres", "meters"], Content::Length, 1000.0),
    (
        &["in", "inch", "inches", "\"", "″", "”"],
        Content::Length,
        25.4,
    ),
    (&["ft", "feet"], Content::Length, 304.8),
    (&["kg", "kgs"], Content::Mass, 1.0),
    (&["g", "grams"], Content::Mass, 0.001),
    (&["t", "tonnes"], Content::Mass, 1000.0),
    (&["lb", "lbs"], Content::Mass, 0.453_592_37),
];

impl Unit {
    pub(in crate::read) const MILLIMETRE: Self = Self::listed(0);
    pub(in crate::read) const METRE: Self = Self::listed(2);
    pub(in crate::read) const KILOGRAM: Self = Self::listed(5);

    const fn listed(index: usize) -> Self {
        let (names, measures, size) = UNITS[index];
        Self {
            name: names[0],
            measures,
            size,
        }
    }

    pub(in crate::read) fn is_length(self) -> bool {
        self.measures == Content::Length
    }

    pub(in crate::read) fn convert(self, number: f64, into: Self) -> f64 {
        match self == into {
            true => number,
            false => (number * self.size / into.size * 1e6).round() / 1e6,
        }
    }

    /// Converts to the decimal place of `into` that is a tenth of a millimetre or just finer.
    pub(in crate::read) fn convert_length(
        self,
        length: f64,
        into: Self,
        round: fn(f64) -> f64,
    ) -> f64 {
        if self == into {
            return length;
        }
        let places = [10.0, 100.0, 1000.0]
            .into_iter()
            .find(|steps| into.size * 10.0 <= *steps);
        let steps = places.unwrap_or(10_000.0);
        round(self.convert(length * steps, into)) / steps
    }

    pub(in crate::read) fn named(word: &str) -> Option<Self> {
        let is_it = |names: &[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(word));
        UNITS
            .iter()
            .position(|(names, ..)| is_it(names))
            .map(Self::listed)
    }

    /// Splits `48 cm` into its number and unit.
    pub(in crate::read) fn split_off(text: &str) -> (&str, Option<Self>) {
        let number = text.trim_end_matches(|c: char| c.is_alphabetic() || "\"″”".contains(c));
        Self::named(&text[number.len()..])
            .map_or((text, None), |unit| (number.trim_end(), Some(unit)))
    }
}

impl Content {
    /// A length or a mass, if it has a unit.
    pub(super) fn measures(self) -> Option<Self> {
        match self {
            Self::Length | Self::Size => Some(Self::Length),
            Self::Mass => Some(Self::Mass),
            _ => None,
        }
    }
}
