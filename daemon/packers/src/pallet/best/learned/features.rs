//! What the value network is told about a load: a row for each free space, and one for the whole.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::probes::{Platform, heights_within, share_of_probes};
use crate::pallet::best::load::{Face, Load, Space};
use crate::pallet::best::rect::{LANES, Lanes, Rect, greater, lesser};
use crate::pallet::best::setting::{CONTEXT, PROBE_ROWS, PROBES, Setting};
use crate::physics::{X, Y};

const SPACE_FIGURES: usize = 25;
pub(super) const SPACE_FEATURES: usize = CONTEXT + SPACE_FIGURES + 2 * LANES;
const LOAD_FIGURES: usize = 12;
pub(super) const LOAD_FEATURES: usize = CONTEXT + LOAD_FIGURES + PROSPECTS * LANES;
/// What is kept for each probe.
const PROSPECTS: usize = 5;

/// A space is left out if no probe has even this share of the support that it needs.
const HOPELESS: f32 = 0.7;

/// The distance, in mean sides, within which a higher top counts as next to a platform.
const NEXT_TO: f32 = 0.3;

/// Of several loads, which the network takes together.
#[derive(Clone, Default)]
pub(in crate::pallet::best) struct Features {
    pub spaces: Vec<[f32; SPACE_FEATURES]>,
    pub loads: Vec<Whole>,
}

#[derive(Clone)]
pub(in crate::pallet::best) struct Whole {
    pub features: [f32; LOAD_FEATURES],
    /// Its number of rows in [`Features::spaces`].
    pub spaces: usize,
    /// The share of the pallet's volume that is above its faces.
    pub free: f32,
}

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
struct Survey<'a, S: Simd> {
    setting: &'a Setting,
    faces: &'a [Face],
    blocks: Vec<Block>,
    platform: Platform,
    mean_level: f32,
    /// The volume over the claimed areas.
    usable: f32,
    /// For each probe: its chance in its best space, the number of its spaces, the headroom in its
    /// lowest, how little it would waste in its tidiest, and the headroom of all its platforms.
    probes: [[f32x16<S>; PROSPECTS]; PROBE_ROWS],
}

/// What lies under a space besides its platform.
#[derive(Default)]
struct Ground {
    void: f32,
    /// Down to the highest face that is too low to hold anything.
    drop: f32,
    /// The area that is at the space's very level.
    exact: f32,
}

impl Features {
    pub(in crate::pallet::best) fn with_capacity(loads: usize, spaces: usize) -> Self {
        Self {
            spaces: Vec::with_capacity(spaces),
            loads: Vec::with_capacity(loads),
        }
    }

    pub(in crate::pallet::best) fn add(&mut self, load: &Load) {
        dispatch!(Level::new(), simd => self.survey(simd, load));
    }

    #[inline(always)]
    fn survey<S: Simd>(&mut self, simd: S, load: &Load) {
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
        let mut survey = Survey {
            setting,
            faces,
            blocks,
            platform: Platform::new(),
            mean_level: below / setting.deck.area(),
            usable: 0.0,
            probes: [[f32x16::splat(simd, 0.0); PROSPECTS]; PROBE_ROWS],
        };
        let before = self.spaces.len();
        for space in &load.surface.spaces {
            let ground = survey.look_under(simd, space);
            if survey.platform.area > 0.0 {
                self.spaces.extend(survey.describe(simd, space, &ground));
            }
        }
        self.loads.push(survey.whole(self.spaces.len() - before));
    }
}

impl Block {
    /// The lengths that each face shares with `rect`, or less than nothing by the distance to it.
    #[inline(always)]
    fn overlaps<S: Simd>(&self, simd: S, rect: &Rect, axis: usize) -> f32x16<S> {
        f32x16::from_slice(simd, &self.high[axis]).min(rect.high[axis])
            - f32x16::from_slice(simd, &self.low[axis]).max(rect.low[axis])
    }
}

