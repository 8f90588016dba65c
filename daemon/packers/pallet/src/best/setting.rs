//! What stays the same through a search: one size of pallet, the rules, and a summary of the mix.

use std::array::from_fn;

use common::physics::{Stacking, X, Y, Z};
use common::request::common_divisor;
use common::search::sort;

use super::item::{Item, Pose};
use super::rect::{LANES, Lanes, Rect};

/// The numbers that tell the networks about the setting.
pub(super) const CONTEXT: usize = 12;

/// The vectors of probes: boxes that stand for the whole mix.
pub(super) const PROBE_ROWS: usize = 2;
pub(super) const PROBES: usize = PROBE_ROWS * LANES;

pub(super) struct Setting {
    pub deck: Rect,
    pub height: f32,
    pub payload: f32,
    pub support: f32,
    pub tolerance: f32,
    pub gap: f32,
    /// Divides the sides of the deck and of every box seen, with their gaps.
    pub grain: f32,
    /// The least short side, long side and height seen. A smaller space is of no use.
    pub least: [f32; 3],
    pub mean: Means,
    /// Sizes along x and y, by row and then by turn. Footprints grow from lane to lane.
    pub footprints: [[[Lanes; 2]; 2]; PROBE_ROWS],
    /// Evenly spaced quantiles.
    pub heights: [Lanes; PROBE_ROWS],
    pub context: [f32; CONTEXT],
}

/// Of the boxes seen.
pub(super) struct Means {
    /// The side of a square with the mean footprint.
    pub side: f32,
    pub footprint: f32,
    pub height: f32,
    pub volume: f32,
    pub mass: f32,
}

fn mean_of(poses: &[(Pose, Pose)], amount: impl Fn(&Pose) -> f32) -> f32 {
    poses.iter().map(|(pose, _)| amount(pose)).sum::<f32>() / poses.len() as f32
}

/// Each side that an item may stand on: a pose, and the same turned if it may turn.
fn bases(items: &[Item]) -> Vec<(Pose, Pose)> {
    let levels = (items.iter()).flat_map(|item| item.poses.chunk_by(|a, b| a.size[Z] == b.size[Z]));
    let mut bases: Vec<_> = levels
        .map(|poses| (poses[0], poses[poses.len() - 1]))
        .collect();
    sort::rising(&mut bases, |(pose, _)| pose.size[X].max(pose.size[Y]));
    sort::rising(&mut bases, |(pose, _)| pose.footprint());
    bases
}

impl Setting {
    /// `seen` is not empty, and `open` pallets share its boxes.
    pub(super) fn new(rules: Stacking, payload: f32, seen: &[Item], open: usize) -> Self {
        let bases = bases(seen);
        let mut heights: Vec<f32> = bases.iter().map(|(pose, _)| pose.size[Z]).collect();
        sort::rising(&mut heights, |&height| height);
        let probe = |row, lane| (2 * (lane * PROBE_ROWS + row) + 1) * bases.len() / (2 * PROBES);
        let footprint = |row, turn: usize, axis: usize| {
            from_fn(|lane| <[Pose; 2]>::from(bases[probe(row, lane)])[turn].size[axis])
        };
        let (mut least, mut grain) = ([f32::MAX; 3], 0);
        for [x, y, z] in bases.iter().map(|(pose, _)| pose.size) {
            let sizes = [x.min(y), x.max(y), z];
            least = from_fn(|index| least[index].min(sizes[index]));
            grain = [x as i32, y as i32].into_iter().fold(grain, common_divisor);
        }
        let lengths = [rules.walls[X], rules.walls[Y], rules.gap];
        let walls = rules.walls.map(|steps| steps as f32);
        let mut setting = Self {
            deck: Rect::at([0.0; 2], walls),
            height: walls[Z],
            payload,
            support: rules.support as f32,
            tolerance: rules.level_tolerance as f32,
            gap: rules.gap as f32,
            grain: lengths.into_iter().fold(grain, common_divisor) as f32,
            least,
            mean: Means {
                side: mean_of(&bases, Pose::footprint).sqrt(),
                footprint: mean_of(&bases, Pose::footprint),
                height: mean_of(&bases, |pose| pose.size[Z]),
                volume: mean_of(&bases, Pose::volume),
                mass: mean_of(&bases, |pose| pose.mass).max(f32::MIN_POSITIVE),
            },
            footprints: from_fn(|row| from_fn(|turn| from_fn(|axis| footprint(row, turn, axis)))),
            heights: from_fn(|row| from_fn(|lane| heights[probe(row, lane)])),
            context: [0.0; CONTEXT],
        };
        setting.context = setting.describe(&bases, open);
        setting
    }

    pub(super) fn volume(&self) -> f32 {
        self.deck.area() * self.height
    }

    /// A mass in mean boxes, kept within what sums of `f32` can tell apart.
    pub(super) fn weight(&self, mass: f32) -> f32 {
        (mass / self.mean.mass).clamp(1e-3, 1e3)
    }

    fn describe(&self, bases: &[(Pose, Pose)], open: usize) -> [f32; CONTEXT] {
        let (mean, heights) = (&self.mean, self.heights.as_flattened());
        let level_with = |a: f32| {
            heights
                .iter()
                .filter(move |&b| (a - b).abs() <= self.tolerance)
        };
        let level_pairs: usize = heights.iter().map(|&a| level_with(a).count()).sum();
        let spread = |amount: fn(&Pose) -> f32, usual: f32| {
            mean_of(bases, |pose| (amount(pose) / usual - 1.0).abs())
        };
        let sides = |pose: &Pose| {
            [
                pose.size[X].min(pose.size[Y]),
                pose.size[X].max(pose.size[Y]),
            ]
        };
        [
            1.0,
            2.0 * self.support - 1.0,
            f32::from(open > 1) + 0.25 * f32::from(open > 2),
            (3.0 * mean.side / self.deck.area().sqrt()).min(3.0) - 1.0,
            (5.0 * mean.height / self.height).min(3.0) - 1.0,
            2.0 * (level_pairs as f32 / (PROBES * PROBES) as f32).sqrt() - 1.0,
            (10.0 * self.tolerance / mean.height).min(2.0),
            (2.0 * self.grain / mean.side).min(1.0),
            3.0 * spread(Pose::footprint, mean.footprint) - 1.0,
            3.0 * spread(|pose| pose.size[Z], mean.height) - 1.0,
            3.0 * mean_of(bases, |pose| sides(pose)[0] / sides(pose)[1]) - 2.0,
            2.0 * self.least[0] / mean.side - 1.0,
        ]
    }
}
