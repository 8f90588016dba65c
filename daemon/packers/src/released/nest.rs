//! Lays out flat parts on a strip of fixed width, or on sheets, using as little length as possible.
//!
//! The problem is that of Pargas and Jain, "A Parallel Stochastic Optimization Algorithm for Solving
//! 2D Bin Packing Problems", widened from block letters to any outline. The width is along y.
//!
//! The types here are for one strip or one size of sheet, with no margin and no mirroring. [`order`] has those.
//!
//! ```
//! # use packers::{Budget, Method, nest};
//! let problem = serde_json::from_str(r#"{
//!     "width": 2,
//!     "parts": [{"id": "ell", "outline": [[0,0], [2,0], [2,1], [1,1], [1,2], [0,2]], "count": 2}]
//! }"#)?;
//! let solution = nest::solve(&problem, Method::Best, 0, Budget::new(10))?;
//! assert_eq!((solution.length, solution.density), (3.0, 1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use common::request::{Invalid, Method, one, plain};
use common::search::Budget;
use packers_nest::{blank, order as today};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use packers_nest::{Paper, Rotations, Status, VERSION, order};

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

converts! { Placement, |_| blank::placement(), [part, rotation, x, y, sheet] }

impl Problem {
    /// Refuses an impossible field by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.today().validate()
    }

    fn today(&self) -> order::Problem {
        let part = |frozen: &Part| {
            let mut part = blank::part();
            (part.id, part.count) = (frozen.id.clone(), frozen.count);
            (part.outline, part.holes) = (frozen.outline.clone(), frozen.holes.clone());
            part.rotations = frozen.rotations.clone();
            part
        };
        let mut today = blank::problem();
        today.parts = self.parts.iter().map(part).collect();
        (today.width, today.sheet_length) = (Some(self.width), self.sheet_length);
        (today.spacing, today.paper) = (self.spacing, self.paper);
        today
    }
}

/// Searches until the shortest layout is proved or the budget is spent, and checks the result.
pub fn solve(
    problem: &Problem,
    method: Method,
    seed: u64,
    budget: Budget,
) -> Result<Solution, Invalid> {
    let solution = order::solve(&problem.today(), method, seed, budget)?;
    Ok(Solution {
        status: solution.status,
        length: solution.length,
        bound: solution.bound,
        density: solution.density,
        sheets: solution.sheets,
        placements: solution.placements.iter().map(Placement::of).collect(),
        effort: solution.effort,
    })
}

/// Refuses a solution that breaks a rule of the problem or misstates its figures.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let mut today = blank::solution(solution.status);
    today.placements = solution.placements.iter().map(Placement::today).collect();
    (today.length, today.bound) = (solution.length, solution.bound);
    (today.density, today.sheets) = (solution.density, solution.sheets);
    today.effort = solution.effort;
    order::check(&problem.today(), &today)
}
