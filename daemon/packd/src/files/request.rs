//! A job's request from a file: JSON, or a table or drawing of items with the rest given as flags.

use std::path::Path;

use packers::Invalid;
use plant::{JobKind, parse_object};
use serde_json::{Map, Value, json};

use super::columns::layout_of;
use super::drawing::{self, Drawing};
use super::flags::RequestFlags;
use super::{programmes, table, text};
use crate::formats::terminal::{printable, printable_refusal};

const MAX_FILE_BYTES: usize = 128 << 20;
const MAX_PATH_LEVELS: usize = 8;

pub(crate) struct RequestFile {
    pub(crate) fields: Value,
    /// What was assumed or left out in reading it.
    pub(crate) notes: Vec<String>,
    /// For a table: each field that lists its items, and where those came from.
    rows: Vec<(&'static str, Vec<String>)>,
}

impl RequestFile {
    pub(crate) fn read(kind: JobKind, path: &Path, flags: &RequestFlags) -> Result<Self, Invalid> {
        Self::parse(kind, path, &text::read_bytes(path, MAX_FILE_BYTES)?, flags)
    }

    /// `path` only names the file. A flag overrules what it says.
    pub(crate) fn parse(
        kind: JobKind,
        path: &Path,
        bytes: &[u8],
        flags: &RequestFlags,
    ) -> Result<Self, Invalid> {
        let mut file = Self::assemble(kind, path, bytes, flags).map_err(printable_refusal)?;
        file.notes
            .iter_mut()
            .for_each(|note| *note = printable(note));
        Ok(file)
    }

    fn assemble(
        kind: JobKind,
        path: &Path,
        bytes: &[u8],
        flags: &RequestFlags,
    ) -> Result<Self, Invalid> {
        let in_file =
            |why: Invalid| Invalid::new(format!("{}: {}", text::name(path), why.field), why.cause);
        let mut file = Self {
            fields: json!({}),
            notes: Vec::new(),
            rows: Vec::new(),
        };
        let mut week = None;
        if is_json(path, bytes) {
            file.fields = parse_json(path, bytes)?;
        } else if kind == JobKind::Nest {
            Drawing {
                fields: file.fields,
                notes: file.notes,
            } = drawing::read(bytes, &flags.drawing).map_err(in_file)?;
        } else {
            let layout =
                layout_of(kind).ok_or_else(|| Invalid::new(text::name(path), "must be JSON"))?;
            let table = table::read(bytes, layout, &flags.table).map_err(in_file)?;
            if kind == JobKind::Schedule {
                week = Some(table);
            } else {
                file.notes = table.notes;
                file.add_rows(layout.list, table.items, table.places);
            }
        }
        flags.apply(&mut file)?;
        if let Some(table) = week {
            programmes::add(table, &mut file).map_err(in_file)?;
        }
        if kind == JobKind::Nest && file.fields["width"].is_null() {
            return Err(Invalid::new(
                "width",
                "is missing; --stock gives the strip's width or the sheet's size",
            ));
        }
        Ok(file)
    }

    /// Sets a list whose items stand at these places in a table.
    pub(super) fn add_rows(&mut self, list: &'static str, items: Vec<Value>, places: Vec<String>) {
        self.set(list, items.into());
        self.rows.push((list, places));
    }

    /// Sets the field at a dotted path, such as `container.max_mass`.
    pub(crate) fn set(&mut self, path: &str, value: Value) {
        let mut field = &mut self.fields;
        for name in path.splitn(MAX_PATH_LEVELS, '.') {
            if !field.is_object() {
                *field = Value::Object(Map::new());
            }
            field = &mut field[name];
        }
        *field = value;
    }

    /// A refusal for the user. It says `line 7, length` for `fish[5].length`, if the items came from a table.
    pub(crate) fn locate(&self, why: Invalid) -> Invalid {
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

pub(crate) fn read_json(path: &Path) -> Result<Value, Invalid> {
    parse_json(path, &text::read_bytes(path, MAX_FILE_BYTES)?)
}

fn parse_json(path: &Path, bytes: &[u8]) -> Result<Value, Invalid> {
    parse_object(text::unicode(bytes, path)?.as_bytes())
        .map_err(|why| Invalid::new(text::name(path), why.cause))
}

fn is_json(path: &Path, bytes: &[u8]) -> bool {
    // Past white space, a byte-order mark and the zero bytes of UTF-16.
    let first = bytes.iter().find(|byte| byte.is_ascii_graphic());
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
        || matches!(first, Some(b'{' | b'['))
}
