//! Exact searches for figures on a grid: a beam that always fills the first gap.
//!
//! [`beam`] is the search and [`pricer`] runs it again and again. The filled part of the material is
//! a [`skyline`] if all figures are rectangles, and else a [`bitboard`].

mod beam;
mod bitboard;
mod cells;
mod front;
mod pricer;
mod roughness;
mod skyline;

use super::best::Worker;
use super::lattice::Lattice;
use super::model::{Model, Pose};
use super::raster::Raster;
use crate::random::Random;
use bitboard::Bitboard;
use front::{Figure, Move, Room};
use pricer::Pricer;
use skyline::Skyline;

pub(super) struct Grid<'a> {
    model: &'a Model,
    lattice: Lattice,
    figures: Vec<Figure>,
    surface: Surfaces,
}

enum Surfaces {
    Skyline(Skyline),
    Bitboard(Bitboard),
}

impl<'a> Grid<'a> {
    /// If all parts are rectangles on a grid.
    pub(super) fn of_rectangles(model: &'a Model) -> Option<Self> {
        let lattice = model.lattice?;
        let (figures, skyline) = Skyline::new(model, lattice)?;
        Some(Self {
            model,
            lattice,
            figures,
            surface: Surfaces::Skyline(skyline),
        })
    }

    /// If all parts are on a grid that is coarse enough.
    pub(super) fn of_figures(model: &'a Model, raster: &Raster) -> Option<Self> {
        let lattice = model.lattice?;
        let (figures, bitboard) = Bitboard::new(raster)?;
        Some(Self {
            model,
            lattice,
            figures,
            surface: Surfaces::Bitboard(bitboard),
        })
    }

    pub(super) fn worker(&self, random: Random) -> Box<dyn Worker + '_> {
        match &self.surface {
            Surfaces::Skyline(skyline) => Box::new(Pricer::new(self, skyline, random)),
            Surfaces::Bitboard(bitboard) => Box::new(Pricer::new(self, bitboard, random)),
        }
    }

    /// The room of a layout shorter than `length`, if the figures' cells fit into it.
    pub(super) fn room_below(&self, length: f64) -> Option<Room> {
        let columns = self.lattice.columns_below(self.model, length);
        let kinds = self
            .figures
            .chunk_by(|a, b| a.kind == b.kind)
            .map(|turns| &turns[0]);
        let cells: f64 = kinds
            .map(|figure| figure.cells * self.model.kinds[figure.kind].count as f64)
            .sum();
        let spare_cells = columns as f64 * self.lattice.rows as f64 - cells;
        (spare_cells >= 0.0).then_some(Room {
            columns,
            sheet_columns: self.lattice.sheet_columns,
            spare_cells,
        })
    }

    fn pose(&self, placed: Move) -> Pose {
        let Figure { kind, degrees, .. } = self.figures[placed.figure as usize];
        let Lattice {
            step,
            sheet_columns,
            ..
        } = self.lattice;
        let corner = [
            (placed.column % sheet_columns) as f64 * step,
            f64::from(placed.row) * step,
        ];
        self.model
            .pose(kind, degrees, corner, placed.column / sheet_columns)
    }
}
