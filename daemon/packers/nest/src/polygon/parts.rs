//! The parts, prepared once for all workers.

use std::borrow::Cow;

use common::geometry::{Ring, edges, minus, mitred, norm, signed_area};
use common::search::{Budget, Stop, parallel, poll};

use super::shape::{Piece, Shape, single};
use super::{convex, simplify};
use crate::hull::Hull;
use crate::model::{Kind, Model};
use crate::orientation::Orientation;
use crate::tuning::{ADDED_AREA, CELL, ROUGH_AREA, SIZE_POWER};

/// An overlap this deep, as a share of the largest part's size, is rounding in single precision.
const TOLERANCE: f64 = 5e-7;
/// Parts keep this many tolerances apart if the strip is too narrow to forgive one.
const CLEARANCE: f64 = 3.0;
/// A part with more rotations than this is turned when needed.
const KEPT_ROTATIONS: usize = 12;
const KEPT_IN_ALL: usize = 10_000;
const MAX_CORNERS: usize = 96;
const MIN_CORNERS: usize = 16;
/// With many copies, each gets fewer corners.
const CORNERS_IN_ALL: usize = 200_000;
/// The most cells of the field along a part.
const MAX_CELLS: f64 = 32.0;

pub(crate) struct PreparedParts<'a> {
    pub(super) model: &'a Model,
    pub(super) kinds: Vec<PreparedPart>,
    pub(super) tolerance: f64,
    /// The distance kept between parts.
    pub(super) gap: f64,
}

pub(super) struct PreparedPart {
    unturned: Shape,
    kept: Vec<Shape>,
    /// Those of the kind's rotations that differ in outline.
    pub(super) orientations: Vec<Orientation>,
    /// The side of a cell in the field that it is placed by.
    pub(super) cell: f64,
}

impl<'a> PreparedParts<'a> {
    /// For layouts of up to this many `copies`.
    pub(crate) fn new(model: &'a Model, copies: usize, budget: Budget) -> Result<Self, Stop> {
        let areas = model.kinds.iter().map(|kind| kind.area);
        let smallest = areas.fold(f64::MAX, f64::min);
        let corners = (CORNERS_IN_ALL / copies.max(1)).clamp(MIN_CORNERS, MAX_CORNERS);
        let prepare =
            |index| poll(budget).map(|()| PreparedPart::new(model, index, smallest, corners));
        let tolerance = TOLERANCE * model.largest;
        let is_narrow = model.largest > 3.0 * model.width;
        let clearance = CLEARANCE * tolerance * f64::from(is_narrow);
        Ok(Self {
            model,
            kinds: parallel::try_map(0..model.kinds.len(), prepare)?,
            tolerance,
            gap: model.spacing + clearance,
        })
    }

    pub(super) fn shape(&self, kind: usize, orientation: Orientation) -> Cow<'_, Shape> {
        let PreparedPart { unturned, kept, .. } = &self.kinds[kind];
        match kept.iter().find(|shape| shape.orientation == orientation) {
            Some(shape) => Cow::Borrowed(shape),
            None => Cow::Owned(
                unturned.turned(orientation, self.model.kinds[kind].hull.bounds(orientation)),
            ),
        }
    }
}

impl PreparedPart {
    fn new(model: &Model, index: usize, smallest_area: f64, corners: usize) -> Self {
        let kind = &model.kinds[index];
        let is_of_use =
            |ring: &&Ring| signed_area(ring) > 0.0 || -signed_area(ring) >= smallest_area * 0.999;
        let rings = kind.rings.iter().filter(is_of_use).cloned().collect();
        let rings = simplify::cover(rings, corners, ADDED_AREA * kind.area);
        let area = rings.iter().map(|ring| signed_area(ring)).sum::<f64>();
        // The hull stands in for an outline that is too degenerate to cut up.
        let pieces = convex::pieces(&rings)
            .filter(|_| area >= kind.area * 0.999_999)
            .unwrap_or_else(|| {
                let hull = simplify::cover(vec![kind.hull.ring.clone()], corners, 0.0);
                convex::split(Hull::new(&hull.concat()).ring)
            });
        let bounds = kind.hull.bounds(Orientation::AS_DRAWN);
        let rough = simplify::cover(rings, corners, ROUGH_AREA * kind.area);
        let mut silhouette = Vec::new();
        for ring in rough {
            let widened = mitred(&ring, model.spacing / 2.0);
            silhouette.extend(edges(&widened).map(|edge| edge.map(single)));
        }
        let size = signed_area(&kind.hull.ring).sqrt() / model.largest;
        let unturned = Shape {
            kind: index,
            orientation: Orientation::AS_DRAWN,
            bounds,
            pieces: pieces.iter().map(Piece::new).collect(),
            silhouette,
            importance: libm::pow(size, SIZE_POWER) as f32,
        };
        let orientations = distinct_orientations(kind);
        let kept = orientations
            .iter()
            .take(KEPT_ROTATIONS.min(KEPT_IN_ALL / model.kinds.len()));
        let cell = (kind.thickness + model.spacing) * CELL;
        Self {
            kept: kept
                .map(|&orientation| unturned.turned(orientation, kind.hull.bounds(orientation)))
                .collect(),
            unturned,
            orientations,
            cell: cell.max((norm(bounds.size()) + model.spacing) / MAX_CELLS),
        }
    }
}

fn distinct_orientations(kind: &Kind) -> Vec<Orientation> {
    let mut orientations = kind.orientations.clone();
    if orientations.len() <= KEPT_ROTATIONS {
        let grain = kind.thickness * 1e-6;
        let mut seen = std::collections::HashSet::new();
        orientations.retain(|&orientation| {
            let (turn, low) = (orientation.map(), kind.hull.bounds(orientation).low);
            let rounded =
                |&point| minus(turn(point), low).map(|value| (value / grain + 0.5) as i64);
            let mut corners: Vec<[i64; 2]> = kind.rings.iter().flatten().map(rounded).collect();
            corners.sort_unstable();
            seen.insert(corners)
        });
    }
    orientations
}
