//! `[backup]`

use std::path::PathBuf;

use packers::Invalid;
use plant::check_range;
use serde::Deserialize;

#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Backup {
    /// No backups are made without one.
    pub(crate) folder: Option<PathBuf>,
    /// From one backup to the next.
    pub(crate) hours: f64,
    pub(crate) keep: u32,
}

impl Default for Backup {
    fn default() -> Self {
        Self {
            folder: None,
            hours: 24.0,
            keep: 7,
        }
    }
}

impl Backup {
    pub(super) fn validate(&self) -> Result<(), Invalid> {
        if self
            .folder
            .as_ref()
            .is_some_and(|it| it.as_os_str().is_empty())
        {
            return Err(Invalid::new("folder", "must name a folder"));
        }
        check_range("hours", self.hours, 0.0001..=8760.0)?;
        check_range("keep", self.keep, 1..=10_000)
    }
}
