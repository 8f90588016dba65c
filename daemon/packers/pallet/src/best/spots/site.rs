//! Where in one space a box is tried, and which of those places hold it.

use common::physics::{X, Y};
use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::best::item::Pose;
use crate::best::load::{Face, Load, Space};
use crate::best::rect::{Lanes, Rect, greater, lesser};
use crate::best::setting::Setting;

/// The most of a side that is tried as overhang.
const MOST_OVERHANG: f32 = 0.42;
/// The relative error forgiven in sums of areas and masses. The checker has the last word.
pub(super) const SLACK: f32 = 1e-6;

/// A space, with what is under and around it.
pub(super) struct Site<'a> {
    pub load: &'a Load<'a>,
    pub space: Space,
    pub under: &'a [&'a Face],
    /// Those that are higher.
    pub around: &'a [&'a Face],
    /// The bounds and the area of what holds a box in it.
    pub platform: Rect,
    pub held: f32,
}

/// Sixteen footprints of one size.
pub(super) struct Grid<S: Simd> {
    pub low: [f32x16<S>; 2],
    pub high: [f32x16<S>; 2],
}

impl<S: Simd> Grid<S> {
    /// The length shared with `rect` along `axis`, or less than nothing by the distance to it.
    #[inline(always)]
    pub(super) fn shared(&self, rect: &Rect, axis: usize) -> f32x16<S> {
        self.high[axis].min(rect.high[axis]) - self.low[axis].max(rect.low[axis])
    }

    #[inline(always)]
    pub(super) fn shared_area(&self, rect: &Rect) -> f32x16<S> {
        self.shared(rect, X).max(0.0) * self.shared(rect, Y).max(0.0)
    }

    /// How far the centres are inside `low` and `high` along `axis`.
    #[inline(always)]
    pub(super) fn inset(&self, low: f32x16<S>, high: f32x16<S>, axis: usize) -> f32x16<S> {
        let centre = (self.low[axis] + self.high[axis]) * 0.5;
        (centre - low).min(high - centre)
    }
}

impl Site<'_> {
    /// Rising starts along `axis`: flush with each end of `guide`, and as far over it as may be.
    pub(super) fn starts(&self, pose: &Pose, guide: &Rect, axis: usize) -> [f32; 4] {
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

    /// A bit for each place that is held well enough, and crushes nothing. It also sets the
    /// first six of their `own` features.
    #[inline(always)]
    pub(super) fn footing<S: Simd>(
        &self,
        simd: S,
        grid: &Grid<S>,
        pose: &Pose,
        own: &mut [Lanes],
    ) -> u64 {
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
}
