//! A lower bound on what the blocks from one on cost, given the airings that are left for them.

use std::collections::BTreeSet;

use common::search::{Meter, Stop};

use super::fills::{FreeTime, fills};
use crate::cost::{Cost, MAX_PRIORITIES};
use crate::model::Model;

/// How far the table of free time goes past the least free time, for schedules that leave more out.
const TABLE_MARGIN: usize = 240;

/// Sums over the blocks from one on.
#[derive(Clone, Copy, Default)]
struct Ahead {
    minutes: i32,
    /// For each priority, the most that it and those above can fill.
    most: [i32; MAX_PRIORITIES],
    /// The most that can air without an overflow day.
    without_spare: i32,
}

pub(super) struct LowerBound<'a> {
    model: &'a Model,
    /// For each kind, the last block that it fits on each day that has one.
    pub(super) last_fits: Vec<Vec<u32>>,
    /// For each kind, the blocks of its anchors.
    anchors: Vec<Vec<u32>>,
    /// For each series with anchors, its kinds and the blocks of all their anchors.
    anchored_series: Vec<(Vec<usize>, Vec<u32>)>,
    ahead: Vec<Ahead>,
    free_time: Option<FreeTime>,
    /// The bound on the whole schedule.
    pub(super) floor: Cost,
}

fn count_from(blocks: &[u32], from: usize) -> usize {
    blocks.len() - blocks.partition_point(|&block| (block as usize) < from)
}

impl<'a> LowerBound<'a> {
    pub(super) fn new(model: &'a Model, meter: &mut Meter) -> Result<Self, Stop> {
        let (mut last_fits, mut anchors) = (Vec::new(), Vec::new());
        let mut series = vec![(Vec::new(), BTreeSet::new()); model.series];
        for (index, kind) in model.kinds.iter().enumerate() {
            meter.spend(model.blocks.len() / 2 + model.day_blocks.len())?;
            let rules = &kind.rules;
            let days = model.day_blocks.iter().cloned();
            let last =
                days.filter_map(|mut day| day.rfind(|&block| rules.fits(&model.blocks[block])));
            last_fits.push(last.map(|block| block as u32).collect());
            let block_of = |&(day, start): &(usize, i32)| model.block_at(day, start) as u32;
            let blocks = rules.anchors.iter().map(block_of);
            anchors.push(blocks.clone().collect());
            if let Some(number) = rules.series.filter(|_| !rules.anchors.is_empty()) {
                series[number].0.push(index);
                series[number].1.extend(blocks);
            }
        }
        let fills = fills(model, meter)?;
        let mut ahead = vec![Ahead::default(); fills.len() + 1];
        for (block, fill) in fills.iter().enumerate().rev() {
            let later = ahead[block + 1];
            let usual = fill.most[MAX_PRIORITIES - 1] * i32::from(!model.is_spare(block));
            ahead[block] = Ahead {
                minutes: later.minutes + model.blocks[block].minutes(),
                most: std::array::from_fn(|tier| later.most[tier] + fill.most[tier]),
                without_spare: later.without_spare + usual,
            };
        }
        let series = series.into_iter().filter(|(kinds, _)| !kinds.is_empty());
        let mut bound = Self {
            model,
            last_fits,
            anchors,
            anchored_series: series
                .map(|(kinds, blocks)| (kinds, Vec::from_iter(blocks)))
                .collect(),
            ahead,
            free_time: None,
            floor: Cost::default(),
        };
        let (_, free) = bound.least(0, &model.counts());
        let width = free as usize + TABLE_MARGIN;
        bound.free_time = Some(FreeTime::new(model, &fills, width, meter)?);
        (bound.floor, _) = bound.least(0, &model.counts());
        Ok(bound)
    }

    /// The bound, and the free minutes of a schedule that leaves out no more than the bound does.
    ///
    /// Each field holds for the schedules that meet the bound in the fields before it.
    pub(super) fn least(&self, from: usize, left: &[usize]) -> (Cost, i32) {
        let (model, ahead) = (self.model, &self.ahead[from]);
        let (mut wanted, mut without_block) = ([0; MAX_PRIORITIES], [0; MAX_PRIORITIES]);
        let mut least = Cost::default();
        for (kind, &left) in left.iter().enumerate().filter(|&(_, &left)| left > 0) {
            let rules = model.rules(kind);
            let days = count_from(&self.last_fits[kind], from);
            let homes = if rules.series.is_some() || days == 0 {
                days
            } else {
                left
            };
            wanted[rules.tier] += rules.minutes * left as i32;
            without_block[rules.tier] += rules.minutes * left.saturating_sub(homes) as i32;
            if rules.series.is_none() {
                least.layout.change -= self.anchors_from(kind, from).min(left) as i32;
            }
        }
        for (kinds, blocks) in &self.anchored_series {
            let each = kinds
                .iter()
                .map(|&kind| self.anchors_from(kind, from).min(left[kind]));
            least.layout.change -= each.sum::<usize>().min(count_from(blocks, from)) as i32;
        }
        let (mut minutes, mut unplaced) = (0, 0);
        for tier in 0..MAX_PRIORITIES {
            minutes += wanted[tier];
            unplaced = (unplaced + without_block[tier]).max(minutes - ahead.most[tier]);
            least.unplaced[tier] = unplaced;
        }
        let placed = minutes - unplaced;
        let overflowing = (placed - ahead.without_spare).max(0) as usize;
        least.opened = overflowing.div_ceil(model.frame.hours.len()) as i32;
        let free = ahead.minutes - placed;
        let table = self.free_time.as_ref();
        match table.and_then(|table| table.least(model, from, free)) {
            Some(layout) => least.layout = least.layout + layout,
            // No schedule leaves out exactly so much, so any figure holds for all that do.
            None => least.opened = i32::MAX / 2,
        }
        (least, free)
    }

    pub(super) fn anchors_from(&self, kind: usize, from: usize) -> usize {
        count_from(&self.anchors[kind], from)
    }
}
