//! What the scoring network is told about a place.

use common::physics::{X, Y, Z};
use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::site::{Grid, Site};
use crate::best::item::Pose;
use crate::best::rect::{Lanes, greater, lesser};

/// Those that the places of one pose in one space have in common, and the others.
pub(super) const SHARED_FEATURES: usize = 10;
pub(super) const OWN_FEATURES: usize = 20;

/// The distances, in mean sides, at which a neighbour stops counting as touched, and as level.
const TOUCH: f32 = 0.2;
pub(super) const REACH: f32 = 0.5;

impl Site<'_> {
    /// How the box would meet the boxes beside it.
    #[inline(always)]
    pub(super) fn neighbours<S: Simd>(
        &self,
        simd: S,
        grid: &Grid<S>,
        pose: &Pose,
        own: &mut [Lanes],
    ) {
        let (setting, z, height) = (self.load.setting, self.space.z, pose.size[Z]);
        let (zero, side) = (f32x16::splat(simd, 0.0), setting.mean.side);
        let [
            mut touched,
            mut walls,
            mut level,
            mut widened,
            mut lower,
            mut higher,
        ] = [zero; 6];
        for face in self.around {
            let [x, y] = [grid.shared(&face.rect, X), grid.shared(&face.rect, Y)];
            let (length, apart) = (x.max(y).max(0.0), x.min(y) + setting.gap);
            let touch = length * (apart * (1.0 / (TOUCH * side)) + 1.0).max(0.0);
            let reach = length * (apart * (1.0 / (REACH * side)) + 1.0).max(0.0);
            touched += touch * lesser(1.0, (face.z - z) / height);
            let rise = face.z - z - height;
            if rise.abs() <= setting.tolerance {
                level += reach;
                widened += reach * (face.rect.area() / setting.mean.footprint).min(2.0);
            } else if rise.abs() < setting.least[Z] - setting.tolerance {
                // No box can make up such a step.
                lower += reach;
            } else if rise > 0.0 {
                higher += reach;
            }
        }
        for axis in [X, Y] {
            for distance in [grid.low[axis], -grid.high[axis] + setting.deck.high[axis]] {
                walls += (distance * (-1.0 / (TOUCH * side)) + 1.0).max(0.0) * pose.size[1 - axis];
            }
        }
        let per_length = 2.0 / (pose.size[X] + pose.size[Y]);
        for (at, length) in [touched, walls, level, widened, lower, higher]
            .into_iter()
            .enumerate()
        {
            own[6 + at] = (length * per_length).min(3.0).to_array();
        }
    }

    /// What the box would leave of the space and of the platform, along its long side and across.
    #[inline(always)]
    pub(super) fn margins<S: Simd>(&self, grid: &Grid<S>, pose: &Pose, own: &mut [Lanes]) {
        let (long, per_side) = (long_axis(pose), 1.0 / self.load.setting.mean.side);
        let mut at = 12;
        for rect in [&self.space.rect, &self.platform] {
            for axis in [long, 1 - long] {
                let before = (grid.low[axis] - rect.low[axis]) * per_side;
                let after = (-grid.high[axis] + rect.high[axis]) * per_side;
                own[at] = (before.min(after) * 3.0).max(-2.0).min(2.0).to_array();
                own[at + 1] = before.max(after).min(2.0).to_array();
                at += 2;
            }
        }
    }

    pub(super) fn shared_features(&self, pose: &Pose) -> [f32; SHARED_FEATURES] {
        let (setting, z, long) = (self.load.setting, self.space.z, long_axis(pose));
        let (mean, spaces) = (&setting.mean, &self.load.surface.spaces);
        let headroom = (setting.height - z - pose.size[Z]) / mean.height;
        let deck = &setting.deck;
        [
            lesser(pose.size[long] / mean.side, 4.0) - 1.0,
            lesser(pose.size[1 - long] / mean.side, 4.0) - 1.0,
            lesser(pose.size[Z] / mean.height, 4.0) - 1.0,
            2.0 * z / setting.height - 1.0,
            lesser(headroom, 1.5) - 1.0,
            lesser(0.5 * (z - spaces[0].z) / mean.height, 3.0),
            lesser(0.5 * (spaces[spaces.len() - 1].z - z) / mean.height, 3.0),
            lesser(pose.footprint() / self.held, 3.0),
            lesser(0.25 * self.held / mean.footprint, 2.0),
            (deck.side(long) - deck.side(1 - long)) / greater(deck.side(X), deck.side(Y)),
        ]
    }
}

fn long_axis(pose: &Pose) -> usize {
    usize::from(pose.size[Y] > pose.size[X])
}
