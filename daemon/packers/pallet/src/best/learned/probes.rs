//! How the boxes of the mix would fare in one space, by way of the probes that stand for them.

use common::physics::{X, Y};
use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use crate::best::rect::{Lanes, Rect, lesser};
use crate::best::setting::{PROBE_ROWS, PROBES, Setting};

/// The holders that are looked at one by one. More count as one even surface.
const MOST_PARTS: usize = 6;

/// What holds a box in a space.
pub(super) struct Platform {
    pub parts: Vec<Rect>,
    pub bounds: Rect,
    /// The bounds of where a weight tips nothing.
    pub firm: Rect,
    pub area: f32,
}

/// For one row of probes, each turned its better way.
#[derive(Clone, Copy)]
pub(super) struct Trial<S: Simd> {
    /// The share of its base that would be held, or 0 if the space is too small.
    pub held: f32x16<S>,
    /// 1 if it would likely stand there, else 0.
    pub fits: f32x16<S>,
}

impl Platform {
    pub(super) fn new() -> Self {
        Self {
            parts: Vec::with_capacity(2 * MOST_PARTS),
            bounds: Rect::NOTHING,
            firm: Rect::NOTHING,
            area: 0.0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.parts.clear();
        (self.bounds, self.firm, self.area) = (Rect::NOTHING, Rect::NOTHING, 0.0);
    }

    #[inline(always)]
    pub(super) fn add(&mut self, part: Rect, firm: &Rect) {
        self.parts.push(part);
        self.bounds = self.bounds.hull(&part);
        self.firm = self.firm.hull(&part.intersection(firm));
        self.area += part.area();
    }

    /// The length along `axis` below which a box in `space` can have its centre over firm ground.
    #[inline(always)]
    pub(super) fn longest(&self, space: &Rect, axis: usize) -> f32 {
        let (low, high) = (self.firm.low[axis], self.firm.high[axis]);
        2.0 * lesser(high - space.low[axis], space.high[axis] - low)
    }

    #[inline(always)]
    pub(super) fn try_row<S: Simd>(
        &self,
        simd: S,
        setting: &Setting,
        space: &Rect,
        row: usize,
    ) -> Trial<S> {
        let zero = f32x16::splat(simd, 0.0);
        let (mut held, mut fits) = (zero, zero);
        for [lengths, widths] in &setting.footprints[row] {
            let size = [
                f32x16::from_slice(simd, lengths),
                f32x16::from_slice(simd, widths),
            ];
            let inside = size[X].simd_le(space.side(X)) & size[Y].simd_le(space.side(Y));
            if !inside.any_true() {
                continue;
            }
            let share = inside.select(self.most_held(size, space) / (size[X] * size[Y]), zero);
            let steady =
                size[X].simd_lt(self.longest(space, X)) & size[Y].simd_lt(self.longest(space, Y));
            let stands = inside & steady & share.simd_ge(setting.support * 0.9999);
            (held, fits) = (held.max(share), stands.select(zero + 1.0, fits));
        }
        Trial { held, fits }
    }

    /// The most area held with a corner of the box in a corner of the bounds.
    #[inline(always)]
    fn most_held<S: Simd>(&self, size: [f32x16<S>; 2], space: &Rect) -> f32x16<S> {
        let bounds = &self.bounds;
        if !(2..=MOST_PARTS).contains(&self.parts.len()) {
            let density = self.area / bounds.area();
            return size[X].min(bounds.side(X)) * size[Y].min(bounds.side(Y)) * density;
        }
        let mut starts = [size; 2];
        for axis in [X, Y] {
            starts[axis] = [
                (-size[axis] + space.high[axis]).min(bounds.low[axis]),
                (-size[axis] + bounds.high[axis]).max(space.low[axis]),
            ];
        }
        let mut areas = [size[X] * 0.0; 4];
        for part in &self.parts {
            let mut shared = starts;
            for axis in [X, Y] {
                for start in &mut shared[axis] {
                    let end = (*start + size[axis]).min(part.high[axis]);
                    *start = (end - start.max(part.low[axis])).max(0.0);
                }
            }
            for (corner, area) in areas.iter_mut().enumerate() {
                *area += shared[X][corner % 2] * shared[Y][corner / 2];
            }
        }
        areas[0].max(areas[1]).max(areas[2].max(areas[3]))
    }
}

/// A bit for each probe whose height is from `least` to `most`.
#[inline(always)]
pub(super) fn heights_within<S: Simd>(
    simd: S,
    heights: &[Lanes; PROBE_ROWS],
    least: f32,
    most: f32,
) -> u64 {
    let mut bits = 0;
    for row in heights {
        let heights = f32x16::from_slice(simd, row);
        bits = bits << row.len() | (heights.simd_ge(least) & heights.simd_le(most)).to_bitmask();
    }
    bits
}

#[inline(always)]
pub(super) fn share_of_probes(bits: u64) -> f32 {
    bits.count_ones() as f32 / PROBES as f32
}
