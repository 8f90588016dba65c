//! A topic, with the JSON Schema of its payload.

use serde_json::Value;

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
