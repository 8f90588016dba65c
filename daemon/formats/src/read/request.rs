//! A job's request from a file: JSON, or a table or drawing of items with the rest given as flags.

use std::path::{Path, PathBuf};

use jobs::{JobKind, parse_object};
use packers::Invalid;
use serde_json::{Value, json};

use super::columns::layout_of;
use super::drawing::Preview;
use super::flags::RequestFlags;
use super::order::{self, Asked, Order};
use super::request_file::RequestFile;
use super::scope::Source;
use super::table::units::{Unit, Units};
use super::table::{self, Reading};
use super::{icalendar, programmes};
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
        Self::printable(Self::assemble(kind, path, bytes, flags))
    }

    /// Reads a nest's files, each perhaps as `FILE:COPIES:ROTATIONS:mirror`. A `preview` gets a picture
    /// of how the drawings were understood, even if one is refused.
    pub fn read_order(
        words: &[PathBuf],
        flags: &RequestFlags,
        preview: Option<&mut String>,
    ) -> Result<Self, Invalid> {
        flags.typed.check_kind(JobKind::Nest)?;
        let mut order = Order::new(flags.for_order());
        (order.has_several, order.opens_files) = (words.len() > 1, true);
        order.previews = preview.is_some().then(Vec::new);
        let mut added = Ok(());
        for word in words {
            let (path, asked) = Asked::of_word(word);
            let bytes = decode::read_bytes(&path, MAX_FILE_BYTES)?;
            added = added.and(match is_json(&path, &bytes) {
                true if words.len() == 1 && path == *word => {
                    return Self::parse(JobKind::Nest, &path, &bytes, flags);
                }
                true => Err(Invalid::new(
                    decode::name(&path),
                    "is a whole request, so it takes no quantity and no other file",
                )),
                false => order.add(&path, &bytes, &asked),
            });
        }
        if let (Some(preview), Some(pictures)) = (preview, &order.previews) {
            *preview = Preview::page(pictures);
        }
        Self::printable(added.and_then(|()| Self::of_order(order, flags)))
    }

    fn printable(read: Result<Self, Invalid>) -> Result<Self, Invalid> {
        let mut file = read.map_err(printable_refusal)?;
        file.notes
            .iter_mut()
            .for_each(|note| *note = printable(note));
        Ok(file)
    }

    fn empty() -> Self {
        Self {
            fields: json!({}),
            notes: Vec::new(),
            columns: Vec::new(),
            rows: Vec::new(),
            units: Units::default(),
        }
    }

    fn of_order(order: Order, flags: &RequestFlags) -> Result<Self, Invalid> {
        flags.typed.check_sources(JobKind::Nest, &order.sources)?;
        let mut file = Self::empty();
        order.finish(&mut file)?;
        file.with_stock(flags)
    }

    fn with_stock(mut self, flags: &RequestFlags) -> Result<Self, Invalid> {
        if let Some(unit) = self.units.length {
            self.set("units.length", unit.name.into());
        }
        flags.apply(&mut self)?;
        if self.fields["width"].is_null() && self.fields["stock"].is_null() {
            return Err(Invalid::new(
                "width",
                "is missing; --stock gives the strip's width or the sheet's size",
            ));
        }
        Ok(self)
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
        flags.typed.check_kind(kind)?;
        let mut file = Self::empty();
        if kind == JobKind::Nest && is_json(path, bytes) {
            flags.typed.check_sources(kind, &[Source::Json])?;
            file.fields = parse_json(path, bytes)?;
            order::adjust(&mut file, &flags.order);
            return file.with_stock(flags);
        } else if kind == JobKind::Nest {
            let mut order = Order::new(flags.for_order());
            order.add(path, bytes, &Asked::default())?;
            return Self::of_order(order, flags);
        }
        let bare_unit = flags.bare_unit()?;
        file.units.length = if kind == JobKind::Fish {
            Some(Unit::MILLIMETRE)
        } else {
            bare_unit
        };
        let mut week = None;
        let is_calendar = kind == JobKind::Schedule && icalendar::is_calendar(bytes);
        let source = match (is_json(path, bytes), is_calendar) {
            (true, _) => Source::Json,
            (_, true) => Source::Calendar,
            _ => table::source(bytes).map_err(in_file)?,
        };
        flags.typed.check_sources(kind, &[source])?;
        if source == Source::Json {
            file.fields = parse_json(path, bytes)?;
            file.read_units();
        } else if !is_calendar {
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
        if is_calendar {
            let first = file.fields["days"][0]
                .as_str()
                .and_then(|day| day.parse().ok());
            let read = icalendar::read(bytes, &flags.table, flags.table.zone.as_deref(), first);
            week = Some(read.map_err(in_file)?);
        }
        if let Some(table) = week {
            programmes::add(table, &flags.station, &mut file).map_err(in_file)?;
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
