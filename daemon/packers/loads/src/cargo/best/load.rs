//! One container, partly loaded.

use common::physics::{Cuboid, Spaces, X, Y, Z};

use super::catalog::{Block, Catalog, in_corner};
use crate::cargo::model::{Grid, Model};

const NO_BLOCK: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Load {
    /// In an order in which they can be loaded.
    pub(super) placed: Vec<Placed>,
    pub(super) spaces: Spaces,
    /// The boxes left of each kind.
    pub(super) stock: Vec<u32>,
    /// One bit for each ranked block that the stock still allows.
    pub(super) possible: Vec<u64>,
    pub(super) totals: Totals,
    /// The longest start of `placed` that can be balanced.
    pub(super) balanced: Balanced,
}

#[derive(Clone, Copy)]
pub(super) struct Placed {
    pub(super) bounds: Cuboid,
    /// The part of `bounds` under the block's unbroken top.
    pub(super) top: Cuboid,
    pub(super) block: u32,
    /// The axes along which the block is mirrored.
    pub(super) flip: [bool; 3],
    pub(super) stop: u32,
    /// The pressure that may still be added over it.
    pub(super) strength: f64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub(super) volume: f64,
    /// The volume with each kind at its price, which is what a beam maximises.
    pub(super) worth: f64,
    pub(super) mass: f64,
    pub(super) moment: [f64; 3],
    /// The moment the load would have at a density of 1.
    pub(super) volume_moment: [f64; 3],
    pub(super) hull: Option<Cuboid>,
    pub(super) signature: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Balanced {
    pub(super) blocks: usize,
    pub(super) volume: f64,
    pub(super) worth: f64,
    /// How far the blocks must slide as one.
    pub(super) shift: [i32; 3],
}

impl Load {
    /// An empty container with `stock` beside it.
    pub(super) fn new(model: &Model, catalog: &Catalog, stock: &[u32]) -> Self {
        let blocks = catalog.ranked.len();
        let mut possible = vec![u64::MAX; blocks.div_ceil(64)];
        // What the rules allow is judged by the model's own counts, and a fleet's stock may be larger.
        let kinds = stock.iter().zip(&model.kinds);
        let stock: Vec<u32> = kinds.map(|(&count, kind)| count.min(kind.count)).collect();
        for (kind, &count) in stock.iter().enumerate() {
            catalog.sieve.strike(&mut possible, kind, u32::MAX, count);
        }
        Self {
            spaces: Spaces::of(model.usable),
            stock,
            possible,
            ..Self::default()
        }
    }

    /// Like `clone_from`, but a derived one would not reuse the memory.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.placed.clone_from(&other.placed);
        self.spaces.copy_from(&other.spaces);
        self.stock.clone_from(&other.stock);
        self.possible.clone_from(&other.possible);
        (self.totals, self.balanced) = (other.totals, other.balanced);
    }

    /// The balanced blocks, without the boxes that were loaded already.
    pub(super) fn blocks(&self) -> Vec<Placed> {
        let balanced = self.placed[..self.balanced.blocks].iter();
        balanced
            .filter(|placed| !placed.was_loaded())
            .copied()
            .collect()
    }

    /// The same as grids in their final places.
    pub(super) fn grids(&self, catalog: &Catalog) -> Vec<Grid> {
        let mut grids = Vec::new();
        for placed in self.blocks() {
            let bounds = placed.bounds.moved(self.balanced.shift);
            let block = &catalog.blocks[placed.block as usize];
            block.all_grids(&catalog.blocks, bounds, placed.flip, &mut |grid| {
                grids.push(grid);
                true
            });
        }
        grids
    }
}

impl Placed {
    /// `block` in a corner of `room`, over blocks that bear `strength` more.
    pub(super) fn new(
        catalog: &Catalog,
        block: u32,
        room: &Cuboid,
        flip: [bool; 3],
        strength: f64,
    ) -> Self {
        let own = &catalog.blocks[block as usize];
        Self {
            bounds: in_corner(room, flip, own.size),
            top: in_corner(room, flip, [own.top[X], own.top[Y], own.size[Z]]),
            block,
            flip,
            stop: own.stop,
            strength: own.strength.min(strength - own.pressure),
        }
    }

    /// A box that was loaded already, over the `earlier` ones.
    pub(super) fn loaded(model: &Model, grid: &Grid, earlier: &[Self]) -> Self {
        let under = earlier
            .iter()
            .filter(|other| other.bounds.overlaps(&grid.bounds.shadow(Z)));
        let strengths = under
            .clone()
            .map(|other| other.strength - grid.pose.pressure);
        Self {
            bounds: grid.bounds,
            top: grid.bounds,
            block: NO_BLOCK,
            flip: [false; 3],
            stop: under
                .map(|other| other.stop)
                .fold(model.kinds[grid.kind].stop, u32::min),
            strength: strengths.fold(grid.pose.strength, f64::min),
        }
    }

    pub(super) fn was_loaded(&self) -> bool {
        self.block == NO_BLOCK
    }
}

impl Totals {
    /// Only the mass of a box that was loaded already counts.
    pub(super) fn add_loaded(&mut self, mass: f64, bounds: &Cuboid) {
        self.mass += mass;
        self.moment = [X, Y, Z].map(|axis| self.moment[axis] + mass * bounds.centre(axis));
    }

    pub(super) fn add(&mut self, block: &Block, bounds: &Cuboid, flip: [bool; 3]) {
        self.volume += block.volume;
        self.mass += block.mass;
        self.signature = self.signature.wrapping_add(block.signature);
        self.hull = Some(self.hull.map_or(*bounds, |hull| hull.hull(bounds)));
        for axis in [X, Y, Z] {
            self.volume_moment[axis] += block.volume * bounds.centre(axis);
            self.moment[axis] += if flip[axis] {
                block.mass * f64::from(bounds.high[axis]) - block.moment[axis]
            } else {
                block.mass * f64::from(bounds.low[axis]) + block.moment[axis]
            };
        }
    }
}
