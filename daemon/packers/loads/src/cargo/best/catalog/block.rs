//! Boxes arranged beforehand and placed as one.

use common::physics::{Cuboid, X, Y, Z};
use common::search::Random;

use crate::cargo::model::{Grid, Model, Pose};

#[derive(Debug, Clone)]
pub(in crate::cargo::best) struct Block {
    pub(in crate::cargo::best) size: [i32; 3],
    /// The length and width of the unbroken top, which starts over the block's origin.
    pub(in crate::cargo::best) top: [i32; 2],
    pub(in crate::cargo::best) volume: f64,
    pub(in crate::cargo::best) mass: f64,
    /// Mass times centre, from the block's origin.
    pub(in crate::cargo::best) moment: [f64; 3],
    /// The most it exerts at any point.
    pub(in crate::cargo::best) pressure: f64,
    /// The least it still bears at any point.
    pub(in crate::cargo::best) strength: f64,
    pub(in crate::cargo::best) stop: u32,
    /// The least x, from the block's origin, at which a box of it ends.
    pub(in crate::cargo::best) first_length: i32,
    /// Whether it must stand on the floor.
    pub(in crate::cargo::best) floor: bool,
    /// Kinds and their counts, sorted by kind.
    pub(in crate::cargo::best) needs: Vec<(u32, u32)>,
    /// A hash of `needs` that adds up as they do.
    pub(in crate::cargo::best) signature: u64,
    pub(in crate::cargo::best) makeup: Makeup,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::cargo::best) enum Makeup {
    Grid {
        kind: usize,
        pose: Pose,
    },
    /// Two blocks, the second after the first along `axis`.
    Pair {
        parts: [usize; 2],
        axis: usize,
    },
}

impl Block {
    pub(super) fn grid(model: &Model, kind: usize, pose: Pose, counts: [i32; 3]) -> Self {
        let size = [X, Y, Z].map(|axis| pose.size[axis] * counts[axis]);
        let boxes = counts.iter().product::<i32>() as u32;
        let mass = model.kinds[kind].mass * f64::from(boxes);
        Self {
            size,
            top: [size[X], size[Y]],
            volume: model.kinds[kind].volume * f64::from(boxes),
            mass,
            moment: size.map(|side| mass * f64::from(side) / 2.0),
            pressure: pose.pressure * f64::from(counts[Z]),
            strength: pose.strength - pose.pressure * f64::from(counts[Z] - 1),
            stop: model.kinds[kind].stop,
            first_length: pose.size[X],
            floor: model.kinds[kind].floor,
            needs: vec![(kind as u32, boxes)],
            signature: Random::new(kind as u64).bits().wrapping_mul(boxes.into()),
            makeup: Makeup::Grid { kind, pose },
        }
    }

    pub(super) fn pair(blocks: &[Self], parts: [usize; 2], axis: usize) -> Self {
        let [first, second] = parts.map(|part| &blocks[part]);
        let mut moment = [X, Y, Z].map(|a| first.moment[a] + second.moment[a]);
        moment[axis] += second.mass * f64::from(first.size[axis]);
        let mut top = [X, Y].map(|a| first.top[a].min(second.top[a]));
        let (pressure, strength) = if axis == Z {
            top = second.top;
            let above = second.pressure;
            (first.pressure + above, first.strength - above)
        } else {
            top[axis] = first.top[axis] + second.top[axis];
            (first.pressure.max(second.pressure), first.strength)
        };
        let mut needs = [&first.needs[..], &second.needs[..]].concat();
        needs.sort_unstable();
        needs.dedup_by(|later, earlier| {
            let same = later.0 == earlier.0;
            earlier.1 += if same { later.1 } else { 0 };
            same
        });
        Self {
            size: joined_size(first.size, second.size, axis),
            top,
            volume: first.volume + second.volume,
            mass: first.mass + second.mass,
            moment,
            pressure,
            strength: strength.min(second.strength),
            stop: first.stop,
            first_length: match axis {
                X => first.first_length,
                _ => first.first_length.min(second.first_length),
            },
            floor: first.floor || second.floor,
            needs,
            signature: first.signature.wrapping_add(second.signature),
            makeup: Makeup::Pair { parts, axis },
        }
    }

    pub(super) fn boxes(&self) -> u32 {
        self.needs.iter().map(|&(_, count)| count).sum()
    }

    /// Whether `visit` accepts every grid of the block, as it lies in `bounds`.
    pub(in crate::cargo::best) fn all_grids(
        &self,
        blocks: &[Self],
        bounds: Cuboid,
        flip: [bool; 3],
        visit: &mut impl FnMut(Grid) -> bool,
    ) -> bool {
        match self.makeup {
            Makeup::Grid { kind, pose } => visit(Grid { kind, pose, bounds }),
            Makeup::Pair { parts, axis } => {
                let mut far_end = flip;
                far_end[axis] = !flip[axis];
                let mut cornered = parts.into_iter().zip([flip, far_end]);
                cornered.all(|(part, corner)| {
                    let part = &blocks[part];
                    part.all_grids(blocks, in_corner(&bounds, corner, part.size), flip, visit)
                })
            }
        }
    }
}

pub(super) fn joined_size(first: [i32; 3], second: [i32; 3], axis: usize) -> [i32; 3] {
    let mut size = [X, Y, Z].map(|a| first[a].max(second[a]));
    size[axis] = first[axis] + second[axis];
    size
}

/// A cuboid of `size` in a corner of `room`, at the high end of each axis that is flipped.
pub(in crate::cargo::best) fn in_corner(room: &Cuboid, flip: [bool; 3], size: [i32; 3]) -> Cuboid {
    let low = |a: usize| match flip[a] {
        true => room.high[a] - size[a],
        false => room.low[a],
    };
    Cuboid::at([low(X), low(Y), low(Z)], size)
}
