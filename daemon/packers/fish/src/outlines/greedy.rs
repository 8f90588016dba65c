//! The moves that a fish has on a layer in thought, ranked by their value.

use common::search::sort;

use super::rough::{GridLayer, Move, Pose, Settler, Stencil, scan};
use super::setting::Setting;
use super::tuning::*;
use super::value::{Features, Network};

#[derive(Clone, Copy)]
pub(super) struct Greedy<'a> {
    pub setting: &'a Setting,
    pub network: &'a Network,
}

impl Greedy<'_> {
    pub(super) fn value(&self, grid: &GridLayer) -> f32 {
        let value = self.network.value(&Features::new(self.setting, grid));
        value * self.setting.mean_area
    }

    /// The move to `pose`, whose overlap is known.
    pub(super) fn move_to(
        &self,
        grid: &GridLayer,
        shape: &Stencil,
        pose: Pose,
        overlap: f32,
    ) -> Move {
        let mut chosen = Move {
            pose,
            overlap,
            value: 0.0,
        };
        chosen.value = self.value(&grid.after(shape, &chosen));
        chosen
    }

    /// Moves that seem legal, the most valuable first.
    pub(super) fn moves(&self, grid: &GridLayer, shape: &Stencil, breadth: Breadth) -> Vec<Move> {
        let angle_range = self.setting.angle_range;
        let own_limit = self.setting.max_fish_overlap * shape.area;
        let limit = own_limit.min(grid.overlap_left).max(0.0);
        // If each fish took all that it may, the first few would leave no overlap for the last gaps.
        let fair_share = grid.overlap_left * shape.area / grid.free_area.max(shape.area);
        let settler = Settler {
            field: &grid.field,
            shape,
            angle_range,
            wanted_overlap: (fair_share * WANTED_OF_SHARE)
                .min(limit * WANTED_OF_LIMIT)
                .max(0.0),
        };
        let mut settled = settler.settle(&scan(&grid.field, shape, angle_range, breadth));
        let most = limit + breadth.leeway * shape.area;
        settled.retain(|settled| settled.overlap <= most * RIM_LEEWAY);
        // Only a few poses can be valued, so the snuggest go first.
        sort::falling(&mut settled, |settled| {
            settled.contact - OVERLAP_PRICE * settled.overlap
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
            let (mut after, overlap) = grid.with(shape, pose);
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
