//! A plant's state as it is stored.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::kernel::cell::Attachments;

/// The stored state of one cell.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    /// The cell's name.
    pub cell: String,
    /// The cell's kind.
    pub kind: String,
    /// JSON that only the plant reads.
    pub state: String,
    /// Large parts of the state, by key. One never changes, so it need be written only once.
    pub attachments: BTreeMap<String, Arc<str>>,
}

impl Snapshot {
    pub(crate) fn new(cell: &str, kind: &str, (state, attachments): (String, Attachments)) -> Self {
        Self {
            cell: cell.into(),
            kind: kind.into(),
            state,
            attachments,
        }
    }
}
