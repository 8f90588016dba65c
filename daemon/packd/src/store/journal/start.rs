//! A `start` entry, whose settings may be spelt in any way that a settings file's may.

use std::collections::BTreeMap;

use packers::Invalid;
use plant::{CellSettings, Settings, Start, parse_object, read_fields};
use serde::Deserialize;
use serde_json::{Map, Value};

#[derive(Deserialize)]
struct Written {
    #[serde(default)]
    node: String,
    id_prefix: String,
    settings: WrittenSettings,
    packers: BTreeMap<String, u32>,
    #[serde(default)]
    revision: u32,
}

#[derive(Deserialize)]
struct WrittenSettings {
    prefix: String,
    /// Serde would read a cell by its `kind` only in the strict spelling.
    cells: BTreeMap<String, Map<String, Value>>,
}

pub(super) fn read(payload: &[u8]) -> Result<Start, Invalid> {
    let written: Written = read_fields(&parse_object(payload)?)?;
    let mut settings = Settings::default();
    settings.prefix = written.settings.prefix;
    settings.cells.clear();
    for (name, mut fields) in written.settings.cells {
        let kind = fields.remove("kind").unwrap_or_default();
        let cell = CellSettings::read(kind.as_str().unwrap_or_default(), &fields.into())
            .map_err(|why| why.within(&format!("settings.cells.{name}")))?;
        settings.cells.insert(name, cell);
    }
    let mut start = Start::new(written.node, written.id_prefix, settings);
    (start.packers, start.revision) = (written.packers, written.revision);
    Ok(start)
}
