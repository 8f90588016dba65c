//! The settings that decide what the plant does. They are journalled, so they hold no secrets.

use std::collections::BTreeMap;

use jobs::read_fields;
use packers::Invalid;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::cells::fish::FishSettings;
use crate::cells::jobs::JobSettings;
use crate::cells::pallet::PalletSettings;
use crate::cells::{fish, jobs as jobs_cell, pallet};
use crate::kernel::description::Description;
use crate::kernel::topic::breaks_a_topic;

const MAX_CELLS: usize = 1000;
const MAX_NAME_BYTES: usize = 64;
const MAX_PREFIX_BYTES: usize = 256;

/// The topic prefix and the cells.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Settings {
    /// Begins every topic.
    pub prefix: String,
    /// The cells by name.
    pub cells: BTreeMap<String, CellSettings>,
}

impl Default for Settings {
    fn default() -> Self {
        let cells = [
            ("line1".into(), CellSettings::Fish(FishSettings::default())),
            (
                "planning".into(),
                CellSettings::Jobs(JobSettings::default()),
            ),
        ];
        Self {
            prefix: "packd".into(),
            cells: cells.into(),
        }
    }
}

impl Settings {
    /// Refuses an impossible setting by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        let bad_level = |level: &str| level.is_empty() || level.contains(breaks_a_topic);
        if self.prefix.split('/').any(bad_level)
            || self.prefix.starts_with('$')
            || self.prefix.len() > MAX_PREFIX_BYTES
        {
            let cause = format!(
                "must be topic levels without space, + or #, not begin with $, and fit {MAX_PREFIX_BYTES} bytes"
            );
            return Err(Invalid::new("prefix", cause));
        }
        if !(1..=MAX_CELLS).contains(&self.cells.len()) {
            return Err(Invalid::new(
                "cells",
                format!("must hold 1 to {MAX_CELLS} cells"),
            ));
        }
        for (name, cell) in &self.cells {
            let field = format!("cells.{name}");
            check_name(&field, name)?;
            cell.validate().map_err(|why| why.within(&field))?;
        }
        Ok(())
    }
}

/// Every kind of cell.
pub static DESCRIPTIONS: [Description; 3] = [
    fish::DESCRIPTION,
    pallet::DESCRIPTION,
    jobs_cell::DESCRIPTION,
];

/// What kind a cell is, and its settings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "a box would change a released variant"
)]
pub enum CellSettings {
    /// A robot that packs fish.
    Fish(FishSettings),
    /// A queue of packing jobs.
    Jobs(JobSettings),
    /// A robot that stacks boxes on pallets.
    Pallet(PalletSettings),
}

impl CellSettings {
    /// Reads the settings of a cell of `kind`, naming the field at fault.
    pub fn read(kind: &str, fields: &Value) -> Result<Self, Invalid> {
        match kind {
            "fish" => jobs::internal::read_with_tub(fields.clone()).map(Self::Fish),
            "pallet" => read_fields(fields).map(Self::Pallet),
            "jobs" => read_fields(fields).map(Self::Jobs),
            _ => Err(Invalid::new(
                "kind",
                format!("`{kind}` is not `fish`, `pallet` or `jobs`"),
            )),
        }
    }

    /// The word for this kind of cell.
    pub fn kind(&self) -> &'static str {
        self.description().kind
    }

    #[doc(hidden)]
    pub fn description(&self) -> &'static Description {
        match self {
            Self::Fish(_) => &fish::DESCRIPTION,
            Self::Jobs(_) => &jobs_cell::DESCRIPTION,
            Self::Pallet(_) => &pallet::DESCRIPTION,
        }
    }

    /// Whether other daemons on the broker serve this cell too.
    pub fn is_shared(&self) -> bool {
        matches!(self, Self::Jobs(jobs) if jobs.shared)
    }

    fn validate(&self) -> Result<(), Invalid> {
        match self {
            Self::Fish(settings) => settings.validate(),
            Self::Jobs(settings) => settings.validate(),
            Self::Pallet(settings) => settings.validate(),
        }
    }
}

/// Checks that a name can stand as one level of a topic.
pub fn check_name(field: &str, name: &str) -> Result<(), Invalid> {
    if !(1..=MAX_NAME_BYTES).contains(&name.len())
        || name.starts_with(['_', '$'])
        || name.contains(|c: char| c == '/' || breaks_a_topic(c))
    {
        let cause = format!(
            "a name has 1 to {MAX_NAME_BYTES} bytes, no space, /, + or #, and does not begin with _ or $"
        );
        return Err(Invalid::new(field, cause));
    }
    Ok(())
}
