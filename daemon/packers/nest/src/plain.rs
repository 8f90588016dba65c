//! A nest on one strip or one size of sheet, with no margin and no mirroring. [`order`] has those.

use common::request::{one, plain};
use common::{Budget, Invalid, Method};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Paper, Rotations, Status, order};

/// The material, and the parts to cut from it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Problem {
    /// The fixed side of the strip or sheet, along y.
    pub width: f64,
    /// The kinds of part.
    pub parts: Vec<Part>,
    /// The least distance between two parts. Parts may touch the edge of the material.
    #[serde(default)]
    pub spacing: f64,
    /// Cut from as few sheets of this length along x as possible, instead of from one strip.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sheet_length: Option<f64>,
    /// The parameters of the paper's method.
    #[serde(default)]
    pub paper: Paper,
}

/// One kind of part.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Part {
    /// Its name.
    pub id: String,
    /// The corners of its outer edge as `[x, y]`, in either direction.
    pub outline: Vec<[f64; 2]>,
    /// The outlines of its holes, in which other parts may lie.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub holes: Vec<Vec<[f64; 2]>>,
    /// The number of copies.
    #[serde(default = "one::<u32>")]
    pub count: u32,
    /// How it may be turned.
    #[serde(default)]
    pub rotations: Rotations,
}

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

impl Problem {
    /// Refuses an impossible field by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.as_order().validate()
    }

    fn as_order(&self) -> order::Problem {
        let part = |part: &Part| order::Part {
            id: part.id.clone(),
            outline: part.outline.clone(),
            holes: part.holes.clone(),
            count: part.count,
            rotations: part.rotations.clone(),
            mirror: false,
        };
        order::Problem {
            width: Some(self.width),
            parts: self.parts.iter().map(part).collect(),
            spacing: self.spacing,
            margin: 0.0,
            sheet_length: self.sheet_length,
            stock: Vec::new(),
            paper: self.paper,
        }
    }
}

/// Searches until the shortest layout is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let solution = order::solve(&problem.as_order(), method, seed, budget)?;
    let placement = |placed: order::Placement| Placement {
        part: placed.part,
        rotation: placed.rotation,
        x: placed.x,
        y: placed.y,
        sheet: placed.sheet,
    };
    Ok(Solution {
        status: solution.status,
        length: solution.length,
        bound: solution.bound,
        density: solution.density,
        sheets: solution.sheets,
        placements: solution.placements.into_iter().map(placement).collect(),
        effort: solution.effort,
    })
}

/// Refuses a solution that breaks a rule of the problem or misstates its figures.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let placement = |placed: &Placement| order::Placement {
        part: placed.part.clone(),
        rotation: placed.rotation,
        mirrored: false,
        x: placed.x,
        y: placed.y,
        sheet: placed.sheet,
    };
    let solution = order::Solution {
        status: solution.status,
        length: solution.length,
        bound: solution.bound,
        density: solution.density,
        sheets: solution.sheets,
        sheet_stock: Vec::new(),
        placements: solution.placements.iter().map(placement).collect(),
        effort: solution.effort,
    };
    order::check(&problem.as_order(), &solution)
}
