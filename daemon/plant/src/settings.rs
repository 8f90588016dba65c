//! The settings that decide what the plant does. They are journalled, so they hold no secrets.

use std::collections::BTreeMap;

use packers::Invalid;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{FishSettings, JobSettings, check_range, read_fields};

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

/// What kind a cell is, and its settings.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum CellSettings {
    /// A robot that packs fish.
    Fish(FishSettings),
    /// A queue of packing jobs.
    Jobs(JobSettings),
}

impl CellSettings {
    /// Reads the settings of a cell of `kind`, naming the field at fault.
    pub fn read(kind: &str, fields: &Value) -> Result<Self, Invalid> {
        match kind {
            "fish" => read_fields(fields).map(Self::Fish),
            "jobs" => read_fields(fields).map(Self::Jobs),
            _ => Err(Invalid::new(
                "kind",
                format!("`{kind}` is neither `fish` nor `jobs`"),
            )),
        }
    }

    /// The word for this kind of cell.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Fish(_) => "fish",
            Self::Jobs(_) => "jobs",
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
        }
    }
}

/// How long a device may stay silent before its command is sent again.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Timeouts {
    /// Seconds from a command to its `ack`.
    pub ack: f64,
    /// Seconds from the robot's `ack` to its `done`.
    pub robot: f64,
    /// The same for the salter.
    pub salt: f64,
    /// The same for the truck.
    pub truck: f64,
    /// The same for the conveyor.
    pub conveyor: f64,
    /// The same for a job cell's loader.
    pub load: f64,
    /// Seconds that a fish which arrived unmeasured waits for its measurement.
    pub measurement: f64,
    /// How often a command is sent again, in each of its two waits, before the cell faults.
    pub resends: u32,
}

impl Default for Timeouts {
    fn default() -> Self {
        Self {
            ack: 2.0,
            robot: 5.0,
            salt: 15.0,
            truck: 300.0,
            conveyor: 5.0,
            load: 60.0,
            measurement: 2.0,
            resends: 5,
        }
    }
}

impl Timeouts {
    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        let waits = [
            ("ack", self.ack),
            ("robot", self.robot),
            ("salt", self.salt),
            ("truck", self.truck),
            ("conveyor", self.conveyor),
            ("load", self.load),
            ("measurement", self.measurement),
        ];
        waits
            .into_iter()
            .try_for_each(|(field, seconds)| check_seconds(field, seconds))?;
        check_range("resends", self.resends, 0..=1000)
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

pub(crate) fn breaks_a_topic(c: char) -> bool {
    c == '+' || c == '#' || c.is_control() || c.is_whitespace()
}

pub(crate) fn check_seconds(field: &str, seconds: f64) -> Result<(), Invalid> {
    check_range(field, seconds, 0.001..=86_400.0)
}
