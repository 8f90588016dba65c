//! What the blocks under and behind a space allow in it.

use super::catalog::{Block, Catalog};
use super::load::Placed;
use super::tuning::Footing;
use crate::cargo::Access;
use crate::cargo::model::{Grid, Model, SLACK};
use crate::physics::{Cuboid, X, Y, Z};

#[derive(Default)]
pub(super) struct Limits {
    under: Vec<Placed>,
    behind: Vec<Placed>,
    /// The tops level with the floor of the space, where blocks may overhang.
    seats: Vec<Cuboid>,
}

impl Limits {
    pub(super) fn gather(
        &mut self,
        model: &Model,
        footing: Footing,
        placed: &[Placed],
        room: &Cuboid,
    ) {
        self.under.clear();
        self.behind.clear();
        self.seats.clear();
        let within = |region: Cuboid| placed.iter().filter(move |p| p.bounds.overlaps(&region));
        let floor = room.spanning(Z, room.low[Z] - 1, room.low[Z]);
        if model.has_pressure || model.has_stops {
            // A flush stack hands its limits up, so its top blocks speak for all of it.
            let flush = footing == Footing::Flush;
            self.under
                .extend(within(if flush { floor } else { room.shadow(Z) }));
        }
        if model.has_stops && model.access == Access::Door {
            self.behind.extend(within(room.shadow(X)));
        }
        if footing == Footing::Overhang {
            let tops = placed.iter().map(|placed| placed.top);
            self.seats.extend(tops.filter(|top| top.overlaps(&floor)));
        }
    }

    pub(super) fn seats(&self) -> &[Cuboid] {
        &self.seats
    }

    pub(super) fn len(&self) -> usize {
        self.under.len() + self.behind.len() + self.seats.len()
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

    /// Whether each box at the bottom of `block` has its `share` of support, and its centre held.
    pub(super) fn carry(
        &self,
        catalog: &Catalog,
        block: &Block,
        bounds: Cuboid,
        flip: [bool; 3],
        share: f64,
    ) -> bool {
        let (held, base) = (self.held_area(&bounds), bounds.footprint());
        if bounds.low[Z] == 0 || held == base {
            return true;
        }
        let suffices = |held: i64, base: i64| held as f64 >= share * base as f64 - SLACK;
        let stands = |body: Cuboid| {
            // The one, two or four cells that touch the centre.
            let middle = |axis: usize| body.low[axis] + (body.side(axis) - 1) / 2;
            let cells = |axis: usize| 2 - body.side(axis) % 2;
            let centre = Cuboid::at([middle(X), middle(Y), 0], [cells(X), cells(Y), 1]);
            suffices(self.held_area(&body), body.footprint())
                && self.held_area(&centre) == centre.footprint()
        };
        suffices(held, base)
            && block.all_grids(&catalog.blocks, bounds, flip, &mut |grid: Grid| {
                let mut lowest = grid.boxes().take_while(|body| body.low[Z] == bounds.low[Z]);
                lowest.all(stands)
            })
    }

    fn held_area(&self, body: &Cuboid) -> i64 {
        let patches = self.seats.iter().map(|seat| seat.intersection(body));
        let real = patches.filter(|patch| patch.side(X) > 0 && patch.side(Y) > 0);
        real.map(|patch| patch.footprint()).sum()
    }
}
