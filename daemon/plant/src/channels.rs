//! What each topic carries, as JSON Schemas made from the types that read and write it.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

use crate::CellSettings;
use crate::effects::ErrorPayload;
use crate::intake::Receipt;

/// One topic of a cell.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Channel {
    /// The topic below `PREFIX/CELL/`. Those that packd reads begin with `in/`.
    pub leaf: String,
    /// The payload's JSON Schema, in draft 7.
    pub schema: Value,
}

impl Channel {
    pub(crate) fn new(leaf: impl Into<String>, summary: &str, mut schema: Value) -> Self {
        let leaf = leaf.into();
        (schema["title"], schema["description"]) = (leaf.as_str().into(), summary.into());
        Self { leaf, schema }
    }
}

/// Every topic of a cell of this kind.
pub fn channels(cell: &CellSettings) -> Vec<Channel> {
    let mut channels = match cell {
        CellSettings::Fish(_) => crate::fish::channels(),
        CellSettings::Jobs(_) => crate::job::channels(),
    };
    channels.extend([
        Channel::new(
            "out/error",
            "An input was refused, or a device has faulted.",
            as_written::<ErrorPayload>(),
        ),
        Channel::new(
            "receipt",
            "An input with an id is on disk.",
            as_written::<Receipt>(),
        ),
    ]);
    channels
}

pub(crate) fn as_read<T: JsonSchema>() -> Value {
    schema::<T>(SchemaSettings::draft07().for_deserialize())
}

pub(crate) fn as_written<T: JsonSchema>() -> Value {
    let mut schema = schema::<T>(SchemaSettings::draft07().for_serialize());
    allow_more_fields(&mut schema);
    schema
}

fn schema<T: JsonSchema>(settings: SchemaSettings) -> Value {
    // Each schema stands alone, so that it can be cut out of the document.
    let settings =
        settings.with(|settings| (settings.inline_subschemas, settings.meta_schema) = (true, None));
    settings.into_generator().into_root_schema_for::<T>().into()
}

/// A later version may add fields to what it sends.
fn allow_more_fields(schema: &mut Value) {
    if let Some(fields) = schema.as_object_mut() {
        fields.retain(|name, value| name != "additionalProperties" || *value != false);
        fields.values_mut().for_each(allow_more_fields);
    }
}

/// Adds one object's properties to another's.
pub(crate) fn add_properties(schema: &mut Value, more: &Value) {
    for (name, property) in more["properties"].as_object().into_iter().flatten() {
        schema["properties"][name] = property.clone();
    }
}
