//! A request as it is put together from a file and flags.

use packers::Invalid;
use serde_json::{Map, Value};

use super::table::units::{Unit, Units};
use crate::text::terminal::printable_refusal;

const MAX_PATH_LEVELS: usize = 8;

/// A request that has been read, and not yet checked.
pub struct RequestFile {
    /// The request, as JSON.
    pub fields: Value,
    /// What was assumed or left out in reading it.
    pub notes: Vec<String>,
    /// For a table: each heading, with the field that it became.
    pub columns: Vec<(String, Option<&'static str>)>,
    /// For a table: each field that lists its items, and where those came from.
    pub(super) rows: Vec<(&'static str, Vec<String>)>,
    pub(super) units: Units,
}

impl RequestFile {
    /// Sets a list whose items stand at these places in a table.
    pub(super) fn add_rows(&mut self, list: &'static str, items: Vec<Value>, places: Vec<String>) {
        self.set(list, items.into());
        self.rows.push((list, places));
    }

    /// Sets the field at a dotted path, such as `container.max_mass`.
    pub fn set(&mut self, path: &str, value: Value) {
        let mut field = &mut self.fields;
        for name in path.splitn(MAX_PATH_LEVELS, '.') {
            if !field.is_object() {
                *field = Value::Object(Map::new());
            }
            field = &mut field[name];
        }
        *field = value;
    }

    /// The names of the units of length and of mass, where they are known.
    pub fn unit_names(&self) -> [Option<&'static str>; 2] {
        [self.units.length, self.units.mass].map(|unit| Some(unit?.name))
    }

    /// Takes the units that a JSON request names, so that a preset can be converted.
    pub(super) fn read_units(&mut self) {
        let named = |of: &str| Unit::named(self.fields["units"][of].as_str()?);
        let (length, mass) = (
            named("length").filter(|unit| unit.is_length()),
            named("mass").filter(|unit| !unit.is_length()),
        );
        (self.units.length, self.units.mass) = (self.units.length.or(length), mass);
    }

    /// Tells the request the units that are known, for its printed plan.
    pub(super) fn name_units(&mut self, of_container: Option<Unit>) {
        for (field, unit) in [
            ("length", self.units.length.or(of_container)),
            ("mass", self.units.mass),
        ] {
            if let Some(unit) = unit.filter(|_| self.fields["units"][field].is_null()) {
                self.set(&format!("units.{field}"), unit.name.into());
            }
        }
    }

    /// A refusal for the user. It says `line 7, length` for `fish[5].length`, if the items came from a table.
    pub fn locate(&self, why: Invalid) -> Invalid {
        let located = |(list, places): &(&str, Vec<String>)| {
            let (index, rest) = why
                .field
                .strip_prefix(list)?
                .strip_prefix('[')?
                .split_once(']')?;
            Some(format!(
                "{}{}",
                places.get(index.parse::<usize>().ok()?)?,
                rest.replacen('.', ", ", 1)
            ))
        };
        let field = self.rows.iter().find_map(located).unwrap_or(why.field);
        printable_refusal(Invalid::new(field, why.cause))
    }
}
