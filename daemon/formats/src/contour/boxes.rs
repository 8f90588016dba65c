//! Finding the boxes that meet another box, and counting the work of it.

use std::cell::Cell;
use std::rc::Rc;

use super::{Bounds, bounds};

const CHILDREN: usize = 8;

/// A count of comparisons, shared by all that work on one drawing.
#[derive(Clone, Default)]
pub(crate) struct Work(Rc<Cell<usize>>);

impl Work {
    pub(crate) fn add(&self, comparisons: usize) {
        self.0.set(self.0.get().saturating_add(comparisons));
    }

    pub(crate) fn done(&self) -> usize {
        self.0.get()
    }
}

pub(crate) struct BoxTree {
    /// The boxes, then those around each few of them, and so on.
    levels: Vec<Vec<Bounds>>,
    /// The place of each box in the list that was given.
    indices: Vec<usize>,
    work: Work,
}

impl BoxTree {
    /// For boxes in any order.
    pub(crate) fn new(boxes: impl IntoIterator<Item = Bounds>, work: &Work) -> Self {
        let mut boxes: Vec<_> = boxes.into_iter().enumerate().collect();
        arrange(&mut boxes);
        Self::of_numbered(boxes, work)
    }

    /// For boxes of which each lies near the one before, such as those of an outline's sides.
    pub(super) fn in_order(boxes: impl Iterator<Item = Bounds>, work: &Work) -> Self {
        Self::of_numbered(boxes.enumerate().collect(), work)
    }

    fn of_numbered(boxes: Vec<(usize, Bounds)>, work: &Work) -> Self {
        work.add(boxes.len());
        let (indices, boxes): (_, Vec<_>) = boxes.into_iter().unzip();
        let mut levels = vec![boxes];
        while let Some(level) = levels.last().filter(|level| level.len() > CHILDREN) {
            let around = |few: &[Bounds]| bounds(few.iter().flatten().copied());
            levels.push(level.chunks(CHILDREN).map(around).collect());
        }
        Self {
            levels,
            indices,
            work: work.clone(),
        }
    }

    /// The places of the boxes that meet `area`.
    pub(crate) fn meeting(&self, area: Bounds) -> Vec<usize> {
        let mut found = Vec::new();
        self.descend(self.levels.len() - 1, 0, &area, &mut found);
        found
    }

    fn descend(&self, level: usize, first: usize, area: &Bounds, found: &mut Vec<usize>) {
        self.work.add(CHILDREN);
        let children = self.levels[level][first..].iter().take(CHILDREN);
        for ([low, high], index) in children.zip(first..) {
            if low[0] <= area[1][0]
                && low[1] <= area[1][1]
                && area[0][0] <= high[0]
                && area[0][1] <= high[1]
            {
                match level {
                    0 => found.push(self.indices[index]),
                    _ => self.descend(level - 1, index * CHILDREN, area, found),
                }
            }
        }
    }
}

/// Halves the list again and again across its longer side, so that neighbours in it lie close.
fn arrange(boxes: &mut [(usize, Bounds)]) {
    if boxes.len() <= CHILDREN {
        return;
    }
    let [low, high] = bounds(boxes.iter().map(|(_, [low, _])| *low));
    let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
    let half = boxes.len().next_power_of_two() / 2;
    boxes.select_nth_unstable_by(half, |a, b| a.1[0][axis].total_cmp(&b.1[0][axis]));
    let (first, second) = boxes.split_at_mut(half);
    arrange(first);
    arrange(second);
}

pub(crate) fn grown([low, high]: Bounds, margin: f64) -> Bounds {
    [low.map(|n| n - margin), high.map(|n| n + margin)]
}
