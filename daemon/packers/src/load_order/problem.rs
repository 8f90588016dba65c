//! The request, its validation and the result.

use std::collections::HashMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::MAX_BOXES;
use crate::Invalid;
use crate::number::plain;
use crate::physics::{Cuboid, Fault, Pile};
use crate::scale::Scale;

pub(crate) const SIDES: [&str; 3] = ["length", "width", "height"];

const MAX_NAME_BYTES: usize = 200;

/// The most boxes that an error names.
const MAX_NAMED: usize = 12;

/// A finished packing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Problem {
    pub container: Container,
    /// Each with a name of its own.
    pub placements: Vec<Placement>,
    #[serde(default)]
    pub access: Access,
}

/// Inner sizes along x, y and z.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Container {
    #[serde(serialize_with = "plain")]
    pub length: f64,
    #[serde(serialize_with = "plain")]
    pub width: f64,
    #[serde(serialize_with = "plain")]
    pub height: f64,
    /// The payload. It has no bearing on a loading order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_mass: Option<f64>,
}

/// A box by its corner nearest the origin and its sizes along x, y and z.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Placement {
    #[serde(rename = "box")]
    pub name: String,
    /// Counts from 1. Absent when only one container may be used.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub container: Option<u32>,
    #[serde(serialize_with = "plain")]
    pub x: f64,
    #[serde(serialize_with = "plain")]
    pub y: f64,
    #[serde(serialize_with = "plain")]
    pub z: f64,
    #[serde(serialize_with = "plain")]
    pub length: f64,
    #[serde(serialize_with = "plain")]
    pub width: f64,
    #[serde(serialize_with = "plain")]
    pub height: f64,
}

/// The way boxes come in.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Access {
    /// From above: no box goes in under another.
    #[default]
    Top,
    /// Through the door at x = length: no box goes in under or behind another.
    Door,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// The names in loading order.
    pub order: Vec<String>,
    /// The length of the path through the boxes' centres.
    #[serde(serialize_with = "plain")]
    pub travel: f64,
    /// With the paper's method, the entries of its matrix T other than 0, as row, column and value.
    /// Rows and columns count the request's placements from 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub matrix: Option<Vec<[usize; 3]>>,
    /// Always 0, as there is no search.
    pub effort: u64,
}

impl Container {
    pub(crate) fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    /// Validates the container, and starts a scale with its sizes.
    pub(crate) fn scale(&self) -> Result<Scale, Invalid> {
        let mut scale = Scale::default();
        for (side, size) in SIDES.into_iter().zip(self.size()) {
            let admitted = scale.admit_size(side, size);
            admitted.map_err(|invalid| invalid.within("container"))?;
        }
        match self.max_mass {
            Some(mass) if !(mass.is_finite() && mass >= 0.0) => {
                let cause = format!("must be 0 or more, not {mass}");
                Err(Invalid::new("container.max_mass", cause))
            }
            _ => Ok(scale),
        }
    }
}

impl Placement {
    pub(crate) fn size(&self) -> [f64; 3] {
        [self.length, self.width, self.height]
    }

    /// Validates the numbers and makes room for them in `scale`.
    pub(crate) fn admit(&self, scale: &mut Scale) -> Result<(), Invalid> {
        for (axis, value) in [("x", self.x), ("y", self.y), ("z", self.z)] {
            scale.admit_coordinate(axis, value)?;
        }
        let mut sizes = SIDES.into_iter().zip(self.size());
        sizes.try_for_each(|(side, size)| scale.admit_size(side, size))
    }

    pub(crate) fn cuboid(&self, scale: Scale) -> Cuboid {
        let steps = |lengths: [f64; 3]| lengths.map(|length| scale.steps(length));
        Cuboid::at(steps([self.x, self.y, self.z]), steps(self.size()))
    }
}

impl Problem {
    /// Checks names and numbers. Faults of the packing itself are found by [`solve`](super::solve).
    pub fn validate(&self) -> Result<(), Invalid> {
        self.scale().map(drop)
    }

    fn scale(&self) -> Result<Scale, Invalid> {
        let mut scale = self.container.scale()?;
        if self.placements.len() > MAX_BOXES {
            let cause = format!("must hold at most {MAX_BOXES} boxes");
            return Err(Invalid::new("placements", cause));
        }
        let names = self.placements.iter().map(|placement| &*placement.name);
        check_names(names, "placements", "box")?;
        for (row, placement) in self.placements.iter().enumerate() {
            let here = |invalid: Invalid| invalid.within(&format!("placements[{row}]"));
            placement.admit(&mut scale).map_err(here)?;
            if placement.container != self.placements[0].container {
                let cause = "differs from the first box's; order one container at a time";
                return Err(here(Invalid::new("container", cause)));
            }
        }
        Ok(scale)
    }

    /// The packing in whole steps, if no box protrudes, overlaps or floats.
    pub(super) fn pile(&self) -> Result<(Pile, Scale), Invalid> {
        let scale = self.scale()?;
        let bodies = self.placements.iter().map(|p| p.cuboid(scale)).collect();
        let walls = self.container.size().map(|size| scale.steps(size));
        let pile = Pile::new(bodies, walls).map_err(|fault| self.refusal(fault))?;
        pile.check_grounded().map_err(|fault| self.refusal(fault))?;
        Ok((pile, scale))
    }

    pub(super) fn quoted(&self, body: usize) -> String {
        format!("`{}`", self.placements[body].name)
    }

    pub(super) fn refusal(&self, fault: Fault) -> Invalid {
        let (body, cause) = fault.describe(|body| self.quoted(body));
        Invalid::new(format!("placements[{body}]"), cause)
    }

    /// The refusal of boxes of which each must go in before the next, and the last before the first.
    pub(super) fn deadlock(&self, cycle: &[usize]) -> Invalid {
        let named = cycle.iter().take(MAX_NAMED);
        let mut names: Vec<String> = named.map(|&body| self.quoted(body)).collect();
        if cycle.len() > MAX_NAMED {
            names.push(format!("{} more", cycle.len() - MAX_NAMED));
        }
        names.extend(names.first().cloned());
        let chain = names.join(" before ");
        let cause = format!("cannot be loaded through the door, which needs {chain}");
        Invalid::new("placements", cause)
    }
}

/// Refuses an empty, overlong or repeated name in `field` of the rows of `list`.
pub(crate) fn check_names<'a>(
    names: impl ExactSizeIterator<Item = &'a str>,
    list: &str,
    field: &str,
) -> Result<(), Invalid> {
    let mut rows = HashMap::with_capacity(names.len());
    for (row, name) in names.enumerate() {
        let cause = if name.is_empty() || name.len() > MAX_NAME_BYTES {
            format!("must be 1 to {MAX_NAME_BYTES} bytes long")
        } else if let Some(first) = rows.insert(name, row) {
            format!("`{name}` is already the name of {list}[{first}]")
        } else {
            continue;
        };
        return Err(Invalid::new(format!("{list}[{row}].{field}"), cause));
    }
    Ok(())
}
