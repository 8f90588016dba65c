//! Measures what is under and around each free space of a load.

use common::physics::{X, Y};
use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::probes::{Platform, heights_within, share_of_probes};
use crate::best::load::{Face, Load, Space};
use crate::best::rect::{LANES, Lanes, Rect, lesser};
use crate::best::setting::{PROBE_ROWS, Setting};

/// What is kept for each probe.
pub(super) const PROSPECTS: usize = 5;

/// The distance, in mean sides, within which a higher top counts as next to a platform.
const NEXT_TO: f32 = 0.3;

/// Sixteen faces.
#[derive(Clone, Copy, Default)]
struct Block {
    low: [Lanes; 2],
    high: [Lanes; 2],
    z: Lanes,
    /// The area of each that lower spaces can be expected to make use of.
    claimed: Lanes,
    /// The area of each that is under the space at hand.
    shared: Lanes,
}

/// Goes through a load's spaces from the lowest up.
pub(super) struct Survey<'a, S: Simd> {
    pub setting: &'a Setting,
    pub faces: &'a [Face],
    blocks: Vec<Block>,
    pub platform: Platform,
    pub mean_level: f32,
    /// The volume over the claimed areas.
    pub usable: f32,
    /// For each probe: its chance in its best space, the number of its spaces, the headroom in its
    /// lowest, how little it would waste in its tidiest, and the headroom of all its platforms.
    pub probes: [[f32x16<S>; PROSPECTS]; PROBE_ROWS],
}

/// What lies under a space besides its platform.
#[derive(Default)]
pub(super) struct Ground {
    pub void: f32,
    /// Down to the highest face that is too low to hold anything.
    pub drop: f32,
    /// The area that is at the space's very level.
    pub exact: f32,
}

impl Block {
    /// The lengths that each face shares with `rect`, or less than nothing by the distance to it.
    #[inline(always)]
    fn overlaps<S: Simd>(&self, simd: S, rect: &Rect, axis: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.high[axis]).min(rect.high[axis])
            - f32x16::from_slice(simd, &self.low[axis]).max(rect.low[axis])
    }
}

impl<'a, S: Simd> Survey<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, load: &'a Load) -> Self {
        let (setting, faces) = (load.setting, &load.surface.faces);
        let mut blocks = vec![Block::default(); faces.len().div_ceil(LANES)];
        let mut below = 0.0;
        for (index, face) in faces.iter().enumerate() {
            let (block, lane) = (&mut blocks[index / LANES], index % LANES);
            for axis in [X, Y] {
                block.low[axis][lane] = face.rect.low[axis];
                block.high[axis][lane] = face.rect.high[axis];
            }
            block.z[lane] = face.z;
            below += face.rect.area() * lesser(face.z, setting.height);
        }
        Self {
            setting,
            faces,
            blocks,
            platform: Platform::new(),
            mean_level: below / setting.deck.area(),
            usable: 0.0,
            probes: [[f32x16::splat(simd, 0.0); PROSPECTS]; PROBE_ROWS],
        }
    }

    /// Finds the space's platform.
    #[inline(always)]
    pub(super) fn look_under(&mut self, simd: S, space: &Space) -> Ground {
        let zero = f32x16::splat(simd, 0.0);
        let (mut void, mut drop, mut exact) = (zero, zero + self.setting.height, 0.0);
        self.platform.clear();
        for (block, faces) in self.blocks.iter_mut().zip(self.faces.chunks(LANES)) {
            let area = block.overlaps(simd, &space.rect, X).max(0.0)
                * block.overlaps(simd, &space.rect, Y).max(0.0);
            let depth = -f32x16::from_slice(simd, &block.z) + space.z;
            let (under, level) = (area.simd_gt(0.0), depth.simd_le(self.setting.tolerance));
            block.shared = area.to_array();
            void += area * depth;
            drop = (under & !level).select(drop.min(depth), drop);
            let mut holders = (under & level).to_bitmask();
            while holders != 0 {
                let face = &faces[holders.trailing_zeros() as usize];
                holders &= holders - 1;
                let part = face.rect.intersection(&space.rect);
                exact += part.area() * f32::from(face.z == space.z);
                self.platform.add(part, &face.firm);
            }
        }
        let (void, drop) = (void.reduce_sum(), drop.reduce_min());
        Ground { void, drop, exact }
    }

    /// Counts the space as used with this `chance`. Returns the area that no lower space has
    /// claimed, the void under that, and how much of it is platform.
    #[inline(always)]
    pub(super) fn claim(&mut self, simd: S, z: f32, chance: f32) -> [f32; 3] {
        let [mut area, mut void, mut held] = [f32x16::splat(simd, 0.0); 3];
        for block in &mut self.blocks {
            let claimed = f32x16::from_slice(simd, &block.claimed);
            let more = (f32x16::from_slice(simd, &block.shared) - claimed).max(0.0);
            area += more;
            let depth = -f32x16::from_slice(simd, &block.z) + z;
            void += more * depth;
            held = depth
                .simd_le(self.setting.tolerance)
                .select(held + more, held);
            block.claimed = (claimed + more * chance).to_array();
        }
        let area = area.reduce_sum();
        self.usable += area * chance * (self.setting.height - z);
        [area, void.reduce_sum(), held.reduce_sum()]
    }

    /// Of the higher tops next to the platform: the least step up, the share of the mix that would
    /// come level with one, that share weighted by the length in common, and that length.
    #[inline(always)]
    pub(super) fn look_around(&self, simd: S, z: f32) -> [f32; 4] {
        let (setting, bounds) = (self.setting, &self.platform.bounds);
        let (mut least_step, mut any, mut weighted, mut lengths) = (setting.height, 0, 0.0, 0.0);
        for block in &self.blocks {
            let [x, y] = [
                block.overlaps(simd, bounds, X),
                block.overlaps(simd, bounds, Y),
            ];
            let near = x.min(y).simd_gt(-NEXT_TO * setting.mean.side - setting.gap);
            let higher = f32x16::from_slice(simd, &block.z).simd_gt(z);
            let mut next = (near & higher & x.max(y).simd_gt(0.0)).to_bitmask();
            let shared = x.max(y).to_array();
            while next != 0 {
                let lane = next.trailing_zeros() as usize % LANES;
                next &= next - 1;
                let (step, give) = (block.z[lane] - z, setting.tolerance);
                let level = heights_within(simd, &setting.heights, step - give, step + give);
                (least_step, any) = (lesser(least_step, step), any | level);
                weighted += shared[lane] * share_of_probes(level);
                lengths += shared[lane];
            }
        }
        let half_way_round = bounds.side(X) + bounds.side(Y);
        [
            least_step,
            share_of_probes(any),
            weighted / setting.mean.side,
            lengths / half_way_round,
        ]
    }
}
