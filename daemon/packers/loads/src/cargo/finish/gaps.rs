//! Tries one more box in the gaps of a finished load, to see which rule keeps it out.

use common::physics::{Cuboid, Spaces, Support, X, Y, Z, centre_of_mass};

use crate::cargo::model::{Grid, Kind, Model, Pose};
use crate::cargo::{Access, Obstacle};

/// Comparisons left for explaining, so that a vast load does not overrun its deadline.
pub(super) struct Allowance(usize);

impl Allowance {
    pub(super) fn new() -> Self {
        Self(2_000_000)
    }

    pub(super) fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work);
        (self.0 > 0).then_some(())
    }
}

pub(super) struct Gaps<'a> {
    model: &'a Model,
    grids: &'a [Grid],
    /// Every maximal empty cuboid.
    spaces: Spaces,
}

impl<'a> Gaps<'a> {
    /// `least` is the size under which a gap is of no use to any box left.
    pub(super) fn new(
        model: &'a Model,
        grids: &'a [Grid],
        least: [i32; 3],
        allowance: &mut Allowance,
    ) -> Option<Self> {
        let mut spaces = Spaces::of(model.hold);
        for grid in grids {
            allowance.spend(spaces.carve(&grid.bounds, least, true))?;
        }
        Some(Self {
            model,
            grids,
            spaces,
        })
    }

    /// The last rule at which any tried place fails. `None` if the allowance ran out.
    pub(super) fn obstacle(&self, kind: &Kind, allowance: &mut Allowance) -> Option<Obstacle> {
        let mut furthest = Obstacle::NoRoom;
        for pose in &kind.poses {
            allowance.spend(self.spaces.len())?;
            let fits = |space: &&Cuboid| space.contains(&Cuboid::at(space.low, pose.size));
            for space in self.spaces.iter().filter(fits) {
                allowance.spend(self.grids.len())?;
                for place in self.places(space, pose.size) {
                    allowance.spend(self.grids.len())?;
                    furthest = furthest.max(self.broken_rule(kind, pose, place));
                }
            }
        }
        Some(furthest)
    }

    /// On the floor of `space`: in its corners, and over the corners of what lies under it.
    fn places(&self, space: &Cuboid, size: [i32; 3]) -> impl Iterator<Item = Cuboid> {
        let seats = self.holders(*space).chain([*space]);
        seats.flat_map(move |seat| {
            let ends = |axis: usize| {
                let last = space.high[axis] - size[axis];
                [seat.low[axis], seat.high[axis] - size[axis]]
                    .map(|c| c.clamp(space.low[axis], last))
            };
            let ([x0, x1], [y0, y1]) = (ends(X), ends(Y));
            [[x0, y0], [x0, y1], [x1, y0], [x1, y1]]
                .map(|[x, y]| Cuboid::at([x, y, space.low[Z]], size))
        })
    }

    fn holders(&self, place: Cuboid) -> impl Iterator<Item = Cuboid> {
        let slab = place.spanning(
            Z,
            place.low[Z] - 1 - self.model.level_tolerance,
            place.low[Z],
        );
        self.within(slab).map(|grid| grid.bounds)
    }

    fn within(&self, region: Cuboid) -> impl Iterator<Item = &Grid> + Clone {
        let grids = self.grids.iter();
        grids.filter(move |grid| grid.bounds.overlaps(&region))
    }

    fn broken_rule(&self, kind: &Kind, pose: &Pose, place: Cuboid) -> Obstacle {
        if !self.is_supported(place) || kind.floor && place.low[Z] > 0 {
            Obstacle::Support
        } else if self.model.has_pressure && self.crushes(pose, place) {
            Obstacle::Pressure
        } else if self.is_out_of_turn(kind, place) {
            Obstacle::Stop
        } else if self.is_out_of_reach(kind, place) {
            Obstacle::Reach
        } else {
            self.imbalance(kind, place).unwrap_or(Obstacle::Search)
        }
    }

    fn is_supported(&self, place: Cuboid) -> bool {
        let mut support = Support::new(self.model.true_body(place));
        let holders = self.holders(place);
        holders.for_each(|holder| support.add(&self.model.true_body(holder)));
        let share = self.model.support;
        place.low[Z] == 0 || share == 0.0 || support.reaches(share) && support.holds_centre()
    }

    /// Adds up the column at one corner of each grid over or under `place`.
    fn crushes(&self, pose: &Pose, place: Cuboid) -> bool {
        let shaft = place.spanning(Z, 0, self.model.hold.high[Z]);
        let added = Grid {
            kind: 0,
            pose: *pose,
            bounds: place,
        };
        let stacked: Vec<&Grid> = self.within(shaft).chain([&added]).collect();
        stacked.iter().any(|grid| {
            let [x, y, _] = grid.bounds.intersection(&shaft).low;
            let line = Cuboid::at([x, y, 0], [1, 1, shaft.high[Z]]);
            let mut column = stacked.clone();
            column.retain(|grid| grid.bounds.overlaps(&line));
            column.sort_by_key(|grid| -grid.bounds.low[Z]);
            let mut pressure = 0.0;
            column.iter().any(|grid| {
                let on_lowest = pressure + grid.pose.pressure * f64::from(grid.counts()[Z] - 1);
                pressure = on_lowest + grid.pose.pressure;
                on_lowest > grid.pose.strength
            })
        })
    }

    fn is_out_of_turn(&self, kind: &Kind, place: Cuboid) -> bool {
        let stop = |grid: &Grid| self.model.kinds[grid.kind].stop;
        let along = |axis: usize| {
            let beyond = place.spanning(axis, place.high[axis], self.model.hold.high[axis]);
            self.within(place.shadow(axis))
                .any(|grid| stop(grid) < kind.stop)
                || self.within(beyond).any(|grid| stop(grid) > kind.stop)
        };
        along(Z) || self.model.access == Access::Door && along(X)
    }

    /// Whether boxes for later stops, which must go in first, end too far in front of it.
    fn is_out_of_reach(&self, kind: &Kind, place: Cuboid) -> bool {
        let earlier = self
            .grids
            .iter()
            .filter(|grid| self.model.kinds[grid.kind].stop > kind.stop);
        let mut in_lane = (earlier.chain(&self.model.loaded))
            .filter(|grid| grid.bounds.overlaps_along(&place, Y));
        (self.model.reach)
            .is_some_and(|reach| in_lane.any(|grid| grid.bounds.high[X] - place.high[X] > reach))
    }

    fn imbalance(&self, kind: &Kind, place: Cuboid) -> Option<Obstacle> {
        let model = self.model;
        let loaded = self
            .grids
            .iter()
            .map(|grid| (grid.bounds, model.mass(&[*grid])));
        let centre = centre_of_mass(loaded.chain([(place, kind.mass)]), [1; 3])?;
        let is_outside = |axis: usize, interval: Option<[f64; 2]>| {
            interval.is_some_and(|[start, end]| centre[axis] < start || centre[axis] > end)
        };
        if [X, Y, Z]
            .into_iter()
            .any(|axis| is_outside(axis, model.balance[axis]))
        {
            return Some(Obstacle::Balance);
        }
        is_outside(X, model.envelope(X, model.mass(self.grids) + kind.mass))
            .then_some(Obstacle::Axles)
    }
}
