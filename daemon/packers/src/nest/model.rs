//! A valid problem, as the searches see it.

use super::hull::Hull;
pub(super) use super::kind::{FIT, Kind};
use super::lattice::Lattice;
use super::outline::{MAX_DISTANCE, Outline};
use super::rotations::RIGHT_ANGLES;
use super::{Part, Problem, Rotations};
use crate::Invalid;
use crate::parallel;
use crate::plane::{Bounds, Point, distance, edges, minus};

/// The least mean thickness of a part, as a share of the largest part's size.
const MIN_THICKNESS: f64 = 2e-5;
/// The most that the spacing may be, in sizes of the largest part.
const MAX_SPACING: f64 = 100.0;
/// A part that may turn freely starts with this many of its longest sides along an axis.
const RESTING_SIDES: usize = 2;
/// The steps of a half turn that are tried for a part that fits on none of its sides.
const DIAGONAL_STEPS: u32 = 3600;

pub(super) struct Model {
    pub(super) width: f64,
    pub(super) spacing: f64,
    pub(super) sheet_length: Option<f64>,
    pub(super) kinds: Vec<Kind>,
    /// The size of the largest part.
    pub(super) largest: f64,
    /// Of all copies.
    pub(super) area: f64,
    /// No layout is shorter.
    pub(super) bound: f64,
    /// The grid that every part's edges follow, if there is one.
    pub(super) lattice: Option<Lattice>,
}

/// Where one copy lies.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pose {
    pub(super) kind: usize,
    pub(super) degrees: f64,
    pub(super) centre: Point,
    /// From 0. A strip is one endless sheet.
    pub(super) sheet: u32,
}

impl Problem {
    /// Refuses an impossible field by name.
    pub fn validate(&self) -> Result<(), Invalid> {
        Model::new(self).map(drop)
    }
}

impl Model {
    pub(super) fn new(problem: &Problem) -> Result<Self, Invalid> {
        let outlines = outlines(problem)?;
        let mut model = Self {
            width: problem.width,
            spacing: problem.spacing,
            sheet_length: problem.sheet_length,
            kinds: Vec::new(),
            largest: outlines.iter().map(|part| part.size).fold(0.0, f64::max),
            area: 0.0,
            bound: 0.0,
            lattice: None,
        };
        for (field, length, most) in [
            ("spacing", model.spacing, MAX_SPACING),
            ("width", model.width, MAX_DISTANCE),
        ] {
            if length > most * model.largest {
                let cause = format!("must be at most {most} times the size of the largest part");
                return Err(Invalid::new(field, cause));
            }
        }
        let parts = outlines.into_iter().zip(&problem.parts);
        let kinds = parallel::map(parts, |(outline, part)| model.kind(part, outline));
        model.kinds = first_refusal(problem, kinds)?;
        model.area = (model.kinds.iter())
            .map(|kind| kind.area * kind.count as f64)
            .sum();
        model.bound =
            (model.kinds.iter().map(Kind::least_length)).fold(model.area / model.width, f64::max);
        model.lattice = Lattice::find(problem, &model.kinds, model.largest);
        if let Some(lattice) = model.lattice.filter(|lattice| lattice.loses_nothing) {
            model.bound = model.bound.max(lattice.least_length(model.area));
        }
        Ok(model)
    }

    fn kind(&self, part: &Part, outline: Outline) -> Result<Kind, Invalid> {
        outline.check_simple()?;
        let sides = outline.rings.iter().flat_map(|ring| edges(ring));
        let perimeter: f64 = sides.map(|[a, b]| distance(b, a)).sum();
        let thickness = 2.0 * outline.area / perimeter;
        if thickness < MIN_THICKNESS * self.largest {
            let cause = format!(
                "has next to no area: it is thinner than {MIN_THICKNESS} of the largest part's size"
            );
            return Err(Invalid::new("outline", cause));
        }
        let hull = Hull::new(&outline.rings[0]);
        let angles = self.fitting_angles(&part.rotations, &hull);
        if angles.is_empty() {
            let room = match self.sheet_length {
                Some(length) => format!("a sheet of {length} by {}", self.width),
                None => format!("a strip of width {}", self.width),
            };
            let [length, width] = hull.bounds(0.0).size().map(|side| side as f32);
            let cause = format!("is {length} by {width} and fits {room} at no allowed rotation");
            return Err(Invalid::new("outline", cause));
        }
        Ok(Kind {
            rings: outline.rings,
            centre: outline.centre,
            area: outline.area,
            thickness,
            hull,
            count: part.count as usize,
            angles,
            turns_freely: part.rotations == Rotations::Any,
        })
    }

    fn fitting_angles(&self, rotations: &Rotations, hull: &Hull) -> Vec<f64> {
        let fits = |degrees: &f64| self.holds(&hull.bounds(*degrees));
        let around = |degrees: f64| RIGHT_ANGLES.map(|right| (degrees + right) % 360.0);
        let mut angles: Vec<f64> = match rotations {
            Rotations::Listed(angles) => angles.clone(),
            Rotations::Any => {
                let resting = hull.resting_angles();
                let diagonal = (0..DIAGONAL_STEPS)
                    .map(|step| f64::from(step) * 180.0 / f64::from(DIAGONAL_STEPS));
                let fits_somehow = |degrees: &f64| around(*degrees).iter().any(fits);
                let starts = resting.into_iter().chain(diagonal).filter(fits_somehow);
                let starts = starts.take(RESTING_SIDES).chain([0.0]);
                starts.flat_map(around).collect()
            }
        };
        angles.retain(fits);
        angles.sort_by(f64::total_cmp);
        angles.dedup();
        angles
    }

    /// Whether a box of this size fits the material.
    pub(super) fn holds(&self, bounds: &Bounds) -> bool {
        let [length, width] = bounds.size().map(|side| side * (1.0 - FIT));
        width <= self.width && self.sheet_length.is_none_or(|most| length <= most)
    }

    /// The pose of a part whose box has its lower left at `corner`.
    pub(super) fn pose(&self, kind: usize, degrees: f64, corner: Point, sheet: usize) -> Pose {
        Pose {
            kind,
            degrees,
            centre: minus(corner, self.kinds[kind].hull.bounds(degrees).low),
            sheet: sheet as u32,
        }
    }

    /// The material that `poses` use along x.
    pub(super) fn length(&self, poses: &[Pose]) -> f64 {
        let end = |pose: &Pose| {
            let before = f64::from(pose.sheet) * self.sheet_length.unwrap_or_default();
            before + pose.centre[0] + self.kinds[pose.kind].hull.bounds(pose.degrees).high[0]
        };
        poses.iter().map(end).fold(0.0, f64::max)
    }

    pub(super) fn copies(&self) -> usize {
        self.kinds.iter().map(|kind| kind.count).sum()
    }

    pub(super) fn density(&self, length: f64) -> f64 {
        (self.area / (length * self.width)).min(1.0)
    }

    pub(super) fn is_optimal(&self, length: f64) -> bool {
        length <= self.bound * (1.0 + FIT)
    }
}

/// The clean rings of every part of a problem that is within the limits.
pub(super) fn outlines(problem: &Problem) -> Result<Vec<Outline>, Invalid> {
    problem.check_limits()?;
    first_refusal(problem, parallel::map(&problem.parts, Outline::new))
}

fn first_refusal<T>(problem: &Problem, parts: Vec<Result<T, Invalid>>) -> Result<Vec<T>, Invalid> {
    let blamed =
        |(row, part): (usize, Result<T, Invalid>)| part.map_err(|why| problem.blame(row, why));
    parts.into_iter().enumerate().map(blamed).collect()
}
