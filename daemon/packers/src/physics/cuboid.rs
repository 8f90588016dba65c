//! An axis-aligned solid on whole coordinates.

pub(crate) const X: usize = 0;
pub(crate) const Y: usize = 1;
pub(crate) const Z: usize = 2;

/// Holds the points from `low` up to, but without, `high`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cuboid {
    pub(crate) low: [i32; 3],
    pub(crate) high: [i32; 3],
}

impl Cuboid {
    pub(crate) fn at(low: [i32; 3], size: [i32; 3]) -> Self {
        let high = [X, Y, Z].map(|axis| low[axis] + size[axis]);
        Self { low, high }
    }

    pub(crate) fn side(&self, axis: usize) -> i32 {
        self.high[axis] - self.low[axis]
    }

    pub(crate) fn size(&self) -> [i32; 3] {
        [self.side(X), self.side(Y), self.side(Z)]
    }

    pub(crate) fn centre(&self, axis: usize) -> f64 {
        f64::from(self.low[axis]) + f64::from(self.side(axis)) / 2.0
    }

    pub(crate) fn footprint(&self) -> i64 {
        i64::from(self.side(X)) * i64::from(self.side(Y))
    }

    pub(crate) fn volume(&self) -> f64 {
        self.footprint() as f64 * f64::from(self.side(Z))
    }

    pub(crate) fn overlaps_along(&self, other: &Self, axis: usize) -> bool {
        (self.low[axis] < other.high[axis]) & (other.low[axis] < self.high[axis])
    }

    /// The area that the two share when seen from above.
    pub(crate) fn shared_footprint(&self, other: &Self) -> i64 {
        let shared = self.intersection(other);
        i64::from(shared.side(X).max(0)) * i64::from(shared.side(Y).max(0))
    }

    /// Whether the two share volume. Touching is not overlapping.
    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.overlaps_along(other, X)
            & self.overlaps_along(other, Y)
            & self.overlaps_along(other, Z)
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        let along = |a: usize| (self.low[a] <= other.low[a]) & (other.high[a] <= self.high[a]);
        along(X) & along(Y) & along(Z)
    }

    /// The shared part, of use only along the axes on which the two overlap.
    pub(crate) fn intersection(&self, other: &Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].max(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].min(other.high[axis])),
        }
    }

    /// The smallest cuboid that holds both.
    pub(crate) fn hull(&self, other: &Self) -> Self {
        Self {
            low: std::array::from_fn(|axis| self.low[axis].min(other.low[axis])),
            high: std::array::from_fn(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub(crate) fn moved(&self, by: [i32; 3]) -> Self {
        Self::at([X, Y, Z].map(|axis| self.low[axis] + by[axis]), self.size())
    }

    /// The same cross-section, from `low` to `high` along `axis`.
    pub(crate) fn spanning(mut self, axis: usize, low: i32, high: i32) -> Self {
        (self.low[axis], self.high[axis]) = (low, high);
        self
    }

    /// All that lies between this and the wall or floor at which `axis` starts.
    pub(crate) fn shadow(self, axis: usize) -> Self {
        self.spanning(axis, 0, self.low[axis])
    }
}
