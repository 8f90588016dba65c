//! What the value network is told about a load: a row for each free space, and one for the whole.

use common::physics::{X, Y};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::probes::{heights_within, share_of_probes};
use super::survey::{Ground, PROSPECTS, Survey};
use crate::best::load::{Load, Space};
use crate::best::rect::{LANES, greater, lesser};
use crate::best::setting::{CONTEXT, PROBE_ROWS, PROBES};

const SPACE_FIGURES: usize = 25;
pub(super) const SPACE_FEATURES: usize = CONTEXT + SPACE_FIGURES + 2 * LANES;
const LOAD_FIGURES: usize = 12;
pub(super) const LOAD_FEATURES: usize = CONTEXT + LOAD_FIGURES + PROSPECTS * LANES;
/// A space is left out if no probe has even this share of the support that it needs.
const HOPELESS: f32 = 0.7;

/// Of several loads, which the network takes together.
#[derive(Clone, Default)]
pub(in crate::best) struct Features {
    pub spaces: Vec<[f32; SPACE_FEATURES]>,
    pub loads: Vec<Whole>,
}

#[derive(Clone)]
pub(in crate::best) struct Whole {
    pub features: [f32; LOAD_FEATURES],
    /// Its number of rows in [`Features::spaces`].
    pub spaces: usize,
    /// The share of the pallet's volume that is above its faces.
    pub free: f32,
}

impl Features {
    pub(in crate::best) fn with_capacity(loads: usize, spaces: usize) -> Self {
        Self {
            spaces: Vec::with_capacity(spaces),
            loads: Vec::with_capacity(loads),
        }
    }

    pub(in crate::best) fn add(&mut self, load: &Load) {
        dispatch!(Level::new(), simd => self.survey(simd, load));
    }

    #[inline(always)]
    fn survey<S: Simd>(&mut self, simd: S, load: &Load) {
        let mut survey = Survey::new(simd, load);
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

impl<S: Simd> Survey<'_, S> {
    /// A space's row, unless it is hopeless.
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
