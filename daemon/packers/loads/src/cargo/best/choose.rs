//! Picks the next space to fill, and scores the blocks that could go into it.
//!
//! The score follows Araya, Guerrero and Nuñez, "VCS: A new heuristic function for selecting boxes
//! in the single container loading problem": volume, covered surface, waste and number of boxes.

use common::physics::{Cuboid, X, Y, Z};

use super::balance::drift;
use super::builder::Builder;
use super::catalog::{Entry, in_corner, log2};
use super::load::{Load, Placed};
use super::shortlist::Candidate;
use super::tuning::{BLOCKS_COMPARED, Footing, LOST_TO_REACH, REACHABLE_BOXES};

impl Builder<'_> {
    /// The best `most` blocks for the next space, the best first. A space that takes none is dropped.
    pub(super) fn moves(&mut self, load: &mut Load, most: usize) -> impl Iterator<Item = Placed> {
        self.shortlist.restart(most);
        let (mut room, mut flip) = Default::default();
        if let Some(space) = self.next_space(load) {
            room = load.spaces[space];
            flip = [X, Y, Z].map(|axis| self.corner(&room, axis).1);
            let to_compare = if most == 1 {
                BLOCKS_COMPARED
            } else {
                usize::MAX
            };
            self.score_blocks(load, &room, flip, to_compare);
            if self.shortlist.candidates.is_empty() {
                load.spaces.remove(space);
                if let Some(rest) = self.rest_of(&room, flip) {
                    load.spaces.add(rest);
                }
            }
        }
        let (catalog, candidates) = (self.catalog, self.shortlist.candidates.iter());
        candidates.map(move |c| Placed::new(catalog, c.block, &room, flip, c.bearing))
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

    /// What may still be of use of a space whose corner took no block.
    fn rest_of(&self, room: &Cuboid, flip: [bool; 3]) -> Option<Cuboid> {
        let within_reach = |reach| self.limits.within_reach(room, self.catalog.least[X], reach);
        (self.seats.cut_back(room, flip)).or_else(|| self.model.reach.and_then(within_reach))
    }

    /// Scores by the VCS of Araya, Guerrero and Nuñez.
    /// Offers the shortlist the blocks of most merit that may go into `room`, at most `to_compare`.
    fn score_blocks(&mut self, load: &Load, room: &Cuboid, flip: [bool; 3], mut to_compare: usize) {
        let (model, catalog, style) = (self.model, self.catalog, self.style);
        self.work += 2 * load.placed.len() + load.possible.len();
        self.limits
            .gather(model, catalog, style.footing, &load.placed, room);
        if style.footing == Footing::Overhang {
            self.seats.gather(model, catalog, &load.placed, room);
            if room.low[Z] > 0 && self.seats.is_empty() {
                return;
            }
        }
        let space = room.size();
        let mut solids = Some(load.placed.iter().map(|placed| &placed.bounds));
        catalog.sieve.sift(&load.possible, space, |rank| {
            let entry = &catalog.ranked[rank];
            // A level top is the only gain over a block's merit; all else is loss.
            let hopeless = self.shortlist.to_beat - style.level;
            if entry.merit <= hopeless || to_compare == 0 {
                return false;
            }
            self.work += 4 + self.limits.len() + self.seats.len();
            let Some((bearing, penalty)) = self.admit(load, entry, room, flip) else {
                return true;
            };
            to_compare -= 1;
            let score = entry.merit + self.usable(entry.size, space) - penalty;
            if score > hopeless {
                let around = &mut self.surroundings;
                if let Some(solids) = solids.take() {
                    around.gather(&model.hold, solids, *room, flip, style);
                }
                let (covered, level) = around.measure(entry.size.map(|side| side as f32), style);
                self.shortlist.offer(Candidate {
                    score: score + style.contact * log2(covered) + style.level * level,
                    block: entry.block,
                    bearing,
                });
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

    /// The penalty for the room over a deep block that no later box can be put into.
    fn lost_to_reach(&self, size: [i32; 3], room: &Cuboid, reach: i32) -> f32 {
        let (least, headroom) = (self.catalog.least, room.side(Z) - size[Z]);
        let too_deep = (size[X] - reach) as f32 - REACHABLE_BOXES * least[X] as f32;
        if too_deep <= 0.0 || headroom < least[Z] {
            return 0.0;
        }
        LOST_TO_REACH * log2(1.0 + too_deep * headroom as f32 / (size[X] as f32 * size[Z] as f32))
    }

    /// If every rule lets the block in: what bears it, and its penalty for weakness and imbalance.
    fn admit(
        &self,
        load: &Load,
        entry: &Entry,
        room: &Cuboid,
        flip: [bool; 3],
    ) -> Option<(f64, f32)> {
        let fits = |axis: usize| entry.size[axis] <= room.side(axis);
        (fits(X) & fits(Y) & fits(Z)).then_some(())?;
        if self.is_unconstrained {
            return Some((f64::INFINITY, 0.0));
        }
        let (model, style) = (self.model, self.style);
        let block = &self.catalog.blocks[entry.block as usize];
        (load.totals.mass + block.mass <= model.payload).then_some(())?;
        let bounds = in_corner(room, flip, entry.size);
        (!block.floor || bounds.low[Z] == 0).then_some(())?;
        let bearing = self.limits.bearing(block, &bounds)?;
        if style.footing == Footing::Overhang {
            (self.seats.carry(model, self.catalog, block, bounds, flip)).then_some(())?;
        }
        let mut penalty = 0.0;
        if let Some(reach) = model.reach {
            self.limits
                .keeps_reach(block, &bounds, reach)
                .then_some(())?;
            penalty += self.lost_to_reach(entry.size, room, reach);
        }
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
