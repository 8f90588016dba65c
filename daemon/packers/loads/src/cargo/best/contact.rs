//! How snugly a block would lie in the corner of a space.

use common::physics::{Cuboid, X, Y, Z};

use super::tuning::{LEAST_CONTACT, MAX_NEIGHBOURS, Style};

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
            let ends = [solid.low[axis], solid.high[axis]];
            let [low, high] = match self.flip[axis] {
                true => [ends[1], ends[0]].map(|end| room.high[axis] - end),
                false => ends.map(|end| end - room.low[axis]),
            };
            (group.low[axis][lane], group.high[axis][lane]) = (low as f32, high as f32);
        }
    }

    /// The share of a block's surface that is covered, and the share of its top's outline that is
    /// level with a neighbour's top.
    pub(super) fn measure(&self, size: [f32; 3], style: &Style) -> (f32, f32) {
        let fade = size.map(|side| 1.0 / (side * style.reach));
        let mut sums = Sums::default();
        for group in &self.groups {
            group.add_contact(&size, &fade, &mut sums);
        }
        let sum = |[a, b, c, d]: Lanes| (a + c) + (b + d);
        let outline = 2.0 * (size[X] + size[Y]);
        let surface = outline * size[Z] + 2.0 * style.lids * size[X] * size[Y];
        let covered = sum(sums.sides) + style.lids * sum(sums.lids);
        let share = min(covered / surface + LEAST_CONTACT, 1.0);
        (share, sum(sums.level) / outline)
    }
}

#[derive(Default)]
struct Sums {
    sides: Lanes,
    lids: Lanes,
    level: Lanes,
}

impl Group {
    /// Inlined, this no longer compiles to vector instructions.
    #[inline(never)]
    fn add_contact(&self, size: &[f32; 3], fade: &[f32; 3], sums: &mut Sums) {
        for n in 0..LANES {
            // Negative where the two are apart, and then minus the gap.
            let shared = |a: usize| min(self.high[a][n], size[a]) - max(self.low[a][n], 0.0);
            let overlap = |a: usize| max(shared(a), 0.0);
            let near = |a: usize| max(1.0 + shared(a) * fade[a], 0.0);
            let edge = near(X) * overlap(Y) + near(Y) * overlap(X);
            // Beside the block, one of the two overlaps is 0; over or under it, that along z is.
            sums.sides[n] += edge * overlap(Z);
            sums.lids[n] += near(Z) * overlap(X) * overlap(Y);
            let step = (self.high[Z][n] - size[Z]).abs() + min(shared(X), shared(Y)).abs();
            sums.level[n] += edge * max(1.0 - step, 0.0);
        }
    }
}

/// One instruction, where `f32::min` takes several to handle NaN.
fn min(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

fn max(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}
