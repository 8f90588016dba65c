//! The places that are tried for a box, sixteen at a time, and the features by which they are ranked.

mod features;
mod site;

use std::array::from_fn;

use common::physics::{X, Y};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::item::{Item, Pose};
use super::load::{Face, Load, Placed};
use super::rect::{LANES, Lanes, Rect};
use super::setting::CONTEXT;
use crate::MAX_BOXES;
use features::{OWN_FEATURES, REACH, SHARED_FEATURES};
use site::{Grid, SLACK, Site};

pub(super) const SPOT_FEATURES: usize = CONTEXT + SHARED_FEATURES + OWN_FEATURES;

/// The single holders in a space that a thorough search lines the box up with.
const MOST_GUIDES: usize = 6;

/// Places that keep every rule, except that the load may not stand.
#[derive(Default)]
pub(super) struct Spots {
    pub places: Vec<Placed>,
    /// Equal for the places of one pose in one space.
    pub groups: Vec<usize>,
    pub features: Vec<[f32; SPOT_FEATURES]>,
}

impl Spots {
    /// The box is lined up with all that holds it in a space, and if `thorough` with each holder too.
    pub(super) fn of(load: &Load, item: &Item, thorough: bool) -> Self {
        let mut spots = Self {
            places: Vec::with_capacity(4 * LANES),
            groups: Vec::with_capacity(4 * LANES),
            features: Vec::with_capacity(4 * LANES),
        };
        let is_borne = load.mass + item.poses[0].mass <= load.setting.payload * (1.0 + SLACK);
        if is_borne && load.boxes() < MAX_BOXES {
            dispatch!(Level::new(), simd => spots.find(simd, load, item, thorough));
        }
        spots
    }

    #[inline(always)]
    fn find<S: Simd>(&mut self, simd: S, load: &Load, item: &Item, thorough: bool) {
        let (setting, faces) = (load.setting, &load.surface.faces);
        let mut under = Vec::with_capacity(faces.len());
        let mut around = Vec::with_capacity(faces.len());
        for (index, &space) in load.surface.spaces.iter().enumerate() {
            let room = [
                space.rect.side(X),
                space.rect.side(Y),
                setting.height - space.z,
            ];
            let fits = |pose: &Pose| (0..3).all(|axis| pose.size[axis] <= room[axis]);
            if item.floor && space.z > 0.0 || !item.poses.iter().any(fits) {
                continue;
            }
            let holds = |face: &Face| face.z >= space.z - setting.tolerance;
            let nearby = space
                .rect
                .grown([REACH * setting.mean.side + setting.gap; 2]);
            let (mut platform, mut held) = (Rect::NOTHING, 0.0);
            under.clear();
            around.clear();
            for face in faces {
                if face.rect.overlaps(&space.rect) {
                    under.push(face);
                    if holds(face) {
                        let part = face.rect.intersection(&space.rect);
                        (platform, held) = (platform.hull(&part), held + part.area());
                    }
                } else if (face.z > space.z) & face.rect.overlaps(&nearby) {
                    around.push(face);
                }
            }
            let site = Site {
                load,
                space,
                under: &under,
                around: &around,
                platform,
                held,
            };
            for (turn, pose) in item.poses.iter().enumerate() {
                if !fits(pose) || held <= setting.support * pose.footprint() * (1.0 - SLACK) {
                    continue;
                }
                let group = index * item.poses.len() + turn;
                self.try_grid(simd, &site, pose, platform, group);
                let guides = under.iter().filter(|face| thorough && holds(face));
                for face in guides.take(MOST_GUIDES) {
                    let guide = face.rect.intersection(&space.rect);
                    if guide != platform {
                        self.try_grid(simd, &site, pose, guide, group);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn try_grid<S: Simd>(&mut self, simd: S, site: &Site, pose: &Pose, guide: Rect, group: usize) {
        let [xs, ys] = [X, Y].map(|axis| site.starts(pose, &guide, axis));
        let corners: [Lanes; 2] = [from_fn(|lane| xs[lane % 4]), from_fn(|lane| ys[lane / 4])];
        let low = [
            f32x16::from_slice(simd, &corners[X]),
            f32x16::from_slice(simd, &corners[Y]),
        ];
        let high = [low[X] + pose.size[X], low[Y] + pose.size[Y]];
        let grid = Grid { low, high };
        let mut own = [[0.0; LANES]; OWN_FEATURES];
        let mut legal = site.footing(simd, &grid, pose, &mut own);
        for at in 1..4 {
            legal &= !((0x1111 * u64::from(xs[at] == xs[at - 1])) << at);
            legal &= !((0xf * u64::from(ys[at] == ys[at - 1])) << (4 * at));
        }
        if legal == 0 {
            return;
        }
        site.neighbours(simd, &grid, pose, &mut own);
        site.margins(&grid, pose, &mut own);
        let mut row = [0.0; SPOT_FEATURES];
        row[..CONTEXT].copy_from_slice(&site.load.setting.context);
        row[CONTEXT..][..SHARED_FEATURES].copy_from_slice(&site.shared_features(pose));
        while legal != 0 {
            let lane = legal.trailing_zeros() as usize % LANES;
            legal &= legal - 1;
            for (feature, lanes) in row[CONTEXT + SHARED_FEATURES..].iter_mut().zip(&own) {
                *feature = lanes[lane];
            }
            self.features.push(row);
            self.groups.push(group);
            self.places.push(Placed {
                pose: *pose,
                rect: Rect::at([corners[X][lane], corners[Y][lane]], pose.size),
                z: site.space.z,
            });
        }
    }
}
