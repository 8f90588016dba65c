//! Boxes in the plane.

use super::plane::{Point, minus, plus, times};
use super::tree::Extent;

/// So few boxes are not worth arranging in a tree.
const FEW: usize = 8;

/// A box with sides along the axes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        for [x, y] in points {
            low = [low[0].min(x), low[1].min(y)];
            high = [high[0].max(x), high[1].max(y)];
        }
        Self { low, high }
    }

    #[inline]
    pub fn of(ring: &[Point]) -> Self {
        Self::around(ring.iter().copied())
    }

    #[inline]
    pub fn size(&self) -> Point {
        minus(self.high, self.low)
    }

    #[inline]
    pub fn centre(&self) -> Point {
        times(plus(self.low, self.high), 0.5)
    }

    #[inline]
    pub fn moved(&self, by: Point) -> Self {
        Self {
            low: plus(self.low, by),
            high: plus(self.high, by),
        }
    }

    #[inline]
    pub fn grown(&self, margin: f64) -> Self {
        Self {
            low: minus(self.low, [margin; 2]),
            high: plus(self.high, [margin; 2]),
        }
    }

    /// The point of the box that is nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis].max(self.low[axis]).min(self.high[axis]))
    }

    /// Whether the boxes are at most `gap` apart along both axes.
    #[inline]
    pub fn is_near(&self, other: &Self, gap: f64) -> bool {
        (self.low[0] <= other.high[0] + gap)
            & (other.low[0] <= self.high[0] + gap)
            & (self.low[1] <= other.high[1] + gap)
            & (other.low[1] <= self.high[1] + gap)
    }
}

impl Extent for Bounds {
    #[inline]
    fn hull(&self, other: &Self) -> Self {
        Self::around([self.low, self.high, other.low, other.high])
    }

    fn split(items: &mut [(Self, u32)]) -> usize {
        let first = items.len().next_power_of_two() / 2;
        if items.len() > FEW {
            let [length, width] = Self::around(items.iter().map(|item| item.0.low)).size();
            let axis = usize::from(width > length);
            items.select_nth_unstable_by(first, |a, b| a.0.low[axis].total_cmp(&b.0.low[axis]));
        }
        first
    }
}
