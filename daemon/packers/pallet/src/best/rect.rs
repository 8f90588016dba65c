//! A footprint.

use common::physics::{Cuboid, X, Y};

/// The numbers in one vector.
pub(super) const LANES: usize = 16;

pub(super) type Lanes = [f32; LANES];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Rect {
    pub low: [f32; 2],
    pub high: [f32; 2],
}

/// One instruction, where `f32::min` takes several to mind NaN.
#[inline(always)]
pub(super) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(super) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

impl Rect {
    /// Its hull with any other is that other.
    pub(super) const NOTHING: Self = Self {
        low: [1e9; 2],
        high: [-1e9; 2],
    };

    pub(super) fn at(low: [f32; 2], size: [f32; 3]) -> Self {
        let high = [low[X] + size[X], low[Y] + size[Y]];
        Self { low, high }
    }

    pub(super) fn under(cuboid: &Cuboid) -> Self {
        let [low, high] = [cuboid.low, cuboid.high].map(|at| [at[X] as f32, at[Y] as f32]);
        Self { low, high }
    }

    #[inline(always)]
    pub(super) fn side(&self, axis: usize) -> f32 {
        self.high[axis] - self.low[axis]
    }

    #[inline(always)]
    pub(super) fn area(&self) -> f32 {
        greater(self.side(X), 0.0) * greater(self.side(Y), 0.0)
    }

    pub(super) fn centre(&self) -> [f32; 2] {
        [X, Y].map(|axis| 0.5 * (self.low[axis] + self.high[axis]))
    }

    #[inline(always)]
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        (self.low[X] < other.high[X])
            & (other.low[X] < self.high[X])
            & (self.low[Y] < other.high[Y])
            & (other.low[Y] < self.high[Y])
    }

    #[inline(always)]
    pub(super) fn contains(&self, other: &Self) -> bool {
        (self.low[X] <= other.low[X])
            & (other.high[X] <= self.high[X])
            & (self.low[Y] <= other.low[Y])
            & (other.high[Y] <= self.high[Y])
    }

    #[inline(always)]
    pub(super) fn intersection(&self, other: &Self) -> Self {
        Self {
            low: [
                greater(self.low[X], other.low[X]),
                greater(self.low[Y], other.low[Y]),
            ],
            high: [
                lesser(self.high[X], other.high[X]),
                lesser(self.high[Y], other.high[Y]),
            ],
        }
    }

    /// The smallest that holds both. An `other` without area adds nothing.
    #[inline(always)]
    pub(super) fn hull(&self, other: &Self) -> Self {
        let hull = Self {
            low: [
                lesser(self.low[X], other.low[X]),
                lesser(self.low[Y], other.low[Y]),
            ],
            high: [
                greater(self.high[X], other.high[X]),
                greater(self.high[Y], other.high[Y]),
            ],
        };
        if other.area() > 0.0 { hull } else { *self }
    }

    #[inline(always)]
    pub(super) fn grown(&self, by: [f32; 2]) -> Self {
        Self {
            low: [self.low[X] - by[X], self.low[Y] - by[Y]],
            high: [self.high[X] + by[X], self.high[Y] + by[Y]],
        }
    }

    /// Its point nearest to `point`.
    pub(super) fn nearest(&self, point: [f32; 2]) -> [f32; 2] {
        [X, Y].map(|axis| greater(self.low[axis], lesser(point[axis], self.high[axis])))
    }

    /// Its parts before and after `cut` along `axis`, which may have no area.
    pub(super) fn beside(&self, cut: &Self, axis: usize) -> [Self; 2] {
        let [mut before, mut after] = [*self; 2];
        (before.high[axis], after.low[axis]) = (cut.low[axis], cut.high[axis]);
        [before, after]
    }
}
