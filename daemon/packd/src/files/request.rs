//! A job's request from a file: JSON, or a table of items with the rest given as flags.

use std::path::Path;

use packers::Invalid;
use plant::{JobKind, parse_object};
use serde_json::{Map, Value, json};

use super::columns::layout_of;
pub(crate) use super::table::TableOptions;
use super::{table, text};

const MAX_FILE_BYTES: usize = 128 << 20;
const MAX_PATH_LEVELS: usize = 8;

pub(crate) struct RequestFile {
    pub(crate) fields: Value,
    /// What was assumed or left out in reading it.
    pub(crate) notes: Vec<String>,
    /// For a table: the field that lists its items, and where each came from.
    rows: Option<(&'static str, Vec<String>)>,
}

impl RequestFile {
    pub(crate) fn read(
        kind: JobKind,
        path: &Path,
        options: &TableOptions,
    ) -> Result<Self, Invalid> {
        let bytes = text::read_bytes(path, MAX_FILE_BYTES)?;
        if is_json(path, &bytes) {
            let fields = parse_object(text::unicode(&bytes, path)?.as_bytes());
            let fields = fields.map_err(|why| Invalid::new(text::name(path), why.cause))?;
            return Ok(Self {
                fields,
                notes: Vec::new(),
                rows: None,
            });
        }
        let layout =
            layout_of(kind).ok_or_else(|| Invalid::new(text::name(path), "must be JSON"))?;
        let table = table::read(&bytes, layout, options).map_err(|why| {
            Invalid::new(format!("{}: {}", text::name(path), why.field), why.cause)
        })?;
        Ok(Self {
            fields: json!({ layout.list: table.items }),
            notes: table.notes,
            rows: Some((layout.list, table.places)),
        })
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

    /// Says `line 7, length` for `fish[5].length`, if the items came from a table.
    pub(crate) fn locate(&self, why: Invalid) -> Invalid {
        let located = || {
            let (list, places) = self.rows.as_ref()?;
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
        located().map_or(why.clone(), |field| Invalid::new(field, &why.cause))
    }
}

fn is_json(path: &Path, bytes: &[u8]) -> bool {
    // Past white space, a byte-order mark and the zero bytes of UTF-16.
    let first = bytes.iter().find(|byte| byte.is_ascii_graphic());
    path.extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
        || matches!(first, Some(b'{' | b'['))
}
