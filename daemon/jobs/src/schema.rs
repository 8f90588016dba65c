//! JSON Schemas, made from the types that read and write the JSON.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::Value;

/// The schema of what packd accepts as a `T`.
pub fn as_read<T: JsonSchema>() -> Value {
    schema::<T>(SchemaSettings::draft07().for_deserialize())
}

/// The schema of a `T` that packd sends.
pub fn as_written<T: JsonSchema>() -> Value {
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
pub fn add_properties(schema: &mut Value, more: &Value) {
    for (name, property) in more["properties"].as_object().into_iter().flatten() {
        schema["properties"][name] = property.clone();
    }
}
