//! Numbers with their units, in the light of the whole table.

use super::header::{Header, Heading};
use super::number::{DecimalMark, Readings, fraction};
use super::units::{TIMES, Unit, Units};
use super::{Cell, Content, Reading, Row, synonyms};

pub(super) struct Quantities {
    mark: Option<DecimalMark>,
    length: Conversion,
    mass: Conversion,
}

/// What becomes of the lengths, or of the masses.
struct Conversion {
    /// The units that the table names.
    named: Vec<Unit>,
    /// That of a number without one.
    bare: Option<Unit>,
    into: Option<Unit>,
    /// Whether lengths that do not convert evenly are rounded up, so that a box never shrinks.
    rounds_up: bool,
}

/// A cell's numbers, each with the unit that follows it. A size's last unit serves all of its sides.
fn parts(text: &str, content: Content) -> Vec<(&str, Option<Unit>)> {
    match content {
        Content::Size => {
            let last = Unit::split_off(text).1;
            let sides = text.split(TIMES).map(|side| Unit::split_off(side.trim()));
            sides
                .map(|(digits, unit)| (digits, unit.or(last)))
                .collect()
        }
        Content::Length | Content::Mass => vec![Unit::split_off(text)],
        _ => {
            let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
            let counts_cartons =
                synonyms::meaning(&text[digits.len()..].to_lowercase()) == Some("cartons");
            vec![(
                if counts_cartons {
                    digits.trim_end()
                } else {
                    text
                },
                None,
            )]
        }
    }
}

impl Quantities {
    pub(super) fn of(
        rows: &[&Row],
        header: &Header,
        reading: &Reading,
        implied_mark: Option<DecimalMark>,
    ) -> Self {
        let (mut units, mut marks) = (Vec::new(), Vec::new());
        let mut note = |unit: Option<Unit>| units.extend(unit.filter(|unit| !units.contains(unit)));
        for heading in &header.headings {
            let content = heading.column.content;
            if content.measures().is_none() && content != Content::Number {
                continue;
            }
            note(heading.unit().filter(|_| content != Content::Number));
            for row in rows {
                let Some(Cell::Text(text)) = row.cell(heading.title.position) else {
                    continue;
                };
                for (digits, unit) in parts(text, content) {
                    note(unit);
                    marks.extend(
                        Readings::of(digits)
                            .proves()
                            .filter(|mark| !marks.contains(mark)),
                    );
                }
            }
        }
        // The mark that the numbers agree on; what the file's form implies if none of them says.
        let proven = match marks[..] {
            [] => implied_mark,
            [only] => Some(only),
            _ => None,
        };
        let fixed = reading.layout.converts_units;
        let conversion = |base: Unit, given: Option<Unit>| {
            let named: Vec<Unit> = units
                .iter()
                .copied()
                .filter(|unit| unit.measures == base.measures)
                .collect();
            let only = named.first().copied().filter(|_| named.len() == 1);
            let bare = given.or(if fixed { Some(base) } else { only });
            let into = match base.measures {
                _ if fixed => Some(base),
                Content::Length => named
                    .first()
                    .copied()
                    .or(given)
                    .map(|own| reading.wanted_unit.unwrap_or(own)),
                _ => only.or((!named.is_empty()).then_some(base)),
            };
            let rounds_up = !fixed && base.measures == Content::Length;
            Conversion {
                named,
                bare,
                into,
                rounds_up,
            }
        };
        Self {
            mark: reading.options.decimal.or(proven),
            length: conversion(Unit::MILLIMETRE, reading.bare_unit),
            mass: conversion(Unit::KILOGRAM, None),
        }
    }

    /// Those of the numbers that it gives.
    pub(super) fn units(&self) -> Units {
        Units {
            length: self.length.into,
            mass: self.mass.into,
        }
    }

    pub(super) fn converts(&self) -> bool {
        [&self.length, &self.mass].into_iter().any(|it| {
            it.named
                .iter()
                .chain(&it.bare)
                .any(|&unit| Some(unit) != it.into)
        })
    }

    /// One number, or a size's several.
    pub(super) fn read(&self, cell: &Cell, heading: &Heading) -> Result<Vec<f64>, String> {
        let content = heading.column.content;
        let read = |(digits, unit): (&str, Option<Unit>)| {
            let in_parts = fraction(digits).filter(|_| content.measures() == Some(Content::Length));
            let number = in_parts.map_or_else(|| Readings::of(digits).resolve(self.mark), Ok)?;
            self.convert(number, unit.or(heading.unit()), content)
        };
        match cell {
            Cell::Number(number) => Ok(vec![self.convert(*number, heading.unit(), content)?]),
            Cell::Moment(..) => Err("is not a number".into()),
            Cell::Text(text) => parts(text, content).into_iter().map(read).collect(),
        }
    }

    fn convert(&self, number: f64, unit: Option<Unit>, content: Content) -> Result<f64, String> {
        let conversion = match content.measures() {
            None => return Ok(number),
            Some(Content::Length) => &self.length,
            Some(_) => &self.mass,
        };
        match (unit.or(conversion.bare), conversion.into) {
            (Some(unit), _) if Some(unit.measures) != content.measures() => {
                Err(format!("cannot be in {}", unit.name))
            }
            (Some(unit), Some(into)) if conversion.rounds_up => {
                Ok(unit.convert_length(number, into, f64::ceil))
            }
            (Some(unit), Some(into)) => Ok(unit.convert(number, into)),
            (None, Some(_)) => Err("has no unit, in a table that has several".into()),
            (_, None) => Ok(number),
        }
    }
}
