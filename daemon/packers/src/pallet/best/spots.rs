//! The places that are tried for a box, sixteen at a time, and the features by which they are ranked.

use std::array::from_fn;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16};

use super::item::{Item, Pose};
use super::load::{Face, Load, Placed, Space};
use super::rect::{LANES, Lanes, Rect, greater, lesser};
use super::setting::{CONTEXT, Setting};
use crate::pallet::MAX_BOXES;
use crate::physics::{X, Y, Z};

const SHARED_FEATURES: usize = 10;
const OWN_FEATURES: usize = 20;
pub(super) const SPOT_FEATURES: usize = CONTEXT + SHARED_FEATURES + OWN_FEATURES;

/// The most of a side that is tried as overhang.
const MOST_OVERHANG: f32 = 0.42;
/// The distances, in mean sides, at which a neighbour stops counting as touched, and as level.
const TOUCH: f32 = 0.2;
const REACH: f32 = 0.5;
/// The relative error forgiven in sums of areas and masses. The checker has the last word.
const SLACK: f32 = 1e-6;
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

/// A space, with what is under and around it.
struct Site<'a> {
    load: &'a Load<'a>,
    space: Space,
    under: &'a [&'a Face],
    /// Those that are higher.
    around: &'a [&'a Face],
    /// The bounds and the area of what holds a box in it.
    platform: Rect,
    held: f32,
}

/// Sixteen footprints of one size.
struct Grid<S: Simd> {
    low: [f32x16<S>; 2],
    high: [f32x16<S>; 2],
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

impl<S: Simd> Grid<S> {
    /// The length shared with `rect` along `axis`, or less than nothing by the distance to it.
    #[inline(always)]
    fn shared(&self, rect: &Rect, axis: usize) -> f32x16<S> {
        self.high[axis].min(rect.high[axis]) - self.low[axis].max(rect.low[axis])
    }

    #[inline(always)]
    fn shared_area(&self, rect: &Rect) -> f32x16<S> {
        self.shared(rect, X).max(0.0) * self.shared(rect, Y).max(0.0)
    }

    /// How far the centres are inside `low` and `high` along `axis`.
    #[inline(always)]
    fn inset(&self, low: f32x16<S>, high: f32x16<S>, axis: usize) -> f32x16<S> {
        let centre = (self.low[axis] + self.high[axis]) * 0.5;
        (centre - low).min(high - centre)
    }
}

impl Site<'_> {
    /// Rising starts along `axis`: flush with each end of `guide`, and as far over it as may be.
    fn starts(&self, pose: &Pose, guide: &Rect, axis: usize) -> [f32; 4] {
        let (Setting { support, grain, .. }, size) = (self.load.setting, pose.size[axis]);
        let across = lesser(1.0, guide.side(1 - axis) / pose.size[1 - axis]);
        let share = (1.0 - support / across).clamp(0.0, MOST_OVERHANG);
        let overhang = (size * share / grain + 1e-3) as i32 as f32 * grain;
        let [first, last] = [guide.low[axis], guide.high[axis] - size];
        let mut starts = [first - overhang, first, last, last + overhang];
        for (a, b) in [(0, 2), (1, 3), (0, 1), (2, 3), (1, 2)] {
            (starts[a], starts[b]) = (lesser(starts[a], starts[b]), greater(starts[a], starts[b]));
        }
        let room = &self.space.rect;
        starts.map(|start| greater(room.low[axis], lesser(start, room.high[axis] - size)))
    }

    /// A bit for each place that is held well enough, and crushes nothing.
    #[inline(always)]
    fn footing<S: Simd>(&self, simd: S, grid: &Grid<S>, pose: &Pose, own: &mut [Lanes]) -> u64 {
        let (setting, z) = (self.load.setting, self.space.z);
        let zero = f32x16::splat(simd, 0.0);
        let (mut held, mut void, mut holders, mut exact) = (zero, zero, zero, zero);
        let (mut firm_low, mut firm_high) = ([zero + 1e9; 2], [zero - 1e9; 2]);
        let (mut low, mut high) = (firm_low, firm_high);
        let (mut crushes, mut centred) = (0, 0);
        for face in self.under {
            let area = grid.shared_area(&face.rect);
            let over = area.simd_gt(0.0);
            void += area * (z - face.z);
            if pose.pressure() > face.bears + SLACK * pose.pressure() {
                crushes |= over.to_bitmask();
            }
            if face.z < z - setting.tolerance {
                continue;
            }
            held += area;
            exact += area * f32::from(face.z == z);
            holders += area.min(1.0);
            let mut inside = over;
            for axis in [X, Y] {
                let [start, end] = [face.rect.low[axis], face.rect.high[axis]];
                inside &= grid.inset(zero + start, zero + end, axis).simd_ge(0.0);
                low[axis] = over.select(low[axis].min(start), low[axis]);
                high[axis] = over.select(high[axis].max(end), high[axis]);
                firm_low[axis] =
                    over.select(firm_low[axis].min(face.firm.low[axis]), firm_low[axis]);
                firm_high[axis] =
                    over.select(firm_high[axis].max(face.firm.high[axis]), firm_high[axis]);
            }
            centred |= inside.to_bitmask();
        }
        for (rect, left) in &self.load.limited {
            let load = grid.shared_area(rect) * pose.pressure();
            crushes |= load
                .simd_gt(greater(*left, 0.0) + SLACK * pose.mass)
                .to_bitmask();
        }
        let inset = grid
            .inset(low[X], high[X], X)
            .min(grid.inset(low[Y], high[Y], Y));
        let firmness = (grid.inset(firm_low[X], firm_high[X], X)).min(grid.inset(
            firm_low[Y],
            firm_high[Y],
            Y,
        ));
        let share = held * (1.0 / pose.footprint());
        own[0] = (share * 4.0 - 3.0).to_array();
        own[1] = (void * (2.0 / setting.mean.volume)).min(2.0).to_array();
        own[2] = (void * (0.3 / setting.mean.volume)).min(3.0).to_array();
        own[3] = (holders.min(4.0) * 0.5 - 0.5).to_array();
        own[4] = (firmness * (3.0 / setting.mean.side))
            .max(-1.0)
            .min(1.5)
            .to_array();
        own[5] = ((held - exact) * (1.0 / pose.footprint())).to_array();
        let legal = share.simd_ge(setting.support * (1.0 - SLACK))
            & exact.simd_gt(0.0)
            & inset.simd_gt(0.0);
        legal.to_bitmask() & !crushes & if setting.support > 0.0 { centred } else { !0 }
    }

