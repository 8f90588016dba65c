//! A valid problem, as the searches see it.

use common::geometry::{Point, distance, edges, minus};
use common::request::Invalid;
use common::search::{parallel, sort};

use super::Rotations;
use super::hull::Hull;
pub(super) use super::kind::{FIT, Kind};
use super::lattice::Lattice;
use super::material::Material;
use super::orientation::Orientation;
use super::outline::{MAX_DISTANCE, Outline};
use super::problem::{Part, Problem, Stock};
use super::rotations::RIGHT_ANGLES;

/// The least mean thickness of a part, as a share of the largest part's size.
const MIN_THICKNESS: f64 = 2e-5;
/// The most that the spacing may be, in sizes of the largest part.
const MAX_SPACING: f64 = 100.0;
/// A part that may turn freely starts with this many of its longest sides along an axis.
const RESTING_SIDES: usize = 2;
/// The steps of a half turn that are tried for a part that fits on none of its sides.
const DIAGONAL_STEPS: u32 = 3600;

pub(super) struct Model {
    /// The strip, or each size of sheet.
    pub(super) stock: Vec<Material>,
    /// This and `sheet_length` are of the narrowest. Only a plan deals with several sizes.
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
    pub(super) orientation: Orientation,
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
        let largest = outlines.iter().map(|part| part.size).fold(0.0, f64::max);
        let sizes = problem.sizes();
        let widest = sizes.iter().map(|size| size.width).fold(0.0, f64::max);
        for (field, length, most) in [
            ("spacing", problem.spacing, MAX_SPACING),
            ("width", widest, MAX_DISTANCE),
        ] {
            if length > most * largest {
                let cause = format!("must be at most {most} times the size of the largest part");
                return Err(Invalid::new(field, cause));
            }
        }
        let material = |size: &Stock| Material {
            width: size.width - 2.0 * problem.margin,
            sheet_length: (problem.has_sheets()).then_some(size.length - 2.0 * problem.margin),
            count: size
                .count
                .map_or(Material::UNLIMITED, |count| count as usize),
            cost: size.cost.unwrap_or(size.length * size.width),
        };
        let stock: Vec<_> = sizes.iter().map(material).collect();
        let parts = outlines.into_iter().zip(&problem.parts);
        let kinds = parallel::map(parts, |(outline, part)| {
            kind(part, outline, problem, &stock, largest)
        });
        let model = Self::of_kinds(
            stock,
            problem.spacing,
            first_refusal(problem, kinds)?,
            largest,
        );
        let supply: f64 = model
            .stock
            .iter()
            .map(|size| size.area() * size.count as f64)
            .sum();
        if model.area * (1.0 - FIT) > supply {
            let cause = format!(
                "is too little: its sheets have {:.1}% of the parts' area",
                100.0 * supply / model.area
            );
            return Err(Invalid::new("stock", cause));
        }
        Ok(model)
    }

    fn of_kinds(stock: Vec<Material>, spacing: f64, kinds: Vec<Kind>, largest: f64) -> Self {
        let narrowest = stock
            .iter()
            .fold(stock[0], |a, &b| if b.width < a.width { b } else { a });
        let widest = stock.iter().map(|size| size.width).fold(0.0, f64::max);
        let area = kinds.iter().map(|kind| kind.area * kind.count as f64).sum();
        let mut bound = (kinds.iter().map(Kind::least_length)).fold(area / widest, f64::max);
        let lattice =
            Lattice::find(narrowest, spacing, &kinds, largest).filter(|_| stock.len() == 1);
        if let Some(lattice) = lattice.filter(|lattice| lattice.loses_nothing) {
            bound = bound.max(lattice.least_length(area));
        }
        Self {
            stock,
            width: narrowest.width,
            spacing,
            sheet_length: narrowest.sheet_length,
            kinds,
            largest,
            area,
            bound,
            lattice,
        }
    }

    pub(super) fn fits(&self, kind: usize, stock: usize) -> bool {
        let kind = &self.kinds[kind];
        (kind.orientations.iter()).any(|&own| self.stock[stock].holds(&kind.hull.bounds(own)))
    }

    /// The problem of these counts on one size alone, and the place here of each of its kinds.
    /// Kinds that do not fit are left out, and there is no problem if none does.
    pub(super) fn only(&self, stock: usize, counts: &[usize]) -> Option<(Self, Vec<usize>)> {
        let material = self.stock[stock];
        let places = (0..counts.len()).filter(|&kind| counts[kind] > 0 && self.fits(kind, stock));
        let places: Vec<_> = places.collect();
        let kind = |&place: &usize| {
            let mut kind = self.kinds[place].clone();
            kind.orientations
                .retain(|&own| material.holds(&kind.hull.bounds(own)));
            kind.count = counts[place];
            kind
        };
        let kinds: Vec<_> = places.iter().map(kind).collect();
        (!kinds.is_empty()).then(|| {
            (
                Self::of_kinds(vec![material], self.spacing, kinds, self.largest),
                places,
            )
        })
    }

    pub(super) fn has_grid(&self, stock: usize) -> bool {
        Lattice::find(self.stock[stock], self.spacing, &self.kinds, self.largest).is_some()
    }

    pub(super) fn counts(&self) -> Vec<usize> {
        self.kinds.iter().map(|kind| kind.count).collect()
    }

    /// The pose of a part whose box has its lower left at `corner`.
    pub(super) fn pose(
        &self,
        kind: usize,
        orientation: Orientation,
        corner: Point,
        sheet: usize,
    ) -> Pose {
        Pose {
            kind,
            orientation,
            centre: minus(corner, self.kinds[kind].hull.bounds(orientation).low),
            sheet: sheet as u32,
        }
    }

    /// The material that `poses` use along x.
    pub(super) fn length(&self, poses: &[Pose]) -> f64 {
        let end = |pose: &Pose| {
            let before = f64::from(pose.sheet) * self.sheet_length.unwrap_or_default();
            before + pose.centre[0] + self.kinds[pose.kind].hull.bounds(pose.orientation).high[0]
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
        self.stock.len() == 1 && length <= self.bound * (1.0 + FIT)
    }
}

