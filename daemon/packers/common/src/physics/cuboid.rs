//! An axis-aligned solid on whole coordinates.

use crate::geometry::{Extent, Tree};

pub const X: usize = 0;
pub const Y: usize = 1;
pub const Z: usize = 2;

/// Holds the points from `low` up to, but without, `high`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cuboid {
    pub low: [i32; 3],
    pub high: [i32; 3],
}

impl Cuboid {
    #[inline]
    pub fn at(low: [i32; 3], size: [i32; 3]) -> Self {
        let high = [X, Y, Z].map(|axis| low[axis] + size[axis]);
        Self { low, high }
    }

    #[inline]
    pub fn side(&self, axis: usize) -> i32 {
        self.high[axis] - self.low[axis]
    }

    #[inline]
    pub fn size(&self) -> [i32; 3] {
        [self.side(X), self.side(Y), self.side(Z)]
    }

    #[inline]
    pub fn centre(&self, axis: usize) -> f64 {
        f64::from(self.low[axis]) + f64::from(self.side(axis)) / 2.0
    }

    #[inline]
    pub fn footprint(&self) -> i64 {
        i64::from(self.side(X)) * i64::from(self.side(Y))
    }

    #[inline]
    pub fn volume(&self) -> f64 {
        self.footprint() as f64 * f64::from(self.side(Z))
    }

    #[inline]
    pub fn overlaps_along(&self, other: &Self, axis: usize) -> bool {
        (self.low[axis] < other.high[axis]) & (other.low[axis] < self.high[axis])
    }

    /// The area that the two share when seen from above.
    #[inline]
    pub fn shared_footprint(&self, other: &Self) -> i64 {
        let shared = self.intersection(other);
        i64::from(shared.side(X).max(0)) * i64::from(shared.side(Y).max(0))
    }

    /// Whether the two share volume. Touching is not overlapping.
    #[inline]
    pub fn overlaps(&self, other: &Self) -> bool {
        self.overlaps_along(other, X)
            & self.overlaps_along(other, Y)
            & self.overlaps_along(other, Z)
    }

    #[inline]
    pub fn contains(&self, other: &Self) -> bool {
        let along = |a: usize| (self.low[a] <= other.low[a]) & (other.high[a] <= self.high[a]);
        along(X) & along(Y) & along(Z)
    }

    /// The shared part, of use only along the axes on which the two overlap.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].max(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].min(other.high[axis])),
        }
    }

    /// The smallest cuboid that holds both.
    #[inline]
    pub fn hull(&self, other: &Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    #[inline]
    pub fn moved(&self, by: [i32; 3]) -> Self {
        Self::at([X, Y, Z].map(|axis| self.low[axis] + by[axis]), self.size())
    }

    /// The same cross-section, from `low` to `high` along `axis`.
    #[inline]
    pub fn spanning(mut self, axis: usize, low: i32, high: i32) -> Self {
        (self.low[axis], self.high[axis]) = (low, high);
        self
    }

    /// All that lies between this and the wall or floor at which `axis` starts.
    #[inline]
    pub fn shadow(self, axis: usize) -> Self {
        self.spanning(axis, 0, self.low[axis])
    }
}

impl Extent for Cuboid {
    #[inline]
    fn hull(&self, other: &Self) -> Self {
        self.hull(other)
    }

    fn split(items: &mut [(Self, u32)]) -> usize {
        let corners = items.iter().map(|(cuboid, _)| Self::at(cuboid.low, [0; 3]));
        let corners = corners.reduce(|a, b| a.hull(&b)).unwrap_or_default();
        let axis = [X, Y, Z].into_iter().max_by_key(|&axis| corners.side(axis));
        let (axis, middle) = (axis.unwrap_or(X), items.len() / 2);
        items.select_nth_unstable_by_key(middle, |(c, item)| (c.low[axis], c.low, *item));
        middle
    }
}

impl Tree<Cuboid> {
    #[inline]
    pub fn overlapping(&self, region: Cuboid) -> impl Iterator<Item = usize> {
        self.search(move |_, bounds| bounds.overlaps(&region))
    }
}
