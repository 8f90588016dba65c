//! A plain checker of layouts. It works on the parts as given and shares nothing with the searches.

mod core;

use std::collections::HashMap;

use rayon::prelude::*;

use self::core::Core;
use super::model::outlines;
use super::outline::Outline;
use super::{Problem, Rotations, Solution};
use crate::Invalid;
use crate::invalid::require;
use crate::parallel;
use crate::plane::{Bounds, Point, Turn, plus};
use crate::sort;

/// How deep a part's edge may be crossed: this share of the width or of the largest part's size,
/// whichever is less.
const SLACK: f64 = 2e-6;
/// But at least this share of that size, or the slack drowns in rounding.
const LEAST_SLACK: f64 = 5e-8;
const ANGLE_SLACK: f64 = 1e-6;

/// Made before a search, so that little is left to do after its deadline.
pub(super) struct Checker<'a> {
    problem: &'a Problem,
    outlines: Vec<Outline>,
    slack: f64,
    rough_cores: Vec<Option<Core>>,
}

struct Placed {
    row: usize,
    part: usize,
    degrees: f64,
    centre: Point,
    bounds: Bounds,
    sheet: u32,
}

/// Refuses a solution that breaks a rule of the problem or misstates its figures.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    Checker::new(problem)?.check(solution)
}

impl<'a> Checker<'a> {
    pub(super) fn new(problem: &'a Problem) -> Result<Self, Invalid> {
        let outlines = outlines(problem)?;
        let largest = outlines.iter().map(|part| part.size).fold(0.0, f64::max);
        let slack = (SLACK * largest.min(problem.width)).max(LEAST_SLACK * largest);
        let rough_cores = parallel::map(&outlines, |part| Core::rough(&part.rings, slack));
        Ok(Self {
            problem,
            outlines,
            slack,
            rough_cores,
        })
    }

    pub(super) fn check(&self, solution: &Solution) -> Result<(), Invalid> {
        let (problem, outlines, slack) = (self.problem, &self.outlines, self.slack);
        let mut placed = place(problem, outlines, solution)?;
        let room = [problem.sheet_length.unwrap_or(f64::MAX), problem.width];
        let is_inside = |Bounds { low, high }| {
            (0..2).all(|axis| low[axis] >= -slack && high[axis] <= room[axis] + slack)
        };
        if let Some(outside) = placed.iter().find(|copy| !is_inside(copy.bounds)) {
            return Err(refusal(outside.row, "leaves the material"));
        }
        check_figures(problem, outlines, solution, &placed, slack)?;
        sort::rising(&mut placed, |copy| copy.bounds.low[0]);
        sort::rising(&mut placed, |copy| copy.sheet);
        check_distances(&placed, &self.rough_cores, problem.spacing).or_else(|_| {
            let cores = parallel::map(outlines, |part| Core::exact(&part.rings, slack));
            check_distances(&placed, &cores, problem.spacing)
        })
    }
}

fn refusal(row: usize, cause: impl Into<String>) -> Invalid {
    Invalid::new(format!("placements[{row}]"), cause)
}

fn place(
    problem: &Problem,
    outlines: &[Outline],
    solution: &Solution,
) -> Result<Vec<Placed>, Invalid> {
    let ids = problem.parts.iter().map(|part| &*part.id);
    let rows: HashMap<&str, usize> = ids.zip(0..).collect();
    let mut counts = vec![0; rows.len()];
    let mut boxes = HashMap::new();
    let mut placed = Vec::new();
    for (row, placement) in solution.placements.iter().enumerate() {
        let (rotation, x, y) = (placement.rotation, placement.x, placement.y);
        let sheet = placement.sheet;
        let part =
            *(rows.get(&*placement.part)).ok_or_else(|| refusal(row, "is of an unknown part"))?;
        counts[part] += 1;
        if !(rotation + x + y).is_finite() || !allows(&problem.parts[part].rotations, rotation) {
            return Err(refusal(row, "has a forbidden rotation or position"));
        }
        if sheet.is_some() != problem.sheet_length.is_some() || sheet == Some(0) {
            let cause = "must have a sheet from 1 if there are sheets, and else none";
            return Err(refusal(row, cause));
        }
        let turn = Turn::new(rotation);
        let corners = outlines[part].rings[0].iter();
        let turned = || Bounds::around(corners.map(|&point| turn.apply(point)));
        let own = boxes.entry((part, rotation.to_bits()));
        let centre = plus(turn.apply(outlines[part].centre), [x, y]);
        placed.push(Placed {
            row,
            part,
            degrees: rotation,
            centre,
            bounds: own.or_insert_with(turned).moved(centre),
            sheet: sheet.unwrap_or(1),
        });
    }
    match (problem.parts.iter().zip(counts)).find(|(part, count)| part.count != *count) {
        Some((part, count)) => {
            let cause = format!("has {count} of `{}`, not {}", part.id, part.count);
            Err(Invalid::new("placements", cause))
        }
        None => Ok(placed),
    }
}

fn allows(rotations: &Rotations, degrees: f64) -> bool {
    let is_same =
        |listed: &f64| ((degrees - listed + 180.0).rem_euclid(360.0) - 180.0).abs() <= ANGLE_SLACK;
    match rotations {
        Rotations::Listed(angles) => angles.iter().any(is_same),
        Rotations::Any => true,
    }
}

fn check_figures(
    problem: &Problem,
    outlines: &[Outline],
    solution: &Solution,
    placed: &[Placed],
    slack: f64,
) -> Result<(), Invalid> {
    let last_sheet = placed.iter().map(|copy| copy.sheet).max();
    let is_counted = solution.sheets == problem.sheet_length.and(last_sheet);
    require(
        is_counted,
        "sheets",
        || "is not the number of the last sheet",
    )?;
    let sheet_length = problem.sheet_length.unwrap_or_default();
    let ends = placed
        .iter()
        .map(|copy| f64::from(copy.sheet - 1) * sheet_length + copy.bounds.high[0]);
    let length = ends.fold(0.0, f64::max);
    let area: f64 = placed.iter().map(|copy| outlines[copy.part].area).sum();
    let density = area / (length * problem.width);
    let length_slack = slack.max(length * 1e-12);
    let bound = solution.bound;
    for (field, stated, real, slack) in [
        ("length", solution.length, length, length_slack),
        ("density", solution.density, density, 1e-4),
        ("bound", bound, bound.min(length), length_slack),
    ] {
        require((stated - real).abs() <= slack, field, || {
            format!("is {stated}, but the placements give {real}")
        })?;
    }
    Ok(())
}

/// The copies must be in order of sheet and left side.
fn check_distances(placed: &[Placed], cores: &[Option<Core>], spacing: f64) -> Result<(), Invalid> {
    let frame = |copy: &Placed| (copy.degrees, copy.centre);
    let crowds = |a: &Placed, b: &Placed| match (&cores[a.part], &cores[b.part]) {
        (Some(first), Some(second)) => first.crowds(frame(a), second, frame(b), spacing),
        _ => false,
    };
    let clash = placed.par_iter().enumerate().find_map_first(|(index, a)| {
        let in_reach =
            |b: &&Placed| b.sheet == a.sheet && b.bounds.low[0] <= a.bounds.high[0] + spacing;
        let mut later = placed[index + 1..].iter().take_while(in_reach);
        let other = later.find(|b| a.bounds.is_near(&b.bounds, spacing) && crowds(a, b))?;
        let cause = format!("overlaps or crowds placements[{}]", other.row);
        Some(refusal(a.row, cause))
    });
    clash.map_or(Ok(()), Err)
}
