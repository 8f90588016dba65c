//! The positions along one axis that a search needs to try.

use super::model::Model;

/// More sums than this are of no use to any search, so they are not listed.
const MAX_SUMS: usize = 20_000;
/// The longest side for which every length's point is kept in a table.
const MAX_TABLE: i32 = 1 << 20;

/// Ascending from 0.
#[derive(Clone)]
pub(super) struct Points {
    at: Vec<i32>,
    floors: Vec<u16>,
}

impl Points {
    fn new(at: Vec<i32>) -> Self {
        debug_assert!(at.first() == Some(&0) && at.is_sorted());
        let mut floors = Vec::new();
        if at.last().is_some_and(|&last| last <= MAX_TABLE) {
            for (index, pair) in at.windows(2).enumerate() {
                floors.resize(pair[1] as usize, index as u16);
            }
        }
        Self { at, floors }
    }

    /// Herz's discretisation points: every sum of sizes up to the bin's side.
    pub(super) fn sums(model: &Model, axis: usize) -> Option<Self> {
        let mut sums = vec![0];
        for size in sizes(model, axis) {
            if sums.binary_search(&size).is_err() {
                sums = with_multiples(&sums, size, model.bin[axis])?;
            }
        }
        Some(Self::new(sums))
    }

    /// The sums or, where those are too many, just each size's own multiples.
    pub(super) fn lengths(model: &Model, axis: usize) -> Self {
        Self::sums(model, axis).unwrap_or_else(|| Self::multiples(model, axis))
    }

    pub(super) fn multiples(model: &Model, axis: usize) -> Self {
        let sizes = sizes(model, axis);
        let each = MAX_SUMS / sizes.len().max(1);
        let multiples = sizes.into_iter().flat_map(|size| {
            (0..=model.bin[axis] / size)
                .take(each)
                .map(move |copies| copies * size)
        });
        let mut at: Vec<i32> = multiples.chain([0, model.bin[axis]]).collect();
        at.sort_unstable();
        at.dedup();
        Self::new(at)
    }

    /// Every whole position.
    pub(super) fn every(model: &Model, axis: usize) -> Option<Self> {
        (model.bin[axis] < MAX_SUMS as i32).then(|| Self::new((0..=model.bin[axis]).collect()))
    }

    /// The reduced raster points of Scheithauer and Terno, from the sums.
    ///
    /// They lose no packing without support or balance. Push every item to the far wall, keeping apart
    /// those that are apart, and round each position down to a sum: it is then one of these.
    pub(super) fn raster(&self) -> Self {
        let mirrored = |sum: &i32| self.at[self.floor(self.last() - sum)];
        let mut at: Vec<i32> = self.at.iter().rev().map(mirrored).collect();
        at.dedup();
        Self::new(at)
    }

    /// At most `count` of them, evenly spread.
    pub(super) fn thinned(&self, count: usize) -> Self {
        let kept = count.min(self.len());
        let pick = |index| self.at[index * (self.len() - 1) / (kept - 1).max(1)];
        Self::new((0..kept).map(pick).collect())
    }

    pub(super) fn len(&self) -> usize {
        self.at.len()
    }

    pub(super) fn last(&self) -> i32 {
        self.at[self.len() - 1]
    }

    /// The index of the last point that is at most `length`, which is not negative.
    #[inline]
    pub(super) fn floor(&self, length: i32) -> usize {
        match self.floors.get(length as usize) {
            Some(&index) => index.into(),
            None => self.at.partition_point(|&point| point <= length) - 1,
        }
    }

    /// The index of the point that is left of point `index` after `length` is cut off.
    #[inline]
    pub(super) fn less(&self, index: usize, length: i32) -> Option<usize> {
        (length <= self.at[index]).then(|| self.floor(self.at[index] - length))
    }
}

impl std::ops::Index<usize> for Points {
    type Output = i32;

    #[inline]
    fn index(&self, index: usize) -> &i32 {
        &self.at[index]
    }
}

fn sizes(model: &Model, axis: usize) -> Vec<i32> {
    let mut sizes: Vec<i32> = model.shapes.iter().map(|shape| shape.size[axis]).collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

/// Merges `sums` with itself plus any multiple of `size`.
fn with_multiples(sums: &[i32], size: i32, side: i32) -> Option<Vec<i32>> {
    let (mut merged, mut old, mut grown) = (vec![0], 1, 0);
    loop {
        let kept = sums.get(old).copied().unwrap_or(i32::MAX);
        let added = merged[grown] + size;
        let next = kept.min(added);
        if next > side {
            return Some(merged);
        }
        if merged.len() == MAX_SUMS {
            return None;
        }
        merged.push(next);
        old += usize::from(kept == next);
        grown += usize::from(added == next);
    }
}
