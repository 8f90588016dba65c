//! Draws poses towards what is near their edge and out of what is under it, sixteen at a time.
//!
//! Each step is one of Gauss and Newton on the distances at the rim's points. Points that lie on
//! a fish weigh more and more while the overlap is above what is wanted.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x16, i32x16};

use super::{Field, LANES, Pose, Stencil};
use crate::outlines::tuning::*;

pub(in crate::outlines) struct Settled {
    pub pose: Pose,
    /// Estimated from the depths along the rim.
    pub overlap: f32,
    /// The length of edge that is close to something.
    pub contact: f32,
}

pub(in crate::outlines) struct Settler<'a> {
    pub field: &'a Field,
    pub shape: &'a Stencil,
    pub angle_range: Option<[f32; 2]>,
    pub wanted_overlap: f32,
}

/// Sixteen poses.
struct Poses<S: Simd> {
    x: f32x16<S>,
    y: f32x16<S>,
    angle: f32x16<S>,
    sin: f32x16<S>,
    cos: f32x16<S>,
}

/// The field at one point of the rim.
#[derive(Clone, Copy)]
struct Reading<S: Simd> {
    distance: f32x16<S>,
    /// How the distance changes with x, y and the arc turned.
    slopes: [f32x16<S>; 3],
    /// Above 0 beyond the floor's box.
    outside: f32x16<S>,
}

