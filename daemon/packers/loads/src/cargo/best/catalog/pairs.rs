//! Joins blocks two by two, after Fanslau and Bortfeldt's general blocks.

use std::collections::HashSet;

use common::physics::{Cuboid, X, Y, Z};
use common::search::{Budget, poll, sort};

use super::block::{Block, joined_size};
use crate::cargo::best::tuning::{BlockStyle, JOIN_WINDOW, MAX_JOINS_TRIED};
use crate::cargo::model::Model;

struct Join {
    fill: f32,
    parts: [u32; 2],
    axis: u8,
}

/// Fanslau and Bortfeldt's general blocks.
/// Adds pairs, then pairs of those, and so on, the tightest first. `None` if interrupted.
pub(super) fn add_pairs(
    model: &Model,
    recipe: &BlockStyle,
    blocks: &mut Vec<Block>,
    budget: Budget,
) -> Option<()> {
    // Boxes of different sizes would lie over each other's gaps.
    let most = blocks.len() + if model.gap > 0 { 0 } else { recipe.pairs };
    let mut known: HashSet<_> = blocks.iter().map(|b| (b.size, b.signature)).collect();
    let (mut first_new, mut tried) = (0, 0);
    while first_new < blocks.len() && blocks.len() < most && tried < MAX_JOINS_TRIED {
        let mut joins = Vec::new();
        for axis in [Z, Y, X] {
            tried += find_joins(model, recipe, blocks, first_new, axis, &mut joins, budget)?;
        }
        sort::falling(&mut joins, |join| join.fill);
        first_new = blocks.len();
        for join in joins {
            if blocks.len() == most {
                break;
            }
            poll(budget).ok()?;
            let parts = join.parts.map(|part| part as usize);
            let block = Block::pair(blocks, parts, join.axis.into());
            let in_stock = |&(kind, count): &(u32, u32)| count <= model.kinds[kind as usize].count;
            if block.needs.iter().all(in_stock)
                && block.mass <= model.payload
                && block.strength >= 0.0
                && known.insert((block.size, block.signature))
            {
                blocks.push(block);
            }
        }
    }
    Some(())
}

/// Collects the tight joins along `axis` that use a new block, and counts the pairs compared.
fn find_joins(
    model: &Model,
    recipe: &BlockStyle,
    blocks: &[Block],
    first_new: usize,
    axis: usize,
    joins: &mut Vec<Join>,
    budget: Budget,
) -> Option<usize> {
    let across = if axis == Z { X } else { Z };
    let other = 3 - axis - across;
    // Side by side and flush, only equal heights leave a top to build on.
    let window = if recipe.flush && axis != Z {
        1.0
    } else {
        JOIN_WINDOW
    };
    let mut sorted: Vec<([i32; 3], u32)> = blocks.iter().map(|b| b.size).zip(0..).collect();
    sorted.sort_unstable_by_key(|&(size, number)| (-size[across], -size[other], number));
    let (mut tried, enough) = (0, joins.len() + 4 * recipe.pairs);
    for (rank, &(size, number)) in sorted.iter().enumerate() {
        poll(budget).ok()?;
        if tried > MAX_JOINS_TRIED / 3 || joins.len() > enough {
            break;
        }
        let least = |a: usize, window: f64| (f64::from(size[a]) * window) as i32;
        let (least_across, least_other) = (least(across, window), least(other, JOIN_WINDOW));
        let others = least_other..=(f64::from(size[other]) / JOIN_WINDOW) as i32;
        let partners = sorted[rank..].iter();
        for &(partner_size, partner) in partners.take_while(|(s, _)| s[across] >= least_across) {
            tried += 1;
            if !others.contains(&partner_size[other])
                || size[axis] + partner_size[axis] > model.hold.high[axis]
                || (number.max(partner) as usize) < first_new
            {
                continue;
            }
            let [a, b] = [number, partner].map(|part| &blocks[part as usize]);
            let bounds = Cuboid::at([0; 3], joined_size(size, partner_size, axis));
            let fill = (a.volume + b.volume) / bounds.volume();
            if fill < recipe.fill || a.stop != b.stop {
                continue;
            }
            let parts = if may_follow(model, recipe, a, b, axis) {
                [number, partner]
            } else if may_follow(model, recipe, b, a, axis) {
                [partner, number]
            } else {
                continue;
            };
            let (fill, axis) = (fill as f32, axis as u8);
            joins.push(Join { fill, parts, axis });
        }
    }
    Some(tried)
}

fn may_follow(
    model: &Model,
    recipe: &BlockStyle,
    first: &Block,
    second: &Block,
    axis: usize,
) -> bool {
    if axis != Z {
        return !recipe.flush || first.top[axis] == first.size[axis];
    }
    let rests = second.size[X] <= first.top[X] && second.size[Y] <= first.top[Y];
    let is_in_reach =
        (model.reach).is_none_or(|reach| first.size[X] - second.first_length <= reach);
    second.pressure <= first.strength && !second.floor && is_in_reach && (rests || !recipe.flush)
}
