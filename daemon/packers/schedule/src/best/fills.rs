//! What each block can hold, by subset sums, and what that says of the free time.

use std::cmp::Reverse;

use common::search::{Meter, Stop, sort};

use crate::cost::{Layout, MAX_PRIORITIES};
use crate::model::{Block, Model};

/// The most steps for all subset sums, and again for the table.
const MAX_WORK: usize = 200_000_000;
const MAX_TABLE_CELLS: usize = 4_000_000;
/// A cell holds wasted minutes times this, plus stretches.
const WASTE: i32 = 1 << 10;
const IMPOSSIBLE: i32 = i32::MAX / 2;

pub(super) struct Fill {
    /// For each number of minutes, whether some airings add up to it.
    sums: Vec<bool>,
    /// For each priority, the most that the airings of it and above can fill.
    pub(super) most: [i32; MAX_PRIORITIES],
}

pub(super) fn fills(model: &Model, meter: &mut Meter) -> Result<Vec<Fill>, Stop> {
    let capacity: i32 = model.blocks.iter().map(Block::minutes).sum();
    let affordable = (capacity as usize).saturating_mul(model.airings().count()) <= MAX_WORK;
    let mut kinds: Vec<_> = model.kinds.iter().filter(|_| affordable).collect();
    sort::rising(&mut kinds, |kind| kind.rules.tier);
    let mut fills = Vec::new();
    for block in &model.blocks {
        let length = block.minutes() as usize;
        let mut fill = Fill {
            sums: vec![!affordable; length + 1],
            most: [if affordable { 0 } else { length as i32 }; MAX_PRIORITIES],
        };
        fill.sums[0] = true;
        for kind in kinds.iter().filter(|kind| kind.rules.fits(block)) {
            let minutes = kind.rules.minutes as usize;
            let copies = kind.rules.series.map_or(kind.programmes.len(), |_| 1);
            for _ in 0..copies.min(length / minutes) {
                meter.spend(length / 4 + 1)?;
                for sum in (minutes..=length).rev() {
                    fill.sums[sum] |= fill.sums[sum - minutes];
                }
            }
            let most = fill.sums.iter().rposition(|&reached| reached);
            fill.most[kind.rules.tier..].fill(most.unwrap_or_default() as i32);
        }
        fills.push(fill);
    }
    Ok(fills)
}

/// The least that the blocks from one on can waste and fragment, given their free minutes in all.
pub(super) struct FreeTime {
    /// By block and free minutes. Empty if it would be too large.
    table: Vec<Vec<i32>>,
    /// Each block, longest first, and whether nothing fills it exactly.
    longest_first: Vec<(usize, bool)>,
}

impl FreeTime {
    /// The table goes up to `width` free minutes.
    pub(super) fn new(
        model: &Model,
        fills: &[Fill],
        width: usize,
        meter: &mut Meter,
    ) -> Result<Self, Stop> {
        let is_gapped =
            |block: usize| !model.is_spare(block) && fills[block].sums.last() == Some(&false);
        let mut longest_first: Vec<_> = (0..fills.len())
            .map(|block| (block, is_gapped(block)))
            .collect();
        longest_first
            .sort_by_key(|&(block, gapped)| (!gapped, Reverse(model.blocks[block].minutes())));
        let sums = fills.iter().flat_map(|fill| &fill.sums);
        let affordable = fills.len() < WASTE as usize
            && fills.len() * width <= MAX_TABLE_CELLS
            && sums.filter(|&&reached| reached).count() * width <= MAX_WORK;
        let table = match affordable {
            true => tabulate(model, fills, width, meter)?,
            false => Vec::new(),
        };
        Ok(Self {
            table,
            longest_first,
        })
    }

    /// None if no choice of sums leaves exactly so much free. An overflow day left shut counts as free.
    pub(super) fn least(&self, model: &Model, from: usize, free: i32) -> Option<Layout> {
        match self.table.get(from).and_then(|row| row.get(free as usize)) {
            Some(&cell) => (cell < IMPOSSIBLE).then_some(Layout {
                change: 0,
                wasted: cell / WASTE,
                stretches: cell % WASTE,
            }),
            None => Some(self.by_lengths(model, from, free)),
        }
    }

    /// The free time needs the blocks that nothing fills, and then at least the longest others.
    fn by_lengths(&self, model: &Model, from: usize, mut free: i32) -> Layout {
        let ahead = (self.longest_first.iter()).filter(|&&(block, _)| block >= from);
        let (spare, usual): (Vec<_>, Vec<_>) =
            ahead.partition(|&&(block, _)| model.is_spare(block));
        let minutes = |&&(block, _): &&(usize, bool)| model.blocks[block].minutes();
        free -= spare.iter().map(minutes).sum::<i32>();
        let mut least = Layout::of_stretch(free.max(0), model.min_free);
        least.stretches = 0;
        if !spare.is_empty() {
            // An overflow day that opens adds free time, which may then be enough to sell.
            least.wasted = 0;
        }
        for &(block, gapped) in usual {
            least.stretches += i32::from(gapped || free > 0);
            free -= model.blocks[block].minutes();
        }
        least
    }
}

fn tabulate(
    model: &Model,
    fills: &[Fill],
    width: usize,
    meter: &mut Meter,
) -> Result<Vec<Vec<i32>>, Stop> {
    let mut table = vec![vec![IMPOSSIBLE; width + 1]; fills.len() + 1];
    table[fills.len()][0] = 0;
    for (block, fill) in fills.iter().enumerate().rev() {
        let (rows, later) = table.split_at_mut(block + 1);
        let frees = fill.sums.iter().rev().enumerate().take(width + 1);
        for (free, _) in frees.filter(|&(_, &reached)| reached) {
            meter.spend(width / 4 + 1)?;
            let own = model
                .ideal(block, model.blocks[block].minutes() - free as i32)
                .layout;
            for (cell, rest) in rows[block][free..].iter_mut().zip(&later[0]) {
                *cell = (*cell).min(rest + own.wasted * WASTE + own.stretches);
            }
        }
    }
    Ok(table)
}
