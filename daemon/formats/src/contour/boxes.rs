//! Finding the boxes that meet another box, and counting the work of it.

use std::cell::Cell;
use std::rc::Rc;

use common::geometry::{self, Tree};

use super::Bounds;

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

/// A [`Tree`] that counts its work.
pub(crate) struct BoxTree {
    tree: Tree<geometry::Bounds>,
    work: Work,
}

impl BoxTree {
    pub(crate) fn new(boxes: impl IntoIterator<Item = Bounds>, work: &Work) -> Self {
        Self::counted(Tree::new(boxes.into_iter().map(extent)), work)
    }

    pub(super) fn in_order(boxes: impl Iterator<Item = Bounds>, work: &Work) -> Self {
        Self::counted(Tree::in_order(boxes.map(extent)), work)
    }

    fn counted(tree: Tree<geometry::Bounds>, work: &Work) -> Self {
        work.add(tree.nodes().len().div_ceil(2));
        let work = work.clone();
        Self { tree, work }
    }

    /// The places of the boxes that meet `area`.
    pub(crate) fn meeting(&self, area: Bounds) -> Vec<usize> {
        let area = extent(area);
        let meets = |node, bounds: &geometry::Bounds| {
            self.work.add(usize::from(self.tree.leaves(node) > 1));
            bounds.is_near(&area, 0.0)
        };
        self.tree.search(meets).collect()
    }
}

fn extent([low, high]: Bounds) -> geometry::Bounds {
    geometry::Bounds { low, high }
}

pub(crate) fn grown([low, high]: Bounds, margin: f64) -> Bounds {
    [low.map(|n| n - margin), high.map(|n| n + margin)]
}
