//! Whether the daemon can do its work.

use serde::Serialize;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, schemars::JsonSchema)]
pub(crate) struct Health {
    /// It is connected and subscribed, and the broker answers.
    pub(crate) broker: bool,
    /// Its last use of the database succeeded.
    pub(crate) database: bool,
    /// Why the database cannot be written; empty if it can.
    pub(crate) fault: String,
    /// Why the last scheduled backup failed, if it did.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) backup_fault: String,
}
