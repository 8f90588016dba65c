//! A part less a slack all round. Parts may touch, but their cores may not.

use common::geometry::{Point, Ring, Turn, encloses, minus, mitred};
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::OutlineStyle;

use crate::edge_tree::{EdgeTree, Pairing};

pub(super) struct Core {
    rings: Vec<Ring>,
    /// A point of each separate island.
    islands: Vec<Point>,
    tree: EdgeTree,
}

/// The rotation and the centre of a placed core.
pub(super) type Frame = (f64, Point);

impl Core {
    /// Quick, but it may stick out where the part has details as small as the slack.
    pub(super) fn rough(rings: &[Ring], slack: f64) -> Option<Self> {
        Self::new(vec![
            rings.iter().map(|ring| mitred(ring, -slack)).collect(),
        ])
    }

    /// Nothing is left of a part that is thinner than the slack.
    pub(super) fn exact(rings: &[Ring], slack: f64) -> Option<Self> {
        Self::new(rings.outline(&OutlineStyle::new(-slack)))
    }

    fn new(shapes: Vec<Vec<Ring>>) -> Option<Self> {
        let islands = (shapes.iter())
            .filter_map(|shape| shape.first()?.first().copied())
            .collect();
        let rings: Vec<Ring> = shapes.into_iter().flatten().collect();
        let tree = (!rings.is_empty()).then(|| EdgeTree::new(&rings))?;
        Some(Self {
            rings,
            islands,
            tree,
        })
    }

    /// Whether the two overlap or are at most `gap` apart.
    pub(super) fn crowds(&self, own: Frame, other: &Self, others: Frame, gap: f64) -> bool {
        let seen_from = |a: Frame, b: Frame, trees| Pairing {
            trees,
            turn: Turn::new(b.0 - a.0),
            shift: Turn::new(-a.0).apply(minus(b.1, a.1)),
            gap,
        };
        let forth = seen_from(own, others, [&self.tree, &other.tree]);
        let back = seen_from(others, own, [&other.tree, &self.tree]);
        forth.close_edges(&|_, _| false).is_some()
            || self.holds(other, &forth)
            || other.holds(self, &back)
    }

    /// Whether an island of `other` lies within this core.
    fn holds(&self, other: &Self, pairing: &Pairing) -> bool {
        (other.islands.iter()).any(|&point| self.covers(pairing.carry(point)))
    }

    fn covers(&self, point: Point) -> bool {
        let around = self.rings.iter().filter(|ring| encloses(ring, point));
        self.tree.surrounds(point) && around.count() % 2 == 1
    }
}
