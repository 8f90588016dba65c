//! The result.

use common::geometry::minus;
use common::request::{Invalid, Status, plain};
use common::search::sort;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::model::{FIT, Model};
use super::plan::Plan;
use super::problem::Problem;

/// The digits kept below the largest part's first; further ones are rounding noise.
const DIGITS: f64 = 9.0;

/// A layout of every part.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Solution {
    /// What is known about it.
    pub status: Status,
    /// The material used along x, with its margins. Every sheet but the last counts in full.
    #[serde(serialize_with = "plain")]
    pub length: f64,
    /// No layout has a shorter `length`.
    #[serde(serialize_with = "plain")]
    pub bound: f64,
    /// The parts' area over that of the material used, from 0 to 1.
    pub density: f64,
    /// The number of sheets, unless it is a strip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheets: Option<u32>,
    /// For each sheet, the place of its size in the request's `stock`, from 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sheet_stock: Vec<usize>,
    /// Every copy, by sheet and then from left to right.
    pub placements: Vec<Placement>,
    /// The units of work finished.
    pub effort: u64,
}

/// One copy of a part: its outline turns about (0, 0), then moves by `x` and `y`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Placement {
    /// The part's id.
    pub part: String,
    /// In degrees counter-clockwise.
    #[serde(serialize_with = "plain")]
    pub rotation: f64,
    /// Whether the outline's x is negated before it turns.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub mirrored: bool,
    /// From the start of the strip, or of its own sheet.
    #[serde(serialize_with = "plain")]
    pub x: f64,
    /// Across the width.
    #[serde(serialize_with = "plain")]
    pub y: f64,
    /// Its sheet, counted from 1, unless it is a strip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet: Option<u32>,
}

impl Solution {
    pub(super) fn new(
        problem: &Problem,
        model: &Model,
        plan: &Plan,
        effort: u64,
    ) -> Result<Self, Invalid> {
        let sizes = problem.sizes();
        if let Some((stock, lacking)) = plan.lacking(model).next() {
            let size = sizes[stock];
            let cause = format!(
                "is too little: the best layout found needs {lacking} more of {} by {}",
                size.length, size.width
            );
            return Err(Invalid::new("stock", cause));
        }
        let per_unit = libm::exp10((DIGITS - libm::log10(model.largest).floor()).max(0.0)).round();
        let tidy = |value: f64| (value * per_unit).round() / per_unit + 0.0;
        let (mut placements, mut sheet_stock) = (Vec::new(), Vec::new());
        for (sheet, number) in plan.sheets().zip(1..) {
            let mut poses = sheet.poses.clone();
            sort::rising(&mut poses, |pose| pose.centre[0]);
            placements.extend(poses.iter().map(|pose| {
                let centre = pose.orientation.map()(model.kinds[pose.kind].centre);
                let [x, y] = minus(pose.centre, centre).map(|at| tidy(at + problem.margin));
                Placement {
                    part: problem.parts[pose.kind].id.clone(),
                    rotation: pose.orientation.degrees,
                    mirrored: pose.orientation.mirrored,
                    x,
                    y,
                    sheet: problem.has_sheets().then_some(number),
                }
            }));
            sheet_stock.push(sheet.stock);
        }
        let margins = 2.0 * problem.margin;
        let sheets = sheet_stock.len();
        let length = tidy(plan.length(model) + margins * sheets as f64);
        let (status, bound) = if model.is_optimal(tidy(plan.length(model))) {
            (Status::Optimal, length)
        } else {
            let longest = model
                .stock
                .iter()
                .filter_map(|size| size.sheet_length)
                .reduce(f64::max);
            let fewest =
                longest.map_or(1.0, |longest| (model.bound / longest * (1.0 - FIT)).ceil());
            (
                Status::Feasible,
                tidy(model.bound + margins * fewest).min(length),
            )
        };
        let mut used = 0.0;
        for (sheet, number) in plan.sheets().zip(1..) {
            let size = sizes[sheet.stock];
            used += size.width
                * if number < sheets {
                    size.length
                } else {
                    sheet.length + margins
                };
        }
        if problem.stock.is_empty() {
            sheet_stock.clear();
        }
        Ok(Self {
            status,
            length,
            bound,
            density: (model.area / used).min(1.0),
            sheets: problem.has_sheets().then_some(sheets as u32),
            sheet_stock,
            placements,
            effort,
        })
    }
}
