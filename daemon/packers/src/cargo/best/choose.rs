//! Picks the next space to fill, and scores the blocks that could go into it.
//!
//! The score follows Araya, Guerrero and Nuñez, "VCS: A new heuristic function for selecting boxes
//! in the single container loading problem": volume, covered surface, waste and number of boxes.

use super::balance::drift;
use super::builder::Builder;
use super::catalog::{Entry, in_corner, log2};
use super::load::{Load, Placed};
use super::tuning::Footing;
use crate::physics::{Cuboid, X, Y, Z};

/// A block that may go into the corner under consideration.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    score: f32,
    block: u32,
    bearing: f64,
}

impl Builder<'_> {
    /// The best `most` blocks for the next space, the best first. Drops the spaces that take none,
    /// and so gives nothing once the load is finished.
    pub(super) fn moves(&mut self, load: &mut Load, most: usize) -> impl Iterator<Item = Placed> {
        self.candidates.clear();
        let (mut room, mut flip) = Default::default();
        while let Some(space) = self.next_space(load) {
            room = load.spaces[space];
            flip = [X, Y, Z].map(|axis| self.corner(&room, axis).1);
            self.score_blocks(load, &room, flip, most);
            if !self.candidates.is_empty() {
                break;
            }
            load.spaces.remove(space);
            if let Some(rest) = self.move_onto_seat(&room, flip) {
                load.spaces.add(rest);
            }
        }
        let catalog = self.catalog;
        (self.candidates.iter()).map(move |c| Placed::new(catalog, c.block, &room, flip, c.bearing))
    }

    fn next_space(&mut self, load: &Load) -> Option<usize> {
        self.work += load.spaces.len();
        let mut best = (f32::INFINITY, None);
        for (number, space) in load.spaces.iter().enumerate() {
            let along = |axis: usize| self.corner(space, axis).0 as f32 * self.style.distance[axis];
            let breadth = (space.footprint() as f32).sqrt();
            let distance = along(X) + along(Y) + along(Z) - self.style.roomy * breadth;
            if distance < best.0 {
                best = (distance, Some(number));
            }
        }
        best.1
    }

    /// The distance of `space` from the nearer wall in use, and whether that is the far one.
    fn corner(&self, space: &Cuboid, axis: usize) -> (i32, bool) {
        let far = self.model.hold.high[axis] - space.high[axis];
        let flip = self.style.both_ends[axis] & (far < space.low[axis]);
        (if flip { far } else { space.low[axis] }, flip)
    }

    /// A space whose corner hangs in the air, cut back to start on the nearest top under it.
    fn move_onto_seat(&self, room: &Cuboid, flip: [bool; 3]) -> Option<Cuboid> {
        let cut_back = |seat: &Cuboid| {
            let (mut rest, shared) = (*room, room.intersection(seat));
            for axis in [X, Y] {
                if flip[axis] {
                    rest.high[axis] = shared.high[axis];
                } else {
                    rest.low[axis] = shared.low[axis];
                }
            }
            rest
        };
        let rests = self.limits.seats().iter().map(cut_back);
        rests
            .filter(|rest| rest != room)
            .max_by_key(Cuboid::footprint)
    }

    fn score_blocks(&mut self, load: &Load, room: &Cuboid, flip: [bool; 3], most: usize) {
        let (model, catalog, style) = (self.model, self.catalog, self.style);
        self.limits.gather(model, style.footing, &load.placed, room);
        if style.footing == Footing::Overhang && room.low[Z] > 0 && self.limits.seats().is_empty() {
            return;
        }
        let space = room.size();
        let (mut to_beat, mut seen) = (f32::NEG_INFINITY, 0);
        let glance = if most == 1 { style.glance } else { usize::MAX };
        self.work += load.placed.len() + load.possible.len();
        let mut gathered = false;
        catalog.sieve.sift(&load.possible, space, |rank| {
            let Some(entry) = catalog.ranked.get(rank) else {
                return false;
            };
            if entry.merit + style.level <= to_beat || seen >= glance {
                return false;
            }
            self.work += 4 + self.limits.len();
            if (entry.size[X] > space[X]) | (entry.size[Y] > space[Y]) | (entry.size[Z] > space[Z])
            {
                return true;
            }
            let Some((bearing, penalty)) = self.admit(load, entry, room, flip) else {
                return true;
            };
            seen += 1;
            let unplaced = entry.merit + self.usable(entry.size, space) - penalty;
            if unplaced + style.level <= to_beat {
                return true;
            }
            if !std::mem::replace(&mut gathered, true) {
                let solids = load.placed.iter().map(|placed| &placed.bounds);
                self.surroundings
                    .gather(&model.hold, solids, *room, flip, style);
            }
            let (covered, level) = self
                .surroundings
                .measure(entry.size.map(|s| s as f32), style);
            let score = unplaced + style.contact * log2(covered + 0.01) + style.level * level;
            if score > to_beat {
                let (block, place) = (
                    entry.block,
                    self.candidates.partition_point(|c| c.score >= score),
                );
                self.candidates.truncate(most - 1);
                self.candidates.insert(
                    place,
                    Candidate {
                        score,
                        block,
                        bearing,
                    },
                );
                if let Some(last) = self.candidates.get(most - 1) {
                    to_beat = last.score;
                }
            }
            true
        });
    }

    /// The weighted logarithm of the share of `space` that stays usable around a block of `size`.
    fn usable(&self, size: [i32; 3], space: [i32; 3]) -> f32 {
        let share = |a: usize| 1.0 - self.catalog.waste[a].of(space[a] - size[a]) / space[a] as f32;
        let [beside, above] = self.style.waste;
        let top = |a: usize| 1.0 - self.catalog.waste[a].of(size[a]) / size[a] as f32;
        let headroom = 1.0 - size[Z] as f32 / space[Z] as f32;
        beside * log2(share(X) * share(Y))
            + above * log2(share(Z))
            + self.style.platform * log2(1.0 - headroom * (1.0 - top(X) * top(Y)))
    }

    /// If every rule lets the block in: what bears it, and its penalty for weakness and imbalance.
    fn admit(
        &self,
        load: &Load,
        entry: &Entry,
        room: &Cuboid,
        flip: [bool; 3],
    ) -> Option<(f64, f32)> {
        if self.is_unconstrained {
            return Some((f64::INFINITY, 0.0));
        }
        let (model, style) = (self.model, self.style);
        let block = &self.catalog.blocks[entry.block as usize];
        (load.totals.mass + block.mass <= model.payload).then_some(())?;
        let bounds = in_corner(room, flip, entry.size);
        let bearing = self.limits.bearing(block, &bounds)?;
        if style.footing == Footing::Overhang {
            self.limits
                .carry(self.catalog, block, bounds, flip, model.support)
                .then_some(())?;
        }
        let mut penalty = 0.0;
        if model.has_pressure {
            let carried = block.strength.min(bearing - block.pressure) / self.pressure_per_step;
            let usable = (f64::from(entry.size[Z]) + carried) / f64::from(room.side(Z));
            penalty -= style.strength * log2(usable.min(1.0) as f32);
        }
        if style.steer > 0.0 {
            let mut totals = load.totals;
            totals.add(block, &bounds, flip);
            let gain =
                drift(model, &load.totals, self.density) - drift(model, &totals, self.density);
            let per_volume = gain * model.hold.volume() / block.volume;
            penalty += style.steer * (1.0 - per_volume.clamp(-1.0, 1.0) as f32);
        }
        Some((bearing, penalty))
    }
}
