//! Finds the boxes near an area, by keeping them in bins along x.

use common::geometry::Bounds;

use crate::tuning::work;

pub(super) struct BoxBins {
    /// Each item's box, in the bin of its left side.
    bins: Vec<Vec<(Bounds, usize)>>,
    bin_of: Vec<usize>,
    bins_a_length: f64,
    /// No box is longer along x.
    longest: f64,
}

impl BoxBins {
    pub(super) fn new(boxes: impl ExactSizeIterator<Item = Bounds>, length: f64) -> Self {
        let bins = boxes.len() / 8 + 1;
        let mut index = Self {
            bins: vec![Vec::new(); bins],
            bin_of: vec![0; boxes.len()],
            bins_a_length: bins as f64 / length,
            longest: 0.0,
        };
        boxes
            .enumerate()
            .for_each(|(item, bounds)| index.insert(item, bounds));
        index
    }

    pub(super) fn replace(&mut self, item: usize, bounds: Bounds) {
        self.bins[self.bin_of[item]].retain(|entry| entry.1 != item);
        self.insert(item, bounds);
    }

    fn insert(&mut self, item: usize, bounds: Bounds) {
        let bin = self.bin_at(bounds.low[0]);
        self.bin_of[item] = bin;
        self.bins[bin].push((bounds, item));
        self.longest = self.longest.max(bounds.size()[0]);
    }

    fn bin_at(&self, x: f64) -> usize {
        ((x * self.bins_a_length) as usize).min(self.bins.len() - 1)
    }

    /// Lists the items but `except` whose boxes meet `area`. Returns the work done.
    pub(super) fn find(&self, area: &Bounds, except: usize, found: &mut Vec<usize>) -> usize {
        let first = self.bin_at(area.low[0] - self.longest);
        let bins = &self.bins[first..=self.bin_at(area.high[0]).max(first)];
        let scanned = bins.iter().map(Vec::len).sum();
        found.resize(scanned, 0);
        let mut count = 0;
        for bin in bins {
            // Without a branch, which could not be foreseen.
            for (bounds, item) in bin {
                found[count] = *item;
                count += usize::from(bounds.is_near(area, 0.0) & (*item != except));
            }
        }
        found.truncate(count);
        work::LOOK_UP + work::SCANNED_BOX * scanned
    }
}
