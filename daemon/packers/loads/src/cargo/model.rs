//! One type of container and the boxes for it, in whole steps and with every pose spelt out.
//!
//! The model's origin lies `overhang` outside the container's corner. Each box, and the hold, is `gap`
//! longer and wider than it really is, so that boxes which touch here keep their distance there.

use common::physics::{Cuboid, X, Y, Z};
use common::request::{ContainerExt, Method, NOISE, Scale};

use super::{Access, Axle, BoxType, Container, Problem, Vehicle};

/// The relative error the search allows itself in sums, well within what the checker forgives.
pub(super) const SLACK: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct Model {
    pub(super) scale: Scale,
    pub(super) method: Method,
    /// Its row in the fleet.
    pub(super) vehicle: usize,
    pub(super) hold: Cuboid,
    /// The part of the hold in which a load is built.
    pub(super) usable: Cuboid,
    /// The true volume of the hold.
    pub(super) room: f64,
    pub(super) containers: usize,
    pub(super) cost: f64,
    /// One for each row of the request.
    pub(super) kinds: Vec<Kind>,
    /// The boxes that are in it already, the lowest first.
    pub(super) loaded: Vec<Grid>,
    pub(super) payload: f64,
    pub(super) support: f64,
    pub(super) level_tolerance: i32,
    pub(super) gap: i32,
    pub(super) overhang: i32,
    pub(super) reach: Option<i32>,
    /// Where `balance` lets the centre of mass lie, in steps.
    pub(super) balance: [Option<[f64; 2]>; 3],
    /// With x in steps, the one at the lesser x first.
    pub(super) axles: Option<[Axle; 2]>,
    /// The axes along which a load may be moved as one, into balance.
    pub(super) slides: [bool; 3],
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

impl Model {
    /// For `containers` of the fleet's type with this number.
    pub(super) fn new(
        problem: &Problem,
        scale: Scale,
        method: Method,
        (number, vehicle): (usize, &Vehicle),
        containers: u32,
    ) -> Self {
        let container = vehicle.container();
        let [gap, overhang] = [problem.gap, problem.overhang].map(|length| scale.steps(length));
        let room = Cuboid::at(
            [0; 3],
            problem.room(&container).map(|side| scale.steps(side)),
        );
        let hold = Cuboid::at([0; 3], with_gap(room.size(), gap));
        let on_axles = container
            .axles
            .iter()
            .map(|axle| axle.max_mass)
            .reduce(|a, b| a + b);
        let payload = container
            .max_mass
            .into_iter()
            .chain(on_axles)
            .fold(f64::INFINITY, f64::min);
        let payload = payload * (1.0 + SLACK);
        let mut stops: Vec<u32> = problem.boxes.iter().map(|row| row.stop).collect();
        stops.sort_unstable();
        stops.dedup();
        let least_pressure = least_pressure(problem);
        let kind = |row: &BoxType| {
            let mut poses = poses(row, scale, least_pressure);
            poses.retain(|pose| room.contains(&Cuboid::at([0; 3], pose.size)));
            poses.retain(|pose| {
                passes_door(&container, row, pose.size.map(|side| scale.length(side)))
            });
            poses
                .iter_mut()
                .for_each(|pose| pose.size = with_gap(pose.size, gap));
            let volume = Cuboid::at([0; 3], row.size().map(|side| scale.steps(side))).volume();
            let by_volume = room.volume() / volume * (1.0 + SLACK);
            // `min` passes over the 0 / 0 of a massless box and no payload.
            let each = by_volume.min(payload / row.unit_mass()) as u32;
            let most = each.saturating_mul(containers) * u32::from(!poses.is_empty());
            Kind {
                count: row.count.min(most),
                volume,
                mass: row.unit_mass(),
                stop: stops.partition_point(|&stop| stop < row.stop) as u32,
                floor: row.floor,
                poses,
            }
        };
        let kinds: Vec<Kind> = problem.boxes.iter().map(kind).collect();
        // Where a centre of mass at `at` in the container lies in the model.
        let centre = |axis: usize, at: f64| {
            let margin = f64::from(overhang) + f64::from(gap) / 2.0;
            at / scale.length(1) + if axis == Z { 0.0 } else { margin }
        };
        let interval = |axis: usize| {
            let shares = problem.intervals()[axis]?;
            Some(
                [shares[0] - SLACK, shares[1] + SLACK]
                    .map(|share| centre(axis, share * container.size()[axis])),
            )
        };
        let axles = <[Axle; 2]>::try_from(&container.axles[..])
            .ok()
            .map(|mut axles| {
                axles.sort_by(|a, b| a.x.total_cmp(&b.x));
                for axle in &mut axles {
                    axle.x = centre(X, axle.x);
                    axle.max_mass *= 1.0 + SLACK;
                }
                axles
            });
        let is_weak =
            |row: &BoxType| !row.stackable || row.max_load.is_some() || row.max_pressure.is_some();
        Self {
            scale,
            method,
            vehicle: number,
            hold,
            usable: hold,
            room: room.volume(),
            containers: containers as usize,
            cost: vehicle.cost,
            loaded: Vec::new(),
            payload,
            support: problem.support,
            level_tolerance: scale.steps(problem.level_tolerance),
            gap,
            overhang,
            reach: problem.reach.map(|reach| scale.steps(reach)),
            balance: [X, Y, Z].map(interval),
            axles,
            slides: [true, true, false],
            access: problem.access,
            has_pressure: problem.boxes.iter().any(is_weak),
            has_stops: stops.len() > 1,
            has_floor_boxes: kinds.iter().any(|kind| kind.floor),
            kinds,
        }
    }

    /// With the request's `loaded` boxes in it, which have passed the checker.
    pub(super) fn with_loaded(mut self, problem: &Problem) -> Self {
        let least_pressure = least_pressure(problem);
        let grid = |placed: &super::Placement| {
            let kind = problem.boxes.iter().position(|row| row.id == placed.name)?;
            let body = placed
                .cuboid(self.scale)
                .moved([self.overhang, self.overhang, 0]);
            let poses = poses(&problem.boxes[kind], self.scale, least_pressure);
            let mut pose = poses.into_iter().find(|pose| pose.size == body.size())?;
            pose.size = with_gap(pose.size, self.gap);
            let bounds = Cuboid::at(body.low, pose.size);
            Some(Grid { kind, pose, bounds })
        };
        self.loaded = problem.loaded.iter().filter_map(grid).collect();
        common::search::sort::rising(&mut self.loaded, |grid| grid.bounds.low[Z]);
        self.slides = [false; 3];
        self
    }

    /// Whether a rule forbids slipping a block under one placed earlier.
    pub(super) fn builds_upwards(&self) -> bool {
        let has_order = self.has_stops || self.access == Access::Door || !self.loaded.is_empty();
        self.has_pressure || self.has_floor_boxes || has_order
    }

    /// Whether boxes that each have their support could still tip together.
    pub(super) fn may_tip(&self) -> bool {
        0.0 < self.support && self.support < 1.0
    }

    pub(super) fn has_envelope(&self) -> bool {
        self.axles.is_some() || self.balance.iter().any(Option::is_some)
    }

    /// Where along `axis` the centre of a load of `mass` may lie.
    pub(super) fn envelope(&self, axis: usize, mass: f64) -> Option<[f64; 2]> {
        let Some([front, rear]) = self.axles.filter(|_| axis == X) else {
            return self.balance[axis];
        };
        let [start, end] = self.balance[X].unwrap_or([0.0, self.hold.high[X].into()]);
        let lever = (rear.x - front.x) / mass;
        Some([
            start.max(rear.x - lever * front.max_mass),
            end.min(front.x + lever * rear.max_mass),
        ])
    }

    /// The sum of `amount` over all boxes that could be loaded.
    pub(super) fn total(&self, amount: impl Fn(&Kind) -> f64) -> f64 {
        let kinds = self.kinds.iter();
        kinds.map(|kind| amount(kind) * f64::from(kind.count)).sum()
    }

    /// The volume of so many boxes of each kind.
    pub(super) fn volume_of(&self, counts: &[u32]) -> f64 {
        let kinds = self.kinds.iter().zip(counts);
        kinds
            .map(|(kind, &count)| kind.volume * f64::from(count))
            .sum()
    }

    pub(super) fn volume(&self, grids: &[Grid]) -> f64 {
        grids
            .iter()
            .map(|grid| self.kinds[grid.kind].volume * f64::from(grid.count()))
            .sum()
    }

    pub(super) fn mass(&self, grids: &[Grid]) -> f64 {
        grids
            .iter()
            .map(|grid| self.kinds[grid.kind].mass * f64::from(grid.count()))
            .sum()
    }

    /// The number of boxes of each kind.
    pub(super) fn counts(&self, grids: &[Grid]) -> Vec<u32> {
        let mut counts = vec![0; self.kinds.len()];
        grids
            .iter()
            .for_each(|grid| counts[grid.kind] += grid.count());
        counts
    }

    /// The volume and the mass of the `counts` of some `kinds`. `None` if one of them cannot go in at all.
    pub(super) fn demand(&self, kinds: &[usize], counts: &[u32]) -> Option<[f64; 2]> {
        let mut wanted = kinds.iter().filter(|&&kind| counts[kind] > 0);
        wanted.try_fold([0.0; 2], |[volume, mass], &number| {
            let (kind, count) = (&self.kinds[number], f64::from(counts[number]));
            (kind.count >= counts[number])
                .then_some([volume + kind.volume * count, mass + kind.mass * count])
        })
    }

    /// The volume and the payload that the loaded boxes leave.
    pub(super) fn capacity(&self) -> [f64; 2] {
        [
            self.room - self.volume(&self.loaded),
            self.payload - self.mass(&self.loaded),
        ]
    }

    /// Whether one container has the volume, the payload and the door for the `counts` of some `kinds`.
    pub(super) fn may_take(&self, kinds: &[usize], counts: &[u32]) -> bool {
        let [room, payload] = self.capacity();
        self.demand(kinds, counts)
            .is_some_and(|[volume, mass]| volume <= room && mass <= payload)
    }

    /// The box as it really is, without the gap around it.
    pub(super) fn true_body(&self, body: Cuboid) -> Cuboid {
        Cuboid::at(body.low, with_gap(body.size(), -self.gap))
    }
}

fn with_gap([length, width, height]: [i32; 3], gap: i32) -> [i32; 3] {
    [length + gap, width + gap, height]
}

/// A box may be turned about the vertical once it is inside.
fn passes_door(container: &Container, row: &BoxType, size: [f64; 3]) -> bool {
    let across = if row.turn {
        size[X].min(size[Y])
    } else {
        size[Y]
    };
    let passes = |side: f64, opening: f64| side <= opening * (1.0 + NOISE);
    container
        .door
        .is_none_or(|door| passes(across, door.width) && passes(size[Z], door.height))
}

/// A box that is not stackable bears nothing, and even a box without mass must be too much for it.
fn least_pressure(problem: &Problem) -> f64 {
    match problem.boxes.iter().all(|row| row.stackable) {
        true => 0.0,
        false => f64::MIN_POSITIVE,
    }
}

/// The distinct poses that `upright` and `turn` allow.
pub(super) fn poses(row: &BoxType, scale: Scale, least_pressure: f64) -> Vec<Pose> {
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