impl Settler<'_> {
    pub(in crate::outlines) fn settle(&self, starts: &[Pose]) -> Vec<Settled> {
        let mut settled = Vec::with_capacity(starts.len());
        for starts in starts.chunks(LANES) {
            dispatch!(Level::new(), simd => self.settle_lanes(simd, starts, &mut settled));
        }
        settled
    }

    #[inline(always)]
    fn settle_lanes<S: Simd>(&self, simd: S, starts: &[Pose], settled: &mut Vec<Settled>) {
        let start = |lane: usize| starts[lane % starts.len()];
        let turns: [_; LANES] = std::array::from_fn(|lane| libm::sincosf(start(lane).angle));
        let mut poses = Poses {
            x: f32x16::from_fn(simd, |lane| start(lane).x),
            y: f32x16::from_fn(simd, |lane| start(lane).y),
            angle: f32x16::from_fn(simd, |lane| start(lane).angle),
            sin: f32x16::from_fn(simd, |lane| turns[lane].0),
            cos: f32x16::from_fn(simd, |lane| turns[lane].1),
        };
        let zero = f32x16::splat(simd, 0.0);
        let mut readings = [Reading {
            distance: zero,
            slopes: [zero; 3],
            outside: zero,
        }; RIM_POINTS];
        let mut stiffness = zero + FIRST_STIFFNESS;
        for step in 0..SETTLE_STEPS {
            self.read(&poses, &mut readings);
            if step > 0 {
                let too_much = self.figures(&readings).0.simd_gt(self.wanted_overlap);
                stiffness = too_much.select(stiffness * STIFFENING, stiffness * SOFTENING);
            }
            self.shift(&mut poses, self.step(&readings, stiffness));
        }
        let fits = self.push_inside(&mut poses);
        self.read(&poses, &mut readings);
        let (overlap, contact) = self.figures(&readings);
        for lane in (0..starts.len()).filter(|lane| fits >> lane & 1 == 1) {
            settled.push(Settled {
                pose: Pose {
                    x: poses.x[lane],
                    y: poses.y[lane],
                    angle: poses.angle[lane],
                },
                overlap: overlap[lane],
                contact: contact[lane],
            });
        }
    }

    #[inline(always)]
    fn read<S: Simd>(&self, poses: &Poses<S>, readings: &mut [Reading<S>; RIM_POINTS]) {
        let Field {
            columns,
            rows,
            low,
            high,
            ref distances,
            ..
        } = *self.field;
        let simd = poses.x.simd;
        for (reading, &([x, y], _)) in readings.iter_mut().zip(&self.shape.rim) {
            let arm = [poses.cos * x - poses.sin * y, poses.sin * x + poses.cos * y];
            let x = (poses.x + arm[0]).max(0.0).min(columns as f32 - 1.01);
            let y = (poses.y + arm[1]).max(0.0).min(rows as f32 - 1.01);
            let (column, row) = (x.floor(), y.floor());
            let indices: i32x16<S> = (row * columns as f32 + column).to_int();
            // Neighbours are fetched in pairs, which halves the loads.
            let mut pairs = [[[0.0; 2]; LANES]; 2];
            for (lane, &index) in indices.as_array().iter().enumerate() {
                let square = &distances[index as u32 as usize..][..columns + 2];
                pairs[0][lane].copy_from_slice(&square[..2]);
                pairs[1][lane].copy_from_slice(&square[columns..]);
            }
            let (low_left, low_right) = unpaired(simd, &pairs[0]);
            let (high_left, high_right) = unpaired(simd, &pairs[1]);
            let (across, up) = (x - column, y - row);
            let (low_slope, high_slope) = (low_right - low_left, high_right - high_left);
            let below = low_left + low_slope * across;
            let slope_y = high_left + high_slope * across - below;
            let slope_x = low_slope + (high_slope - low_slope) * up;
            let slope_turn = (arm[0] * slope_y - arm[1] * slope_x) * (1.0 / self.shape.radius);
            *reading = Reading {
                distance: below + slope_y * up,
                slopes: [slope_x, slope_y, slope_turn],
                outside: (x - high[0])
                    .max(-x + low[0])
                    .max((y - high[1]).max(-y + low[1])),
            };
        }
    }

    /// The overlap and the contact.
    #[inline(always)]
    fn figures<S: Simd>(&self, readings: &[Reading<S>; RIM_POINTS]) -> (f32x16<S>, f32x16<S>) {
        let mut overlap = f32x16::splat(readings[0].distance.simd, 0.0);
        let mut contact = overlap;
        let inverse = -1.0 / CONTACT_REACH;
        for (reading, &(_, length)) in readings.iter().zip(&self.shape.rim) {
            overlap += (-reading.distance - reading.outside.max(0.0)).max(0.0) * length;
            contact += (reading.distance * inverse + 1.0).max(0.0).min(1.0) * length;
        }
        (overlap, contact)
    }

    #[inline(always)]
    fn step<S: Simd>(
        &self,
        readings: &[Reading<S>; RIM_POINTS],
        stiffness: f32x16<S>,
    ) -> [f32x16<S>; 3] {
        let zero = f32x16::splat(stiffness.simd, 0.0);
        let [mut xx, mut yy, mut tt] = [zero + DAMPING; 3];
        let [mut xy, mut xt, mut yt, mut pull_x, mut pull_y, mut pull_t] = [zero; 6];
        // With hardly any overlap to spend, the rim keeps off, as corners can lie between its points.
        let clearance = (CLEARANCE - self.wanted_overlap * 0.25).max(PRESS);
        let (inverse, wall) = (-1.0 / PULL_REACH, stiffness * 4.0 + WALL_STIFFNESS);
        for (reading, &(_, length)) in readings.iter().zip(&self.shape.rim) {
            let is_outside = reading.outside.simd_gt(0.0);
            let gap = is_outside.select(reading.distance, reading.distance - clearance);
            let nearness = (gap * inverse + 1.0).max(0.0);
            let weight = gap.simd_lt(0.0).select(stiffness, nearness * nearness) * length;
            let weight = is_outside.select(wall, weight);
            let [x, y, t] = reading.slopes;
            let (weighted_x, weighted_y, weighted_t) = (weight * x, weight * y, weight * t);
            xx += weighted_x * x;
            xy += weighted_x * y;
            xt += weighted_x * t;
            yy += weighted_y * y;
            yt += weighted_y * t;
            tt += weighted_t * t;
            pull_x -= weighted_x * gap;
            pull_y -= weighted_y * gap;
            pull_t -= weighted_t * gap;
        }
        // Elimination; the damping keeps the pivots positive.
        let (y_by_x, t_by_x) = (xy / xx, xt / xx);
        let (yy, yt, pull_y) = (
            (yy - y_by_x * xy).max(0.01),
            yt - y_by_x * xt,
            pull_y - y_by_x * pull_x,
        );
        let t_by_y = yt / yy;
        let t = (pull_t - t_by_x * pull_x - t_by_y * pull_y)
            / (tt - t_by_x * xt - t_by_y * yt).max(0.01);
        let y = (pull_y - yt * t) / yy;
        [(pull_x - xy * y - xt * t) / xx, y, t]
    }

    #[inline(always)]
    fn shift<S: Simd>(&self, poses: &mut Poses<S>, [x, y, arc]: [f32x16<S>; 3]) {
        let excess = ((x * x + y * y + arc * arc).sqrt() / LONGEST_STEP).max(1.0);
        poses.x += x / excess;
        poses.y += y / excess;
        let mut angle = poses.angle + (arc / excess / self.shape.radius).max(-0.3).min(0.3);
        if let Some([low, high]) = self.angle_range {
            angle = angle.max(low).min(high);
        }
        let turn = angle - poses.angle;
        let (sin, cos) = (turn - turn * turn * turn / 6.0, turn * turn * -0.5 + 1.0);
        (poses.sin, poses.cos) = (
            poses.sin * cos + poses.cos * sin,
            poses.cos * cos - poses.sin * sin,
        );
        poses.angle = angle;
    }

    /// Moves the poses into the floor's box, with a bit for each that fits there.
    #[inline(always)]
    fn push_inside<S: Simd>(&self, poses: &mut Poses<S>) -> u64 {
        let zero = f32x16::splat(poses.x.simd, 0.0);
        let [mut left, mut right, mut bottom, mut top] = [zero; 4];
        for &[x, y] in &self.shape.corners {
            let (x, y) = (poses.cos * x - poses.sin * y, poses.sin * x + poses.cos * y);
            (left, right, bottom, top) = (left.min(x), right.max(x), bottom.min(y), top.max(y));
        }
        let Field { low, high, .. } = *self.field;
        poses.x = poses.x.max(-left + low[0]).min(-right + high[0]);
        poses.y = poses.y.max(-bottom + low[1]).min(-top + high[1]);
        let fits =
            (poses.x + left).simd_gt(low[0] - 0.1) & (poses.y + bottom).simd_gt(low[1] - 0.1);
        fits.to_bitmask()
    }
}

#[inline(always)]
fn unpaired<S: Simd>(simd: S, pairs: &[[f32; 2]; LANES]) -> (f32x16<S>, f32x16<S>) {
    let (first, second) = pairs.as_flattened().split_at(LANES);
    f32x16::from_slice(simd, first).deinterleave(f32x16::from_slice(simd, second))
}
