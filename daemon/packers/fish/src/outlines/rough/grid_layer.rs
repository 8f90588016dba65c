//! A layer as the grid holds it, and a move on it.

use super::{Field, Pose, Stencil};

#[derive(Clone)]
pub(in crate::outlines) struct GridLayer {
    pub field: Field,
    pub overlap_left: f32,
    /// The floor's area less that of the fish.
    pub free_area: f32,
    /// The area that it is expected to take yet.
    pub value: f32,
}

#[derive(Clone, Copy)]
pub(in crate::outlines) struct Move {
    pub pose: Pose,
    pub overlap: f32,
    /// Of the layer after it.
    pub value: f32,
}

impl GridLayer {
    pub(in crate::outlines) fn after(&self, shape: &Stencil, chosen: &Move) -> Self {
        let (mut grid, _) = self.with(shape, chosen.pose);
        grid.overlap_left -= chosen.overlap;
        grid.value = chosen.value;
        grid
    }

    /// The layer with the shape on it, and the overlap, which is not yet taken off what is left.
    pub(in crate::outlines) fn with(&self, shape: &Stencil, pose: Pose) -> (Self, f32) {
        let mut grid = self.clone();
        let overlap = grid.field.add(&shape.corners_at(pose));
        grid.free_area -= shape.area;
        (grid, overlap)
    }
}
