//! What the blocks under, behind and in front of a space allow in it.

use common::physics::{Cuboid, X, Y, Z};

use super::catalog::{Block, Catalog};
use super::load::Placed;
use super::tuning::Footing;
use crate::cargo::Access;
use crate::cargo::model::Model;

#[derive(Default)]
pub(super) struct Limits {
    under: Vec<Placed>,
    behind: Vec<Placed>,
    /// The blocks that end so far in front of the space that they may put a block in it out of reach.
    in_front: Vec<Placed>,
    /// The blocks in its lanes that go in after a later stop's, each with where its first boxes end.
    for_earlier_stops: Vec<(Placed, i32)>,
}

impl Limits {
    pub(super) fn gather(
        &mut self,
        model: &Model,
        catalog: &Catalog,
        footing: Footing,
        placed: &[Placed],
        room: &Cuboid,
    ) {
        self.under.clear();
        self.behind.clear();
        self.in_front.clear();
        self.for_earlier_stops.clear();
        let within = |region: Cuboid| placed.iter().filter(move |p| p.bounds.overlaps(&region));
        if model.has_pressure || model.has_stops {
            // A flush stack hands its limits up, so its top blocks speak for all of it.
            let depth = if footing == Footing::Flush {
                1
            } else {
                room.low[Z]
            };
            self.under
                .extend(within(room.spanning(Z, room.low[Z] - depth, room.low[Z])));
        }
        if model.has_stops && model.access == Access::Door {
            self.behind.extend(within(room.shadow(X)));
        }
        let Some(reach) = model.reach else {
            return;
        };
        let last_stop = catalog.last_stop;
        for other in placed.iter().filter(|p| p.bounds.overlaps_along(room, Y)) {
            if other.bounds.high[X] - room.low[X] > reach {
                self.in_front.push(*other);
            }
            if !other.was_loaded() && other.stop < last_stop {
                let first_end =
                    other.bounds.low[X] + catalog.blocks[other.block as usize].first_length;
                self.for_earlier_stops.push((*other, first_end));
            }
        }
    }

    pub(super) fn len(&self) -> usize {
        self.under.len() + self.behind.len() + self.in_front.len() + self.for_earlier_stops.len()
    }

    /// The pressure that the blocks under `bounds` bear, if `block` may lie there.
    pub(super) fn bearing(&self, block: &Block, bounds: &Cuboid) -> Option<f64> {
        let mut strength = f64::INFINITY;
        for placed in &self.under {
            if placed.bounds.overlaps(&bounds.shadow(Z)) {
                (placed.stop >= block.stop).then_some(())?;
                strength = strength.min(placed.strength);
            }
        }
        let blocks =
            |placed: &Placed| placed.stop < block.stop && placed.bounds.overlaps(&bounds.shadow(X));
        (block.pressure <= strength && !self.behind.iter().any(blocks)).then_some(strength)
    }

    /// Whether `reach` is kept if the blocks of each stop go in in the order in which they were placed.
    pub(super) fn keeps_reach(&self, block: &Block, bounds: &Cuboid, reach: i32) -> bool {
        let in_lane = |other: &Placed| other.bounds.overlaps_along(bounds, Y);
        let is_earlier = |other: &Placed| other.stop >= block.stop || other.was_loaded();
        let own_end = bounds.low[X] + block.first_length;
        let mut earlier = self
            .in_front
            .iter()
            .filter(|other| in_lane(other) && is_earlier(other));
        let mut later = self
            .for_earlier_stops
            .iter()
            .filter(|(other, _)| in_lane(other) && !is_earlier(other));
        earlier.all(|other| other.bounds.high[X] - own_end <= reach)
            && later.all(|(_, end)| bounds.high[X] - end <= reach)
    }

    /// `room` cut back to where the next block in front no longer puts a box of the `least` length out of reach.
    pub(super) fn within_reach(&self, room: &Cuboid, least: i32, reach: i32) -> Option<Cuboid> {
        let starts = self
            .in_front
            .iter()
            .map(|other| other.bounds.high[X] - reach - least);
        let start = starts.filter(|&start| start > room.low[X]).min()?;
        (room.high[X] - start >= least).then(|| room.spanning(X, start, room.high[X]))
    }
}