fn kind(
    part: &Part,
    outline: Outline,
    problem: &Problem,
    stock: &[Material],
    largest: f64,
) -> Result<Kind, Invalid> {
    outline.check_simple()?;
    let sides = outline.rings.iter().flat_map(|ring| edges(ring));
    let perimeter: f64 = sides.map(|[a, b]| distance(b, a)).sum();
    let thickness = 2.0 * outline.area / perimeter;
    if thickness < MIN_THICKNESS * largest {
        let cause = format!(
            "has next to no area: it is thinner than {MIN_THICKNESS} of the largest part's size"
        );
        return Err(Invalid::new("outline", cause));
    }
    let hull = Hull::new(&outline.rings[0]);
    let mut orientations = Vec::new();
    for mirrored in [false].into_iter().chain(part.mirror.then_some(true)) {
        let fitting = |material| fitting(&part.rotations, mirrored, &hull, material);
        orientations.extend(stock.iter().flat_map(fitting));
    }
    sort::rising(&mut orientations, |own| own.degrees);
    sort::rising(&mut orientations, |own| u32::from(own.mirrored));
    orientations.dedup();
    if orientations.is_empty() {
        let room = match (problem.width, problem.sheet_length) {
            (Some(width), Some(length)) => format!("a sheet of {length} by {width}"),
            (Some(width), None) => format!("a strip of width {width}"),
            (None, _) => "the sheets in `stock`".into(),
        };
        let margin = if problem.margin > 0.0 {
            ", within the margin,"
        } else {
            ""
        };
        let [length, width] = hull
            .bounds(Orientation::AS_DRAWN)
            .size()
            .map(|side| side as f32);
        let cause =
            format!("is {length} by {width} and fits {room}{margin} at no allowed rotation");
        return Err(Invalid::new("outline", cause));
    }
    Ok(Kind {
        rings: outline.rings,
        centre: outline.centre,
        area: outline.area,
        thickness,
        hull,
        count: part.count as usize,
        orientations,
        turns_freely: part.rotations == Rotations::Any,
    })
}

fn fitting(
    rotations: &Rotations,
    mirrored: bool,
    hull: &Hull,
    material: &Material,
) -> Vec<Orientation> {
    let lying = |degrees: f64| Orientation { mirrored, degrees };
    let fits = |degrees: &f64| material.holds(&hull.bounds(lying(*degrees)));
    let around = |degrees: f64| RIGHT_ANGLES.map(|right| (degrees + right) % 360.0);
    let angles: Vec<f64> = match rotations {
        Rotations::Listed(angles) => angles.clone(),
        Rotations::Any => {
            let resting = hull.resting_angles().into_iter();
            let resting = resting.map(|degrees| if mirrored { 360.0 - degrees } else { degrees });
            let diagonal =
                (0..DIAGONAL_STEPS).map(|step| f64::from(step) * 180.0 / f64::from(DIAGONAL_STEPS));
            let fits_somehow = |degrees: &f64| around(*degrees).iter().any(fits);
            let starts = resting.chain(diagonal).filter(fits_somehow);
            let starts = starts.take(RESTING_SIDES).chain([0.0]);
            starts.flat_map(around).collect()
        }
    };
    angles.into_iter().filter(fits).map(lying).collect()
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
