//! Places blocks one after another in one style.

use common::physics::{Cuboid, Spaces, X, Y, Z, grown};

use super::balance::slide;
use super::catalog::Catalog;
use super::contact::Surroundings;
use super::limits::Limits;
use super::load::{Balanced, Load, Placed};
use super::seats::Seats;
use super::shortlist::Shortlist;
use super::tuning::{Footing, MAX_PLATFORMS, Style};
use crate::cargo::Access;
use crate::cargo::model::Model;

/// One thread's tools for building loads.
pub(super) struct Builder<'a> {
    pub(super) model: &'a Model,
    pub(super) catalog: &'a Catalog,
    pub(super) style: &'a Style,
    /// What one box of each kind is worth.
    prices: &'a [f64],
    /// Whether any block that fits a space may go into it.
    pub(super) is_unconstrained: bool,
    /// The cargo's mean mass per volume.
    pub(super) density: f64,
    /// The pressure of one step's height of such cargo.
    pub(super) pressure_per_step: f64,
    /// Roughly, the comparisons made so far.
    pub(super) work: usize,
    pub(super) shortlist: Shortlist,
    pub(super) surroundings: Surroundings,
    pub(super) limits: Limits,
    pub(super) seats: Seats,
    platforms: Spaces,
    level_tops: Vec<Cuboid>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(
        model: &'a Model,
        catalog: &'a Catalog,
        style: &'a Style,
        prices: &'a [f64],
    ) -> Self {
        let mass = model.total(|kind| kind.mass);
        let density = mass / model.total(|kind| kind.volume);
        let step = model.scale.length(1);
        let has_rules =
            model.has_pressure || model.has_stops || model.has_floor_boxes || model.reach.is_some();
        Self {
            model,
            catalog,
            style,
            prices,
            is_unconstrained: !has_rules
                && mass <= model.capacity()[1]
                && style.footing != Footing::Overhang
                && style.steer == 0.0,
            density,
            pressure_per_step: density / (step * step),
            work: 0,
            shortlist: Shortlist::default(),
            surroundings: Surroundings::default(),
            limits: Limits::default(),
            seats: Seats::default(),
            platforms: Spaces::default(),
            level_tops: Vec::new(),
        }
    }

    /// The same tools for another thread.
    pub(super) fn twin(&self) -> Self {
        Self::new(self.model, self.catalog, self.style, self.prices)
    }

    /// A container with the boxes that were loaded already, and these `blocks` out of `stock`.
    pub(super) fn start(&mut self, blocks: &[Placed], stock: &[u32]) -> Load {
        let (model, least) = (self.model, self.catalog.least);
        let mut load = Load::new(model, self.catalog, stock);
        for grid in &model.loaded {
            let placed = Placed::loaded(model, grid, &load.placed);
            self.take_room(&mut load, &placed);
            load.spaces.carve(&grid.bounds.shadow(Z), least, true);
            load.placed.push(placed);
            load.totals
                .add_loaded(model.kinds[grid.kind].mass, &grid.bounds);
        }
        blocks
            .iter()
            .for_each(|&placed| self.place(&mut load, placed));
        load
    }

    /// Places the best block in the next space, or drops that space. False if the load is finished.
    pub(super) fn step(&mut self, load: &mut Load) -> bool {
        let best = self.moves(load, 1).next();
        if let Some(placed) = best {
            self.place(load, placed);
        }
        !load.spaces.is_empty()
    }

    pub(super) fn place(&mut self, load: &mut Load, placed: Placed) {
        let block = &self.catalog.blocks[placed.block as usize];
        for &(kind, need) in &block.needs {
            let (kind, before) = (kind as usize, load.stock[kind as usize]);
            load.stock[kind] -= need;
            self.catalog
                .sieve
                .strike(&mut load.possible, kind, before, before - need);
            load.totals.worth += self.prices[kind] * f64::from(need);
        }
        debug_assert!(self.model.hold.contains(&placed.bounds));
        self.take_room(load, &placed);
        load.placed.push(placed);
        load.totals.add(block, &placed.bounds, placed.flip);
        let (shift, amiss) = slide(self.model, &load.totals);
        if amiss == 0.0 {
            load.balanced = Balanced {
                blocks: load.placed.len(),
                volume: load.totals.volume,
                worth: load.totals.worth,
                shift,
            };
        }
    }

    fn take_room(&mut self, load: &mut Load, placed: &Placed) {
        let (flush, least) = (self.style.footing == Footing::Flush, self.catalog.least);
        let bounds = placed.bounds;
        self.work += load.spaces.carve(&self.closed_off(&bounds), least, !flush);
        if flush {
            self.add_platforms(load, &placed.top);
        } else if self.model.builds_upwards() {
            self.work += load.spaces.carve(&bounds.shadow(Z), least, true);
        }
    }

    /// A block, and what can no longer be reached through the door because of it.
    fn closed_off(&self, bounds: &Cuboid) -> Cuboid {
        match self.model.access {
            Access::Top => *bounds,
            Access::Door => bounds.spanning(X, 0, bounds.high[X]),
        }
    }

    /// Adds the room over `top`, widened over the neighbours that end at the same height.
    fn add_platforms(&mut self, load: &mut Load, top: &Cuboid) {
        let (level, ceiling, least) = (top.high[Z], self.model.usable.high[Z], self.catalog.least);
        if ceiling - level < least[Z] {
            return;
        }
        let over = |top: &Cuboid| top.spanning(Z, level, ceiling);
        let skin = grown(&over(top));
        self.platforms.copy_from(&[over(top)]);
        self.level_tops.clear();
        let tops = load.placed.iter().map(|placed| &placed.top);
        (self.level_tops).extend(
            tops.filter(|t| t.high[Z] == level && t.overlaps(&skin))
                .map(over),
        );
        self.work += load.placed.len();
        let merges = !self.level_tops.is_empty();
        if merges {
            let beside = |space: &&Cuboid| space.low[Z] == level && space.overlaps(&skin);
            self.level_tops
                .extend(load.spaces.iter().filter(beside).map(over));
            self.platforms.merge(&self.level_tops, MAX_PLATFORMS);
        }
        if merges || self.model.access == Access::Door || !self.model.loaded.is_empty() {
            let is_taller = |placed: &&Placed| placed.bounds.high[Z] > level;
            for placed in load.placed.iter().filter(is_taller) {
                let solid = self.closed_off(&placed.bounds);
                self.work += self.platforms.carve(&solid, least, false);
                if placed.was_loaded() {
                    self.work += self.platforms.carve(&placed.bounds.shadow(Z), least, false);
                }
            }
        }
        for platform in self.platforms.iter() {
            if platform.side(X) >= least[X] && platform.side(Y) >= least[Y] {
                load.spaces.add(*platform);
            }
        }
    }
}
