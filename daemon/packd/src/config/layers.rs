//! Merging the file, the environment and the flags into one tree.

use std::collections::BTreeMap;

use config::{ConfigError, File, FileFormat, ValueKind};
use packers::Invalid;
use plant::{CellSettings, read_fields};
use serde_json::{Map, Value};

use super::Flags;
use formats::text::decode;

const VARIABLE_PREFIX: &str = "PACKD_";
const MAX_FILE_BYTES: usize = 1 << 20;
const MAX_VARIABLE_LEVELS: usize = 8;

pub(super) struct Layers {
    pub(super) merged: Value,
    /// The cells that the file lists.
    listed: Vec<String>,
    /// The variable behind each setting that has one.
    variables: Vec<(String, String)>,
}

impl Layers {
    pub(super) fn read(
        flags: &Flags,
        mut variables: Vec<(String, String)>,
    ) -> Result<Self, Invalid> {
        variables.retain(|(name, value)| {
            name.starts_with(VARIABLE_PREFIX) && !describes_a_service(name, value)
        });
        variables.sort();
        let named_file = variables
            .extract_if(.., |(name, _)| name == "PACKD_CONFIG")
            .next();
        let mut merged = Value::Object(Map::new());
        if let Some(path) = flags
            .config
            .clone()
            .or(named_file.map(|(_, path)| path.into()))
        {
            let toml = decode::read_unicode(&path, MAX_FILE_BYTES)?;
            merged = parse_toml(&toml).map_err(|why| {
                Invalid::new(decode::name(&path), without_passwords(&why.to_string()))
            })?;
            require_one_broker(&merged)?;
        }
        let listed = merged["cells"]
            .as_object()
            .into_iter()
            .flat_map(Map::keys)
            .cloned()
            .collect();
        let mut layers = Self {
            merged,
            listed,
            variables: Vec::new(),
        };
        layers.apply_variables(variables)?;
        layers.apply_flags(flags);
        Ok(layers)
    }

    fn apply_variables(&mut self, variables: Vec<(String, String)>) -> Result<(), Invalid> {
        let mut alone = Value::Null;
        for (name, text) in variables {
            let path = name[VARIABLE_PREFIX.len()..].to_lowercase();
            let path: Vec<&str> = path.splitn(MAX_VARIABLE_LEVELS, "__").collect();
            let list = (text.starts_with('[') && path.last() != Some(&"password"))
                .then(|| serde_json::from_str(&text).ok())
                .flatten();
            set(&mut alone, &path, Value::Bool(true));
            self.set(&path, list.unwrap_or(Value::String(text)));
            self.variables.push((path.join("."), name));
        }
        require_one_broker(&alone).map_err(|why| self.blame(why))
    }

    fn apply_flags(&mut self, flags: &Flags) {
        let given = [
            (&["listen"][..], &flags.listen),
            (&["websocket"], &flags.websocket),
            (&["broker"], &flags.broker),
            (&["http"], &flags.http),
            (&["modbus", "listen"], &flags.modbus),
            (&["name"], &flags.name),
            (&["log", "format"], &flags.log_format),
            (&["log", "level"], &flags.log_level),
        ];
        for (path, text) in given {
            if let Some(text) = text {
                self.variables
                    .retain(|(setting, _)| *setting != path.join("."));
                self.set(path, text.as_str().into());
            }
        }
    }

    fn set(&mut self, path: &[&str], value: Value) {
        // A later layer that asks for the embedded broker overrules an earlier one's external broker.
        if path == ["listen"] {
            set(&mut self.merged, &["broker"], Value::Null);
        }
        set(&mut self.merged, path, value);
    }

