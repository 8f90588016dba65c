//! A layer in thought, and the moves that a fish has on it.

use super::scan::scan;
use super::settle::Settler;
use super::{Field, Pose, Shape};
use crate::fish::outlines::setting::Setting;
use crate::fish::outlines::tuning::*;
use crate::fish::outlines::value::{Features, Network};
use crate::sort;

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

/// How thoroughly moves are looked for.
#[derive(Clone, Copy)]
pub(in crate::fish::outlines) struct Breadth {
    /// Scanned in a full turn.
    pub angles: usize,
    /// Places noted in each row of the scan.
    pub picks: usize,
    /// Places settled, and the least distance between them.
    pub starts: usize,
    pub apart: f32,
    /// Poses valued.
    pub valued: usize,
    /// The share of the fish's area by which the estimated overlap may pass the limit.
    pub leeway: f32,
}

#[derive(Clone, Copy)]
pub(in crate::fish::outlines) struct Greedy<'a> {
    pub setting: &'a Setting,
    pub network: &'a Network,
}

impl Board {
    pub(in crate::fish::outlines) fn after(&self, shape: &Shape, chosen: &Move) -> Self {
        let (mut board, _) = self.with(shape, chosen.pose);
        board.overlap_left -= chosen.overlap;
        board.value = chosen.value;
        board
    }

    /// The board with the shape on it, and the overlap, which is not yet taken off what is left.
    fn with(&self, shape: &Shape, pose: Pose) -> (Self, f32) {
        let mut board = self.clone();
        let overlap = board.field.add(&shape.corners_at(pose));
        board.free_area -= shape.area;
        (board, overlap)
    }
}

impl Greedy<'_> {
    pub(in crate::fish::outlines) fn value(&self, board: &Board) -> f32 {
        let value = self.network.value(&Features::new(self.setting, board));
        value * self.setting.mean_area
    }

    /// The move to `pose`, whose overlap is known.
    pub(in crate::fish::outlines) fn move_to(
        &self,
        board: &Board,
        shape: &Shape,
        pose: Pose,
        overlap: f32,
    ) -> Move {
        let mut chosen = Move {
            pose,
            overlap,
            value: 0.0,
        };
        chosen.value = self.value(&board.after(shape, &chosen));
        chosen
    }

    /// Moves that seem legal, the most valuable first.
    pub(in crate::fish::outlines) fn moves(
        &self,
        board: &Board,
        shape: &Shape,
        breadth: Breadth,
    ) -> Vec<Move> {
        let Setting {
            angle_range,
            max_fish_overlap,
            ..
        } = *self.setting;
        let limit = (max_fish_overlap * shape.area)
            .min(board.overlap_left)
            .max(0.0);
        let fair_share = board.overlap_left * shape.area / board.free_area.max(shape.area);
        let settler = Settler {
            field: &board.field,
            shape,
            angle_range,
            wanted_overlap: (fair_share * WANTED_OF_SHARE)
                .min(limit * WANTED_OF_LIMIT)
                .max(0.0),
        };
        let mut settled = settler.settle(&scan(&board.field, shape, angle_range, breadth));
        let most = limit + breadth.leeway * shape.area;
        settled.retain(|settled| settled.overlap <= most * RIM_LEEWAY);
        let price = OVERLAP_PRICE;
        sort::falling(&mut settled, |settled| {
            settled.contact - price * settled.overlap
        });

        let mut moves: Vec<Move> = Vec::with_capacity(breadth.valued);
        for pose in settled.iter().map(|settled| settled.pose) {
            if moves.len() == breadth.valued {
                break;
            }
            if moves
                .iter()
                .any(|kept| pose.is_near(&kept.pose, shape.radius, MOVES_APART))
            {
                continue;
            }
            let (mut after, overlap) = board.with(shape, pose);
            if overlap <= most {
                let overlap = overlap.min(limit);
                after.overlap_left -= overlap;
                moves.push(Move {
                    pose,
                    overlap,
                    value: self.value(&after),
                });
            }
        }
        sort::falling(&mut moves, |found| found.value);
        moves
    }
}
