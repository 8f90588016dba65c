//! The parts as figures on their grid.

use super::bitboard::Bitboard;
use super::front::{Figure, GridRoom, Move};
use super::skyline::Skyline;
use crate::lattice::Lattice;
use crate::model::{Model, Pose};
use crate::raster::Raster;

pub(crate) struct Grid<'a> {
    pub(super) model: &'a Model,
    lattice: Lattice,
    pub(super) figures: Vec<Figure>,
    pub(super) surface: Surfaces,
}

pub(super) enum Surfaces {
    Skyline(Skyline),
    Bitboard(Bitboard),
}

impl<'a> Grid<'a> {
    /// If all parts lie on a grid: as rectangles, or as the figures of a `raster` that is coarse enough.
    pub(crate) fn new(model: &'a Model, raster: Option<&Raster>) -> Option<Self> {
        let lattice = model.lattice?;
        let (figures, surface) = match raster {
            None => Skyline::new(model, lattice).map(|(all, own)| (all, Surfaces::Skyline(own)))?,
            Some(raster) => {
                Bitboard::new(raster).map(|(all, own)| (all, Surfaces::Bitboard(own)))?
            }
        };
        Some(Self {
            model,
            lattice,
            figures,
            surface,
        })
    }

    /// The room of a layout shorter than `length`, if the figures' cells fit into it.
    pub(crate) fn room_below(&self, length: f64) -> Option<GridRoom> {
        let columns = self.lattice.columns_below(length);
        let of_kind =
            |turns: &[Figure]| turns[0].cells * self.model.kinds[turns[0].kind].count as f64;
        let kinds = self.figures.chunk_by(|a, b| a.kind == b.kind);
        let cells: f64 = kinds.map(of_kind).sum();
        let spare_cells = columns as f64 * self.lattice.rows as f64 - cells;
        (spare_cells >= 0.0).then_some(GridRoom {
            columns,
            sheet_columns: self.lattice.sheet_columns,
            spare_cells,
        })
    }

    pub(super) fn pose(&self, placed: Move) -> Pose {
        let Figure {
            kind, orientation, ..
        } = self.figures[placed.figure as usize];
        let (step, sheet_columns) = (self.lattice.step, self.lattice.sheet_columns);
        let corner = [
            (placed.column % sheet_columns) as f64 * step,
            f64::from(placed.row) * step,
        ];
        self.model
            .pose(kind, orientation, corner, placed.column / sheet_columns)
    }
}
