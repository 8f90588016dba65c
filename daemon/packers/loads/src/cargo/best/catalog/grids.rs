//! Blocks of equal boxes in one pose.

use common::physics::{X, Y, Z};

use super::Block;
use crate::cargo::best::tuning::BlockStyle;
use crate::cargo::model::{Model, Pose};

/// All grids if there are at most about `recipe.grids`; otherwise an even spread of sizes.
pub(super) fn grids(model: &Model, recipe: &BlockStyle) -> Vec<Block> {
    let stocked = || (model.kinds.iter().enumerate()).filter(|(_, kind)| kind.count > 0);
    let poses: usize = stocked().map(|(_, kind)| kind.poses.len()).sum();
    let quota = (recipe.grids / poses.max(1)).max(2);
    let mut blocks = Vec::new();
    for (number, kind) in stocked() {
        let stock = f64::from(kind.count).min(model.payload / kind.mass) as i32;
        for &pose in &kind.poses {
            let mut most = most_along(model, pose);
            most[X] = most[X].min(recipe.depth);
            if kind.floor {
                most[Z] = 1;
            }
            let mut ladders = [64, 24, 16, 12, 8, 6, 4, 3, 2].into_iter();
            let spread = ladders.find_map(|rungs| shapes(most, stock, rungs, quota));
            let shapes = spread.unwrap_or_else(|| {
                let layers = most[Z].min(stock);
                vec![[1; 3], [1, most[Y].min(stock / layers), layers]]
            });
            let block = |counts| Block::grid(model, number, pose, counts);
            blocks.extend(shapes.into_iter().map(block));
        }
    }
    blocks
}

/// The most boxes in a line along each axis, with the lowest not crushed.
fn most_along(model: &Model, pose: Pose) -> [i32; 3] {
    let mut most = [X, Y, Z].map(|axis| model.hold.high[axis] / pose.size[axis]);
    most[Z] = f64::from(most[Z]).min(pose.strength / pose.pressure + 1.0) as i32;
    most
}

/// The counts along each axis, unless there are more than `quota`.
fn shapes(most: [i32; 3], stock: i32, rungs: i32, quota: usize) -> Option<Vec<[i32; 3]>> {
    let mut shapes = Vec::new();
    for z in ladder(most[Z].min(stock), rungs) {
        for y in ladder(most[Y].min(stock / z), rungs) {
            for x in ladder(most[X].min(stock / z / y), rungs) {
                if shapes.len() == quota {
                    return None;
                }
                shapes.push([x, y, z]);
            }
        }
    }
    Some(shapes)
}

/// At most `rungs` counts from 1 to `top`, in growing steps if some must be left out.
fn ladder(top: i32, rungs: i32) -> impl Iterator<Item = i32> {
    (0..rungs.min(top)).map(move |rung| {
        if top <= rungs {
            return rung + 1;
        }
        let geometric = libm::pow(top.into(), f64::from(rung) / f64::from(rungs - 1));
        (geometric.round() as i32).max(rung + 1)
    })
}
