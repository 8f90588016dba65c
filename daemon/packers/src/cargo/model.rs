//! The problem and its answer as the search sees them: in whole steps, with every pose spelt out.

use super::{Access, BoxType, Problem};
use crate::Invalid;
use crate::physics::{Cuboid, X, Y, Z};
use crate::scale::Scale;

/// The relative error the search allows itself in sums, well within what the checker forgives.
pub(super) const SLACK: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Model {
    pub(super) scale: Scale,
    pub(super) hold: Cuboid,
    pub(super) containers: usize,
    /// One for each row of the request.
    pub(super) kinds: Vec<Kind>,
    pub(super) payload: f64,
    pub(super) support: f64,
    /// Where the centre of mass may lie, in steps.
    pub(super) envelope: [Option<[f64; 2]>; 3],
    pub(super) access: Access,
    pub(super) has_pressure: bool,
    pub(super) has_stops: bool,
    pub(super) has_floor_boxes: bool,
}

#[derive(Clone)]
pub(super) struct Kind {
    /// As many as could be loaded if there were no other boxes.
    pub(super) count: u32,
    pub(super) volume: f64,
    pub(super) mass: f64,
    /// The rank of its stop among those in use.
    pub(super) stop: u32,
    pub(super) floor: bool,
    /// The allowed poses that fit the container.
    pub(super) poses: Vec<Pose>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Pose {
    pub(super) size: [i32; 3],
    /// What the box exerts.
    pub(super) pressure: f64,
    /// What it bears.
    pub(super) strength: f64,
}

/// Boxes of one kind in one pose that fill `bounds` in rows, columns and layers.
#[derive(Debug, Clone, Copy)]
pub(super) struct Grid {
    pub(super) kind: usize,
    pub(super) pose: Pose,
    pub(super) bounds: Cuboid,
}

/// The grids in each container.
pub(super) type Plan = Vec<Vec<Grid>>;

impl Model {
    pub(super) fn new(problem: &Problem) -> Result<Self, Invalid> {
        let scale = problem.scale()?;
        let walls = problem.container.size().map(|side| scale.steps(side));
        let hold = Cuboid::at([0; 3], walls);
        let payload = problem.container.max_mass.unwrap_or(f64::INFINITY) * (1.0 + SLACK);
        let mut stops: Vec<u32> = problem.boxes.iter().map(|row| row.stop).collect();
        stops.sort_unstable();
        stops.dedup();
        // A box that is not stackable bears nothing, and even a box without mass must be too much for it.
        let least_pressure = match problem.boxes.iter().all(|row| row.stackable) {
            true => 0.0,
            false => f64::MIN_POSITIVE,
        };
        let kind = |row: &BoxType| {
            let mut poses = poses(row, scale, least_pressure);
            poses.retain(|pose| hold.contains(&Cuboid::at([0; 3], pose.size)));
            let volume = Cuboid::at([0; 3], row.size().map(|side| scale.steps(side))).volume();
            let by_volume = hold.volume() / volume * (1.0 + SLACK);
            // `min` passes over the 0 / 0 of a massless box and no payload.
            let each = by_volume.min(payload / row.unit_mass()) as u32;
            let most = each.saturating_mul(problem.containers);
            Kind {
                count: if poses.is_empty() {
                    0
                } else {
                    row.count.min(most)
                },
                volume,
                mass: row.unit_mass(),
                stop: stops.partition_point(|&stop| stop < row.stop) as u32,
                floor: row.floor,
                poses,
            }
        };
        let kinds: Vec<Kind> = problem.boxes.iter().map(kind).collect();
        let interval = |axis: usize| {
            let shares = problem.intervals()[axis]?;
            let steps = |share: f64| share * f64::from(walls[axis]);
            Some([steps(shares[0] - SLACK), steps(shares[1] + SLACK)])
        };
        Ok(Self {
            scale,
            hold,
            containers: problem.containers as usize,
            payload,
            support: problem.support,
            envelope: [X, Y, Z].map(interval),
            access: problem.access,
            has_pressure: (kinds.iter().flat_map(|kind| &kind.poses))
                .any(|pose| pose.strength.is_finite()),
            has_stops: stops.len() > 1,
            has_floor_boxes: kinds.iter().any(|kind| kind.floor),
            kinds,
        })
    }

    /// Whether a rule forbids slipping a block under one placed earlier.
    pub(super) fn builds_upwards(&self) -> bool {
        self.has_pressure || self.has_stops || self.has_floor_boxes || self.access == Access::Door
    }

    /// The sum of `amount` over all boxes that could be loaded.
    pub(super) fn total(&self, amount: impl Fn(&Kind) -> f64) -> f64 {
        let kinds = self.kinds.iter();
        kinds.map(|kind| amount(kind) * f64::from(kind.count)).sum()
    }
}

/// The distinct poses that `upright` and `turn` allow.
fn poses(row: &BoxType, scale: Scale, least_pressure: f64) -> Vec<Pose> {
    let own = row.size();
    let mut poses: Vec<Pose> = Vec::new();
    for &side in &row.upright {
        let [up, next, last] = [0, 1, 2].map(|turn| own[(side as usize + turn) % 3]);
        for size in [[next, last, up], [last, next, up]] {
            let size = size.map(|side| scale.steps(side));
            if !row.turn && size[X] != scale.steps(row.length) {
                continue;
            }
            let strength = match row.stackable {
                true => row.strength(side).min(row.even_load(next * last)) * (1.0 + SLACK),
                false => 0.0,
            };
            match poses.iter_mut().find(|pose| pose.size == size) {
                Some(pose) => pose.strength = pose.strength.max(strength),
                None => poses.push(Pose {
                    size,
                    pressure: (row.unit_mass() / (next * last)).max(least_pressure),
                    strength,
                }),
            }
        }
    }
    poses
}

impl Grid {
    /// The number of boxes along each axis.
    pub(super) fn counts(&self) -> [i32; 3] {
        [X, Y, Z].map(|axis| self.bounds.side(axis) / self.pose.size[axis])
    }

    pub(super) fn count(&self) -> u32 {
        self.counts().iter().product::<i32>() as u32
    }

    /// Layer by layer, from the bottom.
    pub(super) fn boxes(self) -> impl Iterator<Item = Cuboid> {
        let [rows, columns, _] = self.counts();
        (0..self.count() as i32).map(move |n| {
            let cell = [n % rows, n / rows % columns, n / rows / columns];
            let low = [X, Y, Z].map(|a| self.bounds.low[a] + cell[a] * self.pose.size[a]);
            Cuboid::at(low, self.pose.size)
        })
    }
}
