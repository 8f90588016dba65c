//! A job's request from a file: JSON, or a table or drawing of items with the rest given as flags.

use std::path::Path;

use jobs::{JobKind, parse_object};
use packers::Invalid;
use serde_json::{Value, json};

use super::columns::layout_of;
use super::drawing::{self, Drawing};
use super::flags::RequestFlags;
use super::programmes;
use super::request_file::RequestFile;
use super::table::units::{Unit, Units};
use super::table::{self, Reading};
use crate::text::decode;
use crate::text::terminal::{printable, printable_refusal};

const MAX_FILE_BYTES: usize = 128 << 20;

impl RequestFile {
    /// Reads a file, or standard input for `-`.
    pub fn read(kind: JobKind, path: &Path, flags: &RequestFlags) -> Result<Self, Invalid> {
        Self::parse(
            kind,
            path,
            &decode::read_bytes(path, MAX_FILE_BYTES)?,
            flags,
        )
    }

    /// `path` only names the file. A flag overrules what it says.
    pub fn parse(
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
        let in_file = |why: Invalid| {
            Invalid::new(format!("{}: {}", decode::name(path), why.field), why.cause)
        };
        let mut file = Self {
            fields: json!({}),
            notes: Vec::new(),
            columns: Vec::new(),
            rows: Vec::new(),
            units: Units::default(),
        };
        let bare_unit = if kind == JobKind::Nest {
            None
        } else {
            flags.bare_unit()?
        };
        file.units.length = if kind == JobKind::Fish {
            Some(Unit::MILLIMETRE)
        } else {
            bare_unit
        };
        let mut week = None;
        if is_json(path, bytes) {
            file.fields = parse_json(path, bytes)?;
            file.read_units();
        } else if kind == JobKind::Nest {
            Drawing {
                fields: file.fields,
                notes: file.notes,
            } = drawing::read(bytes, &flags.drawing).map_err(in_file)?;
        } else {
            let layout =
                layout_of(kind).ok_or_else(|| Invalid::new(decode::name(path), "must be JSON"))?;
            let reading = Reading {
                layout,
                options: &flags.table,
                bare_unit,
                wanted_unit: flags.size_unit(),
            };
            let table = table::read(bytes, &reading).map_err(in_file)?;
            file.columns.clone_from(&table.columns);
            if kind == JobKind::Schedule {
                week = Some(table);
            } else {
                (file.notes, file.units) = (table.notes, table.units);
                file.add_rows(layout.list, table.items, table.places);
            }
        }
        flags.apply(&mut file)?;
        if kind == JobKind::Cargo {
            file.name_units(flags.size_unit());
        }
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
}

/// Reads a file that holds one JSON object.
pub fn read_json(path: &Path) -> Result<Value, Invalid> {
    parse_json(path, &decode::read_bytes(path, MAX_FILE_BYTES)?)
}

fn parse_json(path: &Path, bytes: &[u8]) -> Result<Value, Invalid> {
    parse_object(decode::unicode(bytes, path)?.as_bytes())
        .map_err(|why| Invalid::new(decode::name(path), why.cause))
}

fn is_json(path: &Path, bytes: &[u8]) -> bool {
    // Past white space, a byte-order mark and the zero bytes of UTF-16.
    let first = bytes.iter().find(|byte| byte.is_ascii_graphic());
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
        || matches!(first, Some(b'{' | b'['))
}
