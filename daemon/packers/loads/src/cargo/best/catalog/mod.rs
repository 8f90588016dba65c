//! The blocks a load is built from, ranked by merit.

mod block;
mod grids;
mod pairs;
mod sieve;
mod waste;

pub(super) use block::{Block, Makeup, in_corner};

use common::physics::{Cuboid, X, Y, Z};
use common::search::{Budget, poll, sort};

use super::bounds::marginal_density;
use super::tuning::BlockStyle;
use crate::cargo::model::Model;
use sieve::Sieve;
use waste::Waste;

pub(super) struct Catalog {
    pub(super) blocks: Vec<Block>,
    /// The greatest merit first. The sieve counts in this order.
    pub(super) ranked: Vec<Entry>,
    pub(super) sieve: Sieve,
    pub(super) waste: [Waste; 3],
    /// The least side of any block.
    pub(super) least: [i32; 3],
    /// The highest stop of any block.
    pub(super) last_stop: u32,
}

/// What the search reads of every candidate, kept small for the cache.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) size: [i32; 3],
    pub(super) merit: f32,
    pub(super) block: u32,
}

impl Catalog {
    /// Blocks of equal boxes alone, which take little time on any input.
    pub(super) fn of_grids(model: &Model, recipe: &BlockStyle) -> Self {
        Self::rank(model, recipe, grids::grids(model, recipe))
    }

    /// `None` if interrupted.
    pub(super) fn new(model: &Model, recipe: &BlockStyle, budget: Budget) -> Option<Self> {
        poll(budget).ok()?;
        let mut blocks = grids::grids(model, recipe);
        pairs::add_pairs(model, recipe, &mut blocks, budget)?;
        (!budget.interrupted()).then(|| Self::rank(model, recipe, blocks))
    }

    fn rank(model: &Model, recipe: &BlockStyle, blocks: Vec<Block>) -> Self {
        let marginal = marginal_density(model);
        let entry = |(block, number): (&Block, u32)| Entry {
            size: block.size,
            merit: merit(block, recipe, marginal),
            block: number,
        };
        let mut ranked: Vec<Entry> = blocks.iter().zip(0..).map(entry).collect();
        sort::falling(&mut ranked, |entry| entry.merit);
        let in_order: Vec<&Block> = ranked.iter().map(|e| &blocks[e.block as usize]).collect();
        let least = |axis: usize| ranked.iter().map(|entry| entry.size[axis]).min();
        Self {
            sieve: Sieve::new(model, &in_order),
            waste: [X, Y, Z].map(|axis| Waste::new(model, axis, recipe.at_hand)),
            least: [X, Y, Z].map(|axis| least(axis).unwrap_or(1)),
            last_stop: blocks.iter().map(|block| block.stop).max().unwrap_or(0),
            ranked,
            blocks,
        }
    }
}

fn merit(block: &Block, recipe: &BlockStyle, marginal_density: Option<f64>) -> f32 {
    let bits = |value: f64| log2(value as f32);
    let fill = block.volume / Cuboid::at([0; 3], block.size).volume();
    let slender = f64::from(block.size[Z]) * f64::from(block.size[Z]) * f64::from(block.size[Z]);
    let heaviness = marginal_density.map_or(0.0, |marginal| {
        bits((block.mass / block.volume / marginal).clamp(0.5, 1e6))
    });
    bits(block.volume) - recipe.crowd * bits(block.boxes().into())
        + recipe.air * bits(fill)
        + recipe.tall * bits(slender / block.volume) / 3.0
        + recipe.stop * block.stop as f32
        - recipe.light * heaviness
}

/// Within 0.005, quick, and the same on every machine.
pub(super) fn log2(value: f32) -> f32 {
    let exponent = (value.to_bits() >> 23) as i32 - 127;
    let excess = f32::from_bits(value.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    exponent as f32 + excess * (1.0 + (1.0 - excess) * (0.4229 - 0.1563 * excess))
}
