//! What each topic carries, as JSON Schemas made from the types that read and write it.

use jobs::internal::as_written;
use serde_json::Value;

use crate::CellSettings;
use crate::kernel::effects::ErrorPayload;
use crate::kernel::intake::Receipt;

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
        CellSettings::Fish(_) => crate::cells::fish::channels(),
        CellSettings::Jobs(_) => crate::cells::jobs::channels(),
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
