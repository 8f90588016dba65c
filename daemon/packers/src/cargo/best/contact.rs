//! How snugly a block would lie in the corner of a space.

use super::tuning::{MAX_NEIGHBOURS, Style};
use crate::physics::{Cuboid, X, Y, Z};

const LANES: usize = 4;

type Lanes = [f32; LANES];

/// Walls and blocks around a space, measured from its corner and laid out for vector instructions.
#[derive(Default)]
pub(super) struct Surroundings {
    groups: Vec<Group>,
    count: usize,
    room: Cuboid,
    flip: [bool; 3],
}

#[derive(Clone, Copy, Default)]
struct Group {
    low: [Lanes; 3],
    high: [Lanes; 3],
}

impl Surroundings {
    pub(super) fn gather<'a>(
        &mut self,
        hold: &Cuboid,
        solids: impl Iterator<Item = &'a Cuboid>,
        room: Cuboid,
        flip: [bool; 3],
        style: &Style,
    ) {
        self.groups.clear();
        (self.count, self.room, self.flip) = (0, room, flip);
        let margin = room
            .size()
            .map(|side| (side as f32 * style.reach) as i32 + 1);
        let near = Cuboid {
            low: [X, Y, Z].map(|axis| room.low[axis] - margin[axis]),
            high: [X, Y, Z].map(|axis| room.high[axis] + margin[axis]),
        };
        for axis in [X, Y, Z] {
            if near.low[axis] < 0 {
                self.push(&hold.spanning(axis, -1, 0));
            }
            if near.high[axis] > hold.high[axis] {
                self.push(&hold.spanning(axis, hold.high[axis], hold.high[axis] + 1));
            }
        }
        let faces_room = |solid: &Cuboid| {
            let along = |axis: usize| u8::from(solid.overlaps_along(&room, axis));
            along(X) + along(Y) + along(Z) >= 2
        };
        let neighbours = solids.filter(|solid| solid.overlaps(&near) && faces_room(solid));
        for solid in neighbours.take(MAX_NEIGHBOURS) {
            self.push(solid);
        }
    }

    fn push(&mut self, solid: &Cuboid) {
        let (group, lane) = (self.count / LANES, self.count % LANES);
        if lane == 0 {
            self.groups.push(Group::default());
        }
        self.count += 1;
        let (group, room) = (&mut self.groups[group], &self.room);
        for axis in [X, Y, Z] {
            let (low, high) = if self.flip[axis] {
                (
                    room.high[axis] - solid.high[axis],
                    room.high[axis] - solid.low[axis],
                )
            } else {
                (
                    solid.low[axis] - room.low[axis],
                    solid.high[axis] - room.low[axis],
                )
            };
            (group.low[axis][lane], group.high[axis][lane]) = (low as f32, high as f32);
        }
    }

    /// The share of a block's surface that is covered, and the share of its top's outline that is
    /// level with a neighbour's top.
    pub(super) fn measure(&self, size: [f32; 3], style: &Style) -> (f32, f32) {
        let fade = size.map(|side| 1.0 / (side * style.reach));
        let (mut covered, mut level) = ([0.0; LANES], [0.0; LANES]);
        for group in &self.groups {
            // Negative where the two are apart, and then minus the gap.
            let shared = |axis: usize| {
                lanes(|n| min(group.high[axis][n], size[axis]) - max(group.low[axis][n], 0.0))
            };
            let shared = [shared(X), shared(Y), shared(Z)];
            let overlap = |axis: usize| lanes(|n| max(shared[axis][n], 0.0));
            let near = |axis: usize| lanes(|n| max(1.0 + shared[axis][n] * fade[axis], 0.0));
            let (x, y, z) = (overlap(X), overlap(Y), overlap(Z));
            let (near_x, near_y, near_z) = (near(X), near(Y), near(Z));
            let edge = lanes(|n| min(near_x[n], 1.0) * y[n] + min(near_y[n], 1.0) * x[n]);
            covered = lanes(|n| covered[n] + edge[n] * z[n] + style.lids * near_z[n] * x[n] * y[n]);
            level = lanes(|n| {
                let joins =
                    (group.high[Z][n] == size[Z]) & (min(shared[X][n], shared[Y][n]) == 0.0);
                level[n] + if joins { edge[n] } else { 0.0 }
            });
        }
        let outline = 2.0 * (size[X] + size[Y]);
        let surface = outline * size[Z] + 2.0 * style.lids * size[X] * size[Y];
        let sum = |[a, b, c, d]: Lanes| (a + c) + (b + d);
        (min(sum(covered) / surface, 1.0), sum(level) / outline)
    }
}

#[inline(always)]
fn lanes(lane: impl Fn(usize) -> f32) -> Lanes {
    [lane(0), lane(1), lane(2), lane(3)]
}

/// One instruction, where `f32::min` takes several to handle NaN.
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
