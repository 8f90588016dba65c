//! The result.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Problem;
use super::model::{Model, Pose};
use crate::number::plain;
use crate::plane::{Turn, minus};
use crate::sort;
use crate::status::Status;

/// The digits kept below the largest part's first; further ones are rounding noise.
const DIGITS: f64 = 9.0;

/// A layout of every part.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Solution {
    /// What is known about it.
    pub status: Status,
    /// The material used along x. Every sheet but the last counts in full.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// No layout has a shorter `length`.
    #[serde(serialize_with = "plain")]
    pub bound: f64,
    /// The parts' area over `length` times the width, from 0 to 1.
    pub density: f64,
    /// The number of sheets, if the request has a `sheet_length`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheets: Option<u32>,
    /// Every copy, by sheet and then from left to right.
    pub placements: Vec<Placement>,
    /// The units of work finished.
    pub effort: u64,
}

/// One copy of a part: its outline turns about (0, 0), then moves by `x` and `y`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
pub struct Placement {
    /// The part's id.
    pub part: String,
    /// In degrees counter-clockwise.
    #[serde(serialize_with = "plain")]
    pub rotation: f64,
    /// From the start of the strip, or of its own sheet.
    #[serde(serialize_with = "plain")]
    pub x: f64,
    /// Across the width.
    #[serde(serialize_with = "plain")]
    pub y: f64,
    /// Its sheet, counted from 1, if the request has a `sheet_length`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet: Option<u32>,
}

impl Solution {
    pub(super) fn new(problem: &Problem, model: &Model, mut poses: Vec<Pose>, effort: u64) -> Self {
        let per_unit = libm::exp10((DIGITS - libm::log10(model.largest).floor()).max(0.0)).round();
        let tidy = |value: f64| (value * per_unit).round() / per_unit + 0.0;
        sort::rising(&mut poses, |pose| pose.centre[0]);
        sort::rising(&mut poses, |pose| pose.sheet);
        let placements = poses.iter().map(|pose| {
            let centre = Turn::new(pose.degrees).apply(model.kinds[pose.kind].centre);
            let [x, y] = minus(pose.centre, centre).map(tidy);
            Placement {
                part: problem.parts[pose.kind].id.clone(),
                rotation: pose.degrees,
                x,
                y,
                sheet: model.sheet_length.map(|_| pose.sheet + 1),
            }
        });
        let placements: Vec<Placement> = placements.collect();
        let length = tidy(model.length(&poses));
        let (status, bound) = if model.is_optimal(length) {
            (Status::Optimal, length)
        } else {
            (Status::Feasible, tidy(model.bound))
        };
        Self {
            status,
            length,
            bound,
            density: model.density(length),
            sheets: placements.last().and_then(|last| last.sheet),
            placements,
            effort,
        }
    }
}
