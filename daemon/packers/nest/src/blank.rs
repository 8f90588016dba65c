//! Requests and results with nothing in them, for `packers` to fill from its frozen types. It does not release these.

use crate::order::{Part, Placement, Problem, Solution};
use crate::{Paper, Rotations, Status};

/// Of no material and no parts.
pub fn problem() -> Problem {
    Problem {
        width: None,
        parts: Vec::new(),
        spacing: 0.0,
        margin: 0.0,
        sheet_length: None,
        stock: Vec::new(),
        paper: Paper::default(),
    }
}

/// One copy, of no outline.
pub fn part() -> Part {
    Part {
        id: String::new(),
        outline: Vec::new(),
        holes: Vec::new(),
        count: 1,
        rotations: Rotations::default(),
        mirror: false,
    }
}

/// Of no placements.
pub fn solution(status: Status) -> Solution {
    Solution {
        status,
        length: 0.0,
        bound: 0.0,
        density: 0.0,
        sheets: None,
        sheet_stock: Vec::new(),
        placements: Vec::new(),
        effort: 0,
    }
}

/// Of no part, at the origin.
pub fn placement() -> Placement {
    Placement {
        part: String::new(),
        rotation: 0.0,
        mirrored: false,
        x: 0.0,
        y: 0.0,
        sheet: None,
    }
}
