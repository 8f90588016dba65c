//! A plain checker of layouts. It works on the parts as given and shares nothing with the searches.

mod core;

use std::collections::HashMap;

use common::geometry::{Bounds, Point, Ring, Turn, plus};
use common::request::{Invalid, require};
use common::search::{parallel, sort};
use rayon::prelude::*;

use self::core::Core;
use super::Rotations;
use super::model::outlines;
use super::outline::Outline;
use super::problem::{Problem, Stock};
use super::solution::Solution;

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
    rough_cores: Vec<Cores>,
}

/// Of a part as given, and mirrored.
type Cores = [Option<Core>; 2];

struct Placed {
    row: usize,
    part: usize,
    mirrored: bool,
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
        let widest = problem
            .sizes()
            .iter()
            .map(|size| size.width)
            .fold(0.0, f64::max);
        let slack = (SLACK * largest.min(widest)).max(LEAST_SLACK * largest);
        let rough_cores = cores(problem, &outlines, |rings| Core::rough(rings, slack));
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
        let sheets = sheet_sizes(problem, solution, &placed)?;
        let is_inside = |copy: &Placed| {
            let (size, clear) = (sheets(copy.sheet), problem.margin - slack);
            let Bounds { low, high } = copy.bounds;
            low[0].min(low[1]) >= clear
                && high[0] <= size.length - clear
                && high[1] <= size.width - clear
        };
        if let Some(outside) = placed.iter().find(|copy| !is_inside(copy)) {
            return Err(refusal(outside.row, "leaves the material"));
        }
        check_figures(problem, outlines, solution, &placed, &sheets, slack)?;
        sort::rising(&mut placed, |copy| copy.bounds.low[0]);
        sort::rising(&mut placed, |copy| copy.sheet);
        check_distances(&placed, &self.rough_cores, problem.spacing).or_else(|_| {
            let cores = cores(problem, outlines, |rings| Core::exact(rings, slack));
            check_distances(&placed, &cores, problem.spacing)
        })
    }
}

fn cores(
    problem: &Problem,
    outlines: &[Outline],
    core: impl Fn(&[Ring]) -> Option<Core> + Sync,
) -> Vec<Cores> {
    parallel::map(outlines.iter().zip(&problem.parts), |(outline, part)| {
        let flipped = |ring: &Ring| ring.iter().rev().map(|&[x, y]| [-x, y]).collect();
        let mirrored = part
            .mirror
            .then(|| outline.rings.iter().map(flipped).collect::<Vec<_>>());
        [
            core(&outline.rings),
            mirrored.and_then(|rings| core(&rings)),
        ]
    })
}

/// The size of each sheet by its number, once the count of sheets and the use of stock are checked.
fn sheet_sizes<'a>(
    problem: &Problem,
    solution: &'a Solution,
    placed: &[Placed],
) -> Result<impl Fn(u32) -> Stock + use<'a>, Invalid> {
    let last = placed.iter().map(|copy| copy.sheet).max();
    let is_counted = solution.sheets == last.filter(|_| problem.has_sheets())
        && last.is_some_and(|last| last as usize <= placed.len());
    require(
        is_counted,
        "sheets",
        || "is not the number of the last sheet",
    )?;
    let (sizes, chosen) = (problem.sizes(), &solution.sheet_stock);
    let listed = last.filter(|_| !problem.stock.is_empty()).unwrap_or(0);
    let is_listed =
        chosen.len() == listed as usize && chosen.iter().all(|&size| size < sizes.len());
    require(
        is_listed,
        "sheet_stock",
        || "must name a size for each sheet if there is `stock`, and else none",
    )?;
    for (row, size) in sizes.iter().enumerate() {
        let used = chosen.iter().filter(|&&chosen| chosen == row).count();
        let suffices = size.count.is_none_or(|count| used <= count as usize);
        require(suffices, "sheet_stock", || {
            format!("uses more of stock[{row}] than there are")
        })?;
    }
    Ok(move |sheet: u32| sizes[chosen.get(sheet as usize - 1).copied().unwrap_or(0)])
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
        if sheet.is_some() != problem.has_sheets() || sheet == Some(0) {
            let cause = "must have a sheet from 1 if there are sheets, and else none";
            return Err(refusal(row, cause));
        }
        let mirrored = placement.mirrored;
        if mirrored && !problem.parts[part].mirror {
            return Err(refusal(row, "is mirrored, which its part forbids"));
        }
        let turn = Turn::new(rotation);
        let lay = |[x, y]: Point| turn.apply([if mirrored { -x } else { x }, y]);
        let turned = || Bounds::around(outlines[part].rings[0].iter().copied().map(lay));
        let own = boxes.entry((part, mirrored, rotation.to_bits()));
        let centre = plus(lay(outlines[part].centre), [x, y]);
        placed.push(Placed {
            row,
            part,
            mirrored,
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
    sheets: &dyn Fn(u32) -> Stock,
    slack: f64,
) -> Result<(), Invalid> {
    let last = solution.sheets.unwrap_or(1);
    let ends = placed
        .iter()
        .filter(|copy| copy.sheet == last)
        .map(|copy| copy.bounds.high[0]);
    let end = ends.fold(0.0, f64::max) + problem.margin;
    let full = || (1..last).map(sheets);
    let length = full().map(|size| size.length).sum::<f64>() + end;
    let used = full().map(|size| size.length * size.width).sum::<f64>() + end * sheets(last).width;
    let density = placed
        .iter()
        .map(|copy| outlines[copy.part].area)
        .sum::<f64>()
        / used;
    let length_slack = slack.max(length * 1e-11);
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
fn check_distances(placed: &[Placed], cores: &[Cores], spacing: f64) -> Result<(), Invalid> {
    let frame = |copy: &Placed| (copy.degrees, copy.centre);
    let core = |copy: &Placed| &cores[copy.part][usize::from(copy.mirrored)];
    let crowds = |a: &Placed, b: &Placed| match (core(a), core(b)) {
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