impl<S: Simd> Survey<'_, S> {
    #[inline(always)]
    fn look_under(&mut self, simd: S, space: &Space) -> Ground {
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
    fn claim(&mut self, simd: S, z: f32, chance: f32) -> [f32; 3] {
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
    fn look_around(&self, simd: S, z: f32) -> [f32; 4] {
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

    #[inline(always)]
    fn describe(
        &mut self,
        simd: S,
        space: &Space,
        ground: &Ground,
    ) -> Option<[f32; SPACE_FEATURES]> {
        let (setting, mean, rect) = (self.setting, &self.setting.mean, &space.rect);
        let (room, held) = (setting.height - space.z, self.platform.area);
        let low_enough = share_of_probes(heights_within(simd, &setting.heights, 0.0, room));
        let depth = ground.void / (rect.area() - held + 0.01 * mean.footprint) / mean.height;
        let trials = [
            self.platform.try_row(simd, setting, rect, 0),
            self.platform.try_row(simd, setting, rect, 1),
        ];
        if trials[0].held.max(trials[1].held).reduce_max() < HOPELESS * setting.support {
            return None;
        }
        let fits = (trials[0].fits + trials[1].fits) * low_enough;
        let support = trials[0].held + trials[1].held;
        let chance = fits.reduce_sum() / PROBES as f32;
        let [unclaimed, void, own] = self.claim(simd, space.z, chance.sqrt());
        let mut alone = f32x16::splat(simd, 0.0);
        for (trial, [best, count, headroom, tidy, all]) in trials.iter().zip(&mut self.probes) {
            let chance = trial.fits * low_enough;
            alone += (chance - *best).max(0.0);
            (*best, *count) = (best.max(chance), *count + chance);
            *headroom = headroom.max(chance * (room / setting.height));
            *tidy = tidy.max(chance * ((trial.held - 1.0) * lesser(depth, 2.0) + 1.0));
            *all += chance * (own / held * room / setting.height);
        }
        let [step, levels, level_length, enclosure] = self.look_around(simd, space.z);
        let (platform, deck) = (&self.platform, &setting.deck);
        let long = usize::from(platform.bounds.side(Y) > platform.bounds.side(X));
        let in_sides = |length: f32| lesser(length / mean.side, 3.0) - 1.0;
        let walls = |axis: usize| {
            f32::from(platform.bounds.low[axis] == 0.0)
                + f32::from(platform.bounds.high[axis] == deck.high[axis])
        };
        let figures: [f32; SPACE_FIGURES] = [
            in_sides(rect.side(long)),
            in_sides(rect.side(1 - long)),
            in_sides(platform.bounds.side(long)),
            in_sides(platform.bounds.side(1 - long)),
            in_sides(held.sqrt()),
            held / rect.area(),
            2.0 * (1.0 - held / platform.bounds.area()),
            2.0 * (1.0 - platform.firm.area() / platform.bounds.area()),
            1.0 - ground.exact / held,
            lesser(room / mean.height, 2.0) - 1.0,
            lesser(0.5 * room / mean.height, 2.0) - 1.0,
            2.0 * room / setting.height - 1.0,
            1.0 - low_enough,
            greater(
                -2.0,
                lesser(0.5 * (space.z - self.mean_level) / mean.height, 2.0),
            ),
            lesser(0.5 * depth, 2.0),
            lesser(ground.drop / mean.height, 2.0) - 1.0,
            lesser(step / mean.height, 2.0) - 1.0,
            2.0 * levels,
            lesser(2.0 * level_length, 3.0),
            lesser(enclosure, 2.0),
            0.5 * (walls(X) + walls(Y)),
            4.0 * unclaimed / deck.area(),
            own / held,
            lesser(15.0 * void / setting.volume(), 3.0),
            2.0 * alone.reduce_sum() / PROBES as f32,
        ];
        let per_row = 1.0 / PROBE_ROWS as f32;
        let lanes = [(fits * per_row).to_array(), (support * per_row).to_array()];
        Some(joined([&setting.context, &figures, lanes.as_flattened()]))
    }

    #[inline(always)]
    fn whole(&self, spaces: usize) -> Whole {
        let (setting, mean) = (self.setting, &self.setting.mean);
        let (mut roughness, mut top) = (0.0, 0.0);
        for face in self.faces {
            roughness += face.rect.area() * (face.z - self.mean_level).abs();
            top = greater(top, face.z);
        }
        let mut lanes = [[0.0; LANES]; PROSPECTS];
        for (index, lanes) in lanes.iter_mut().enumerate() {
            let [first, second] = [self.probes[0][index], self.probes[1][index]];
            *lanes = match index {
                1 => (first.min(4.0) + second.min(4.0)) * 0.125 - 0.5,
                4 => (first.min(5.0) + second.min(5.0)) * 0.25 - 0.5,
                _ => (first + second) * 0.5 - 0.5,
            }
            .to_array();
        }
        let misfits = 0.5 - lanes[0].iter().sum::<f32>() / LANES as f32;
        let (volume, free) = (
            setting.volume(),
            greater(1.0 - self.mean_level / setting.height, 0.0),
        );
        let boxes_a_layer = setting.deck.area() / mean.footprint;
        let figures: [f32; LOAD_FIGURES] = [
            2.0 * free - 1.0,
            lesser(0.1 * free * volume / mean.volume, 2.0) - 1.0,
            lesser(0.5 * free * setting.height / mean.height, 2.0) - 1.0,
            2.0 * lesser(top / setting.height, 1.0) - 1.0,
            lesser(8.0 * roughness / volume, 3.0) - 1.0,
            2.0 * self.usable / volume - 1.0,
            3.0 * self.usable / volume / (free + 0.02) - 2.0,
            lesser(0.2 * self.usable / mean.volume, 2.0) - 1.0,
            lesser(spaces as f32 / boxes_a_layer, 3.0) - 1.0,
            lesser(0.5 * self.faces.len() as f32 / boxes_a_layer, 3.0) - 1.0,
            2.0 * misfits,
            0.1 / (misfits + 0.05) - 1.0,
        ];
        Whole {
            features: joined([&setting.context, &figures, lanes.as_flattened()]),
            spaces,
            free,
        }
    }
}

#[inline(always)]
fn joined<const LENGTH: usize>(parts: [&[f32]; 3]) -> [f32; LENGTH] {
    let (mut row, mut at) = ([0.0; LENGTH], 0);
    for part in parts {
        row[at..][..part.len()].copy_from_slice(part);
        at += part.len();
    }
    row
}
