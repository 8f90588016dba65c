//! Nested boxes around a part's edges, for validation and the checker.

use common::geometry::{
    Bounds, Edge, Point, Ring, Tree, Turn, bend, dot, edges, minus, norm, plus, times,
};

pub(super) struct EdgeTree {
    edges: Vec<Edge>,
    boxes: Tree<Bounds>,
}

/// Two trees that are compared, and where the second lies as seen from the first.
pub(super) struct Pairing<'a> {
    pub(super) trees: [&'a EdgeTree; 2],
    pub(super) turn: Turn,
    pub(super) shift: Point,
    pub(super) gap: f64,
}

impl EdgeTree {
    /// There must be at least one edge.
    pub(super) fn new(rings: &[Ring]) -> Self {
        let edges: Vec<Edge> = rings.iter().flat_map(|ring| edges(ring)).collect();
        debug_assert!(!edges.is_empty());
        let boxes = Tree::in_order(edges.iter().map(|&edge| Bounds::around(edge)));
        Self { edges, boxes }
    }

    /// Whether `point` is in the box around all edges.
    pub(super) fn surrounds(&self, point: Point) -> bool {
        (self.boxes.nodes()[0].bounds).is_near(&Bounds::around([point]), 0.0)
    }
}

impl Pairing<'_> {
    /// An edge of each tree, at most `gap` apart, that are not `excused`.
    pub(super) fn close_edges(&self, excused: &dyn Fn(Edge, Edge) -> bool) -> Option<[Edge; 2]> {
        self.descend(0, 0, excused)
    }

    pub(super) fn carry(&self, point: Point) -> Point {
        plus(self.turn.apply(point), self.shift)
    }

    fn descend(
        &self,
        a: usize,
        b: usize,
        excused: &dyn Fn(Edge, Edge) -> bool,
    ) -> Option<[Edge; 2]> {
        let [own, other] = self.trees.map(|tree| &tree.boxes);
        let bounds = other.nodes()[b].bounds;
        let (centre, [long, wide]) = (self.carry(bounds.centre()), times(bounds.size(), 0.5));
        let (sin, cos) = (self.turn.sin.abs(), self.turn.cos.abs());
        let half = [long * cos + wide * sin, long * sin + wide * cos];
        let half = times(half, 1.0 + 1e-9);
        let carried = Bounds {
            low: minus(centre, half),
            high: plus(centre, half),
        };
        if !own.nodes()[a].bounds.is_near(&carried, self.gap) {
            None
        } else if own.leaves(a) > other.leaves(b) {
            (own.children(a).into_iter()).find_map(|child| self.descend(child, b, excused))
        } else if other.leaves(b) > 1 {
            (other.children(b).into_iter()).find_map(|child| self.descend(a, child, excused))
        } else {
            let first = self.trees[0].edges[own.nodes()[a].item()?];
            let second = self.trees[1].edges[other.nodes()[b].item()?].map(|end| self.carry(end));
            (!excused(first, second) && distance(first, second) <= self.gap)
                .then_some([first, second])
        }
    }
}

fn distance(first: Edge, second: Edge) -> f64 {
    let parts = |[a, b]: Edge, [c, d]: Edge| bend(a, b, c) * bend(a, b, d) < 0.0;
    let reach = |[a, b]: Edge, point: Point| {
        let (along, to_point) = (minus(b, a), minus(point, a));
        let share = (dot(to_point, along) / dot(along, along)).clamp(0.0, 1.0);
        norm(minus(to_point, times(along, share)))
    };
    // Edges on one line may seem to part each other by rounding; their boxes tell.
    let boxes_meet = Bounds::around(first).is_near(&Bounds::around(second), 0.0);
    if boxes_meet && parts(first, second) && parts(second, first) {
        return 0.0;
    }
    let ends =
        [(first, second), (second, first)].map(|(edge, [c, d])| reach(edge, c).min(reach(edge, d)));
    ends[0].min(ends[1])
}
