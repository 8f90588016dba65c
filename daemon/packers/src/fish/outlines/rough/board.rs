//! A layer in thought, and a move on it.

use super::{Field, Pose, Shape};

#[derive(Clone)]
pub(in crate::fish::outlines) struct Board {
    pub field: Field,
    pub overlap_left: f32,
    /// The floor's area less that of the fish.
    pub free_area: f32,
    /// The area that it is expected to take yet.
    pub value: f32,
}

#[derive(Clone, Copy)]
pub(in crate::fish::outlines) struct Move {
    pub pose: Pose,
    pub overlap: f32,
    /// Of the board after it.
    pub value: f32,
}

impl Board {
    pub(in crate::fish::outlines) fn after(&self, shape: &Shape, chosen: &Move) -> Self {
        let (mut board, _) = self.with(shape, chosen.pose);
        board.overlap_left -= chosen.overlap;
        board.value = chosen.value;
        board
    }

    /// The board with the shape on it, and the overlap, which is not yet taken off what is left.
    pub(in crate::fish::outlines) fn with(&self, shape: &Shape, pose: Pose) -> (Self, f32) {
        let mut board = self.clone();
        let overlap = board.field.add(&shape.corners_at(pose));
        board.free_area -= shape.area;
        (board, overlap)
    }
}
