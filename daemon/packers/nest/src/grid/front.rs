//! What the beam needs to know of the edge between the filled and the open material.

use crate::orientation::Orientation;

/// A kind of part in one orientation. Those of a kind are listed together.
pub(super) struct Figure {
    pub(super) kind: usize,
    pub(super) orientation: Orientation,
    pub(super) cells: f64,
    /// The cells of waste that it is worth to be rid of it, before any learning.
    pub(super) price: f32,
}

#[derive(Clone, Copy)]
pub(crate) struct GridRoom {
    /// Over all sheets.
    pub(super) columns: usize,
    pub(super) sheet_columns: usize,
    /// The most waste with which all figures still fit.
    pub(super) spare_cells: f64,
}

impl GridRoom {
    /// The end of the sheet that `column` is on.
    pub(super) fn end_after(&self, column: usize) -> usize {
        ((column / self.sheet_columns + 1) * self.sheet_columns).min(self.columns)
    }
}

/// A figure with the lower left corner of its box.
#[derive(Clone, Copy)]
pub(super) struct Move {
    pub(super) figure: u32,
    pub(super) row: u32,
    pub(super) column: usize,
}

/// Takes a move with the waste, real and expected, of the front that it leads to.
pub(super) type Offer<'a> = &'a mut dyn FnMut(Move, f32);

pub(super) trait Surface: Sync {
    type Front: Clone + Send + std::hash::Hash;

    /// The share of a left-over figure's gain in price that the last figure placed gets.
    const LATE: f32;

    fn empty(&self, room: &GridRoom) -> Self::Front;

    /// About how many bytes a front takes.
    fn front_size(&self) -> usize;

    /// Offers the moves into the first gap that takes any of the kinds `left`. May close
    /// gaps that take none. Returns the work.
    fn moves(&self, front: &mut Self::Front, left: &[u16], room: &GridRoom, offer: Offer) -> usize;

    /// Makes a move that was offered.
    fn apply(&self, front: &Self::Front, chosen: Move, room: &GridRoom) -> Self::Front;
}
