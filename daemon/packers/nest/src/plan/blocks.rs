//! A long strip as one short layout, repeated.

use common::geometry::{edges, plus};
use common::search::Stop;

use super::planner::Planner;
use super::sheets::{Plan, Sheet};
use crate::model::{Model, Pose};
use crate::tuning::{BLOCK_COPIES, BLOCK_LENGTH};

/// The bands across the strip in which the ends of two layouts are compared.
const BANDS: usize = 1024;

pub(super) struct Blocks {
    /// The repeated block, and perhaps one for the rest.
    blocks: Vec<Block>,
}

struct Block {
    counts: Vec<usize>,
    times: usize,
    poses: Option<Vec<Pose>>,
}

impl Blocks {
    /// If the order is large enough to be cut into several equal blocks.
    pub(super) fn new(model: &Model) -> Option<Self> {
        let mean_size = (model.area / model.copies() as f64).sqrt();
        let by_length = model.area / model.width / (BLOCK_LENGTH * mean_size);
        let most = (model.copies() / BLOCK_COPIES).min(by_length as usize);
        let rest = |times: usize| {
            let areas = model
                .kinds
                .iter()
                .map(|kind| kind.area * (kind.count % times) as f64);
            areas.sum::<f64>() / model.area
        };
        // Longer blocks are harder to search, and a rest is one more block.
        let loss = |times: usize| rest(times) + 0.05 * most as f64 / times as f64;
        let times = (3..=most).min_by(|&a, &b| loss(a).total_cmp(&loss(b)))?;
        let block = |counts: Vec<usize>, times| {
            counts.iter().any(|&count| count > 0).then_some(Block {
                counts,
                times,
                poses: None,
            })
        };
        let each = model.kinds.iter().map(|kind| kind.count / times).collect();
        let over = model.kinds.iter().map(|kind| kind.count % times).collect();
        let blocks = block(each, times)
            .into_iter()
            .chain(block(over, 1))
            .collect();
        (rest(times) < 0.3).then_some(Self { blocks })
    }

    /// One phase. Says whether the blocks are near the best plan.
    pub(super) fn search(&mut self, planner: &mut Planner, units: usize) -> Result<bool, Stop> {
        let (model, mut length) = (planner.model, f64::MAX);
        for index in (0..self.blocks.len()).rev() {
            let block = &mut self.blocks[index];
            let units = if index == 0 { units } else { units / 4 };
            let found = planner.search_part(0, &block.counts, block.poses.take(), units)?;
            block.poses = found.map(|plan| plan.poses());
            let layouts = self
                .blocks
                .iter()
                .map(|block| Some((block.poses.as_deref()?, block.times)));
            if let Some(layouts) = layouts.collect::<Option<Vec<_>>>() {
                let strip = Sheet::new(model, 0, join(model, &layouts));
                length = strip.length;
                planner.offer(Plan::of([strip]));
            }
        }
        Ok(length < 1.005 * planner.best.length(model))
    }
}

/// The layouts end to end, each as many times as it says, and each pushed up to the one before.
pub(super) fn join(model: &Model, layouts: &[(&[Pose], usize)]) -> Vec<Pose> {
    let (mut joined, mut front) = (Vec::new(), vec![f64::MIN; BANDS]);
    for &(poses, times) in layouts {
        let (near, far) = (
            extents(model, poses, 0.0),
            extents(model, poses, model.spacing),
        );
        for _ in 0..times {
            let needs = front.iter().zip(&near).filter(|(_, own)| own[0] <= own[1]);
            let shift = needs.map(|(front, own)| front - own[0]).fold(0.0, f64::max);
            for (front, own) in front.iter_mut().zip(&far) {
                *front = front.max(own[1] + shift + model.spacing);
            }
            joined.extend(poses.iter().map(|&pose| Pose {
                centre: plus(pose.centre, [shift, 0.0]),
                ..pose
            }));
        }
    }
    joined
}

/// In each band, widened by `reach`, the least and the greatest x of a layout.
fn extents(model: &Model, poses: &[Pose], reach: f64) -> Vec<[f64; 2]> {
    let (mut extents, height) = (
        vec![[f64::MAX, f64::MIN]; BANDS],
        model.width / BANDS as f64,
    );
    let band = |y: f64| ((y / height) as usize).min(BANDS - 1);
    for pose in poses {
        let map = pose.orientation.map();
        for edge in edges(&model.kinds[pose.kind].rings[0]) {
            let [a, b] = edge.map(|end| plus(map(end), pose.centre));
            let [low, high] = if a[1] <= b[1] { [a, b] } else { [b, a] };
            let x_at = |y: f64, flat: f64| match high[1] > low[1] {
                true => {
                    low[0]
                        + (high[0] - low[0]) * ((y - low[1]) / (high[1] - low[1])).clamp(0.0, 1.0)
                }
                false => flat,
            };
            let first = band(low[1] - reach);
            for (extent, index) in extents[first..=band(high[1] + reach)]
                .iter_mut()
                .zip(first..)
            {
                let bottom = index as f64 * height;
                let [from, to] = [
                    x_at(bottom - reach, low[0]),
                    x_at(bottom + height + reach, high[0]),
                ];
                *extent = [extent[0].min(from.min(to)), extent[1].max(from.max(to))];
            }
        }
    }
    extents
}