    /// How the box would meet the boxes beside it.
    #[inline(always)]
    fn neighbours<S: Simd>(&self, simd: S, grid: &Grid<S>, pose: &Pose, own: &mut [Lanes]) {
        let (setting, z, height) = (self.load.setting, self.space.z, pose.size[Z]);
        let (zero, side) = (f32x16::splat(simd, 0.0), setting.mean.side);
        let [
            mut touched,
            mut walls,
            mut level,
            mut widened,
            mut lower,
            mut higher,
        ] = [zero; 6];
        for face in self.around {
            let [x, y] = [grid.shared(&face.rect, X), grid.shared(&face.rect, Y)];
            let (length, apart) = (x.max(y).max(0.0), x.min(y) + setting.gap);
            let touch = length * (apart * (1.0 / (TOUCH * side)) + 1.0).max(0.0);
            let reach = length * (apart * (1.0 / (REACH * side)) + 1.0).max(0.0);
            touched += touch * lesser(1.0, (face.z - z) / height);
            let rise = face.z - z - height;
            if rise.abs() <= setting.tolerance {
                level += reach;
                widened += reach * (face.rect.area() / setting.mean.footprint).min(2.0);
            } else if rise.abs() < setting.least[Z] - setting.tolerance {
                // No box can make up such a step.
                lower += reach;
            } else if rise > 0.0 {
                higher += reach;
            }
        }
        for axis in [X, Y] {
            for distance in [grid.low[axis], -grid.high[axis] + setting.deck.high[axis]] {
                walls += (distance * (-1.0 / (TOUCH * side)) + 1.0).max(0.0) * pose.size[1 - axis];
            }
        }
        let per_length = 2.0 / (pose.size[X] + pose.size[Y]);
        for (at, length) in [touched, walls, level, widened, lower, higher]
            .into_iter()
            .enumerate()
        {
            own[6 + at] = (length * per_length).min(3.0).to_array();
        }
    }

    /// What the box would leave of the space and of the platform, along its long side and across.
    #[inline(always)]
    fn margins<S: Simd>(&self, grid: &Grid<S>, pose: &Pose, own: &mut [Lanes]) {
        let (long, per_side) = (long_axis(pose), 1.0 / self.load.setting.mean.side);
        let mut at = 12;
        for rect in [&self.space.rect, &self.platform] {
            for axis in [long, 1 - long] {
                let before = (grid.low[axis] - rect.low[axis]) * per_side;
                let after = (-grid.high[axis] + rect.high[axis]) * per_side;
                own[at] = (before.min(after) * 3.0).max(-2.0).min(2.0).to_array();
                own[at + 1] = before.max(after).min(2.0).to_array();
                at += 2;
            }
        }
    }

    fn shared_features(&self, pose: &Pose) -> [f32; SHARED_FEATURES] {
        let (setting, z, long) = (self.load.setting, self.space.z, long_axis(pose));
        let (mean, spaces) = (&setting.mean, &self.load.surface.spaces);
        let headroom = (setting.height - z - pose.size[Z]) / mean.height;
        let deck = &setting.deck;
        [
            lesser(pose.size[long] / mean.side, 4.0) - 1.0,
            lesser(pose.size[1 - long] / mean.side, 4.0) - 1.0,
            lesser(pose.size[Z] / mean.height, 4.0) - 1.0,
            2.0 * z / setting.height - 1.0,
            lesser(headroom, 1.5) - 1.0,
            lesser(0.5 * (z - spaces[0].z) / mean.height, 3.0),
            lesser(0.5 * (spaces[spaces.len() - 1].z - z) / mean.height, 3.0),
            lesser(pose.footprint() / self.held, 3.0),
            lesser(0.25 * self.held / mean.footprint, 2.0),
            (deck.side(long) - deck.side(1 - long)) / greater(deck.side(X), deck.side(Y)),
        ]
    }
}

fn long_axis(pose: &Pose) -> usize {
    usize::from(pose.size[Y] > pose.size[X])
}