    /// The file's cells, or the default ones if it lists none, with every layer applied.
    pub(super) fn cells(
        &self,
        defaults: BTreeMap<String, CellSettings>,
    ) -> Result<BTreeMap<String, CellSettings>, Invalid> {
        let written = match &self.merged["cells"] {
            Value::Null => Map::new(),
            Value::Object(cells) => cells.clone(),
            _ => {
                return Err(Invalid::new(
                    "cells",
                    "must be a table of cells, as in [cells.line1]",
                ));
            }
        };
        let mut cells = if self.listed.is_empty() {
            defaults.clone()
        } else {
            BTreeMap::new()
        };
        for (name, mut fields) in written {
            let field = format!("cells.{name}");
            let table = fields
                .as_object_mut()
                .ok_or_else(|| Invalid::new(&field, "must be a table of settings"))?;
            let kind: String = match table.remove("kind") {
                Some(kind) => read_fields(&kind)
                    .map_err(|why| Invalid::new("kind", why.cause).within(&field))?,
                // A misspelt cell name in a variable must not quietly make a new cell.
                None if !self.listed.contains(&name) && !cells.contains_key(&name) => {
                    return Err(Invalid::new(
                        field,
                        "is not a configured cell; set its `kind` to add it",
                    ));
                }
                None => defaults
                    .get(&name)
                    .map_or("fish", CellSettings::kind)
                    .into(),
            };
            cells.insert(
                name,
                CellSettings::read(&kind, &fields).map_err(|why| why.within(&field))?,
            );
        }
        Ok(cells)
    }

    /// Adds the variable's name to the refusal of a setting that came from one.
    pub(super) fn blame(&self, why: Invalid) -> Invalid {
        let field = why.field.to_lowercase();
        let set_it = |setting: &str| {
            setting
                .strip_prefix(&field)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        };
        match self.variables.iter().find(|(setting, _)| set_it(setting)) {
            Some((_, variable)) => Invalid::new(format!("{} ({variable})", why.field), why.cause),
            None => why,
        }
    }
}

/// Kubernetes and Docker set such variables for every service whose name begins with `packd`.
fn describes_a_service(name: &str, value: &str) -> bool {
    let names_a_port = |rest: &str| rest.starts_with(|c: char| c.is_ascii_digit());
    !name.starts_with("PACKD_CELLS__")
        && !name.starts_with("PACKD_ACCESS__")
        && (name.ends_with("_SERVICE_HOST")
            || name.contains("_SERVICE_PORT")
            || (name.ends_with("_PORT") && value.contains("://"))
            || name.split("_PORT_").skip(1).any(names_a_port))
}

fn parse_toml(toml: &str) -> Result<Value, ConfigError> {
    // Read as a source of its own: a built configuration would split a quoted cell name at its dots.
    let table = config::Source::collect(&File::from_str(toml, FileFormat::Toml))?;
    Ok(to_json(ValueKind::Table(table)))
}

/// A syntax error quotes its line.
fn without_passwords(error: &str) -> String {
    let lines = error
        .lines()
        .filter(|line| !line.to_lowercase().contains("passw"));
    lines.collect::<Vec<_>>().join("\n")
}

fn to_json(value: ValueKind) -> Value {
    match value {
        ValueKind::Table(table) => table
            .into_iter()
            .map(|(key, value)| (key, to_json(value.kind)))
            .collect(),
        ValueKind::Array(items) => items.into_iter().map(|item| to_json(item.kind)).collect(),
        ValueKind::Boolean(flag) => flag.into(),
        ValueKind::I64(whole) => whole.into(),
        ValueKind::Float(number) if number.is_finite() => number.into(),
        // As text, `nan` and `inf` are refused; as JSON's null they would mean the default.
        other => other.to_string().into(),
    }
}

fn require_one_broker(layer: &Value) -> Result<(), Invalid> {
    if layer["broker"].is_null() || layer["listen"].is_null() {
        return Ok(());
    }
    Err(Invalid::new(
        "listen",
        "cannot be set beside `broker`: packd starts a broker or joins one",
    ))
}

/// Sets a nested key. Variables are upper case, so an existing key matches in either case.
fn set(tree: &mut Value, path: &[&str], value: Value) {
    let Some((key, rest)) = path.split_first() else {
        *tree = value;
        return;
    };
    if !tree.is_object() {
        *tree = Value::Object(Map::new());
    }
    let mut existing = tree.as_object().into_iter().flat_map(Map::keys);
    let key = existing
        .find(|name| name.to_lowercase().replace('-', "_") == *key)
        .cloned()
        .unwrap_or_else(|| (*key).into());
    set(&mut tree[key], rest, value);
}
