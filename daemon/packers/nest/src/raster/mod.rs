//! Parts as cells of a bit array: exactly if they lie on a grid, and else rounded outwards.

mod footprint;

pub(super) use footprint::Footprint;

use common::geometry::Point;
use common::search::{Budget, Stop, parallel, poll, sort};

use super::lattice::ENDLESS;
use super::model::{Kind, Model, Pose};
use super::orientation::Orientation;

const MAX_ROWS: usize = 2048;
/// The most cells along the largest part.
const MAX_COLUMNS_A_PART: f64 = 256.0;
const MAX_ORIENTATIONS: usize = 8;

pub(super) struct Raster {
    pub(super) cell: Point,
    pub(super) rows: usize,
    pub(super) sheet_columns: usize,
    /// Whether the cells are those of the model's lattice.
    pub(super) is_exact: bool,
    /// For each kind, its distinct orientations by rising angle.
    pub(super) footprints: Vec<Vec<Footprint>>,
}

/// A footprint's lower left corner. Columns count on through the sheets.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spot {
    pub(super) kind: usize,
    pub(super) orientation: usize,
    pub(super) column: usize,
    pub(super) row: usize,
}

impl Raster {
    /// `cells_a_part` lie along the side of an average part, if the parts are on no usable grid.
    pub(super) fn new(model: &Model, cells_a_part: f64, budget: Budget) -> Result<Self, Stop> {
        let mut raster = Self::without_footprints(model, cells_a_part);
        let of_kind = |kind| poll(budget).map(|()| raster.orientations(kind, model.spacing));
        raster.footprints = parallel::try_map(&model.kinds, of_kind)?;
        Ok(raster)
    }

    fn without_footprints(model: &Model, cells_a_part: f64) -> Self {
        let finest = (model.largest + model.spacing) / MAX_COLUMNS_A_PART;
        let lattice =
            (model.lattice).filter(|lattice| lattice.step >= finest && lattice.rows <= MAX_ROWS);
        let (cell, rows, sheet_columns) = match lattice {
            Some(lattice) => ([lattice.step; 2], lattice.rows, lattice.sheet_columns),
            None => {
                let boxed = |kind: &Kind| {
                    box_area(kind, kind.orientations[0], model.spacing) * kind.count as f64
                };
                let mean = model.kinds.iter().map(boxed).sum::<f64>() / model.copies() as f64;
                let side = (mean.sqrt() / cells_a_part).max(finest);
                // Whole cells span the material, so a part as large as it still fits.
                let divide = |length: f64, most: usize| {
                    let cells = ((length + model.spacing) / side).ceil().min(most as f64);
                    ((length + model.spacing) / cells, cells as usize)
                };
                let (height, rows) = divide(model.width, MAX_ROWS);
                let (breadth, columns) =
                    (model.sheet_length).map_or((side, ENDLESS), |length| divide(length, ENDLESS));
                ([breadth, height], rows, columns)
            }
        };
        Self {
            cell,
            rows,
            sheet_columns,
            is_exact: lattice.is_some(),
            footprints: Vec::new(),
        }
    }

    fn orientations(&self, kind: &Kind, spacing: f64) -> Vec<Footprint> {
        let mut orientations = kind.orientations.clone();
        sort::rising(&mut orientations, |&angle| box_area(kind, angle, spacing));
        orientations.truncate(MAX_ORIENTATIONS);
        sort::rising(&mut orientations, |own| own.degrees);
        let mut distinct: Vec<Footprint> = Vec::new();
        for orientation in orientations {
            let footprint = Footprint::new(
                kind,
                orientation,
                spacing,
                self.cell,
                [self.sheet_columns, self.rows],
            );
            if distinct.iter().all(|other| other.runs != footprint.runs) {
                distinct.push(footprint);
            }
        }
        distinct
    }

    pub(super) fn poses(&self, model: &Model, spots: &[Spot]) -> Vec<Pose> {
        let pose = |spot: &Spot| {
            let footprint = &self.footprints[spot.kind][spot.orientation];
            let column = spot.column % self.sheet_columns;
            let corner = [column as f64 * self.cell[0], spot.row as f64 * self.cell[1]];
            let sheet = spot.column / self.sheet_columns;
            model.pose(spot.kind, footprint.orientation, corner, sheet)
        };
        spots.iter().map(pose).collect()
    }
}

fn box_area(kind: &Kind, orientation: Orientation, spacing: f64) -> f64 {
    let [length, width] = kind.hull.bounds(orientation).size();
    (length + spacing) * (width + spacing)
}
