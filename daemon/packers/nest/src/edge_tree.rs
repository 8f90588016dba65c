//! Nested boxes around a part's edges, for validation and the checker.

use common::geometry::{Bounds, Point, Ring, Turn, bend, dot, edges, minus, norm, plus, times};

pub(super) type Edge = [Point; 2];

pub(super) struct EdgeTree {
    edges: Vec<Edge>,
    /// A node's first child follows it, and its second follows the first one's descendants.
    boxes: Vec<Bounds>,
}

#[derive(Clone, Copy)]
struct Node {
    index: usize,
    first_edge: usize,
    edges: usize,
}

impl Node {
    fn children(self) -> [Self; 2] {
        let half = self.edges / 2;
        [(1, 0, half), (2 * half, half, self.edges - half)].map(|(index, skipped, edges)| Self {
            index: self.index + index,
            first_edge: self.first_edge + skipped,
            edges,
        })
    }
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
        let mut boxes = Vec::with_capacity(2 * edges.len());
        build(&edges, &mut boxes);
        Self { edges, boxes }
    }

    /// Whether `point` is in the box around all edges.
    pub(super) fn surrounds(&self, point: Point) -> bool {
        self.boxes[0].is_near(&Bounds::around([point]), 0.0)
    }

    fn root(&self) -> Node {
        Node {
            index: 0,
            first_edge: 0,
            edges: self.edges.len(),
        }
    }
}

/// Edges that follow one another lie close together, so halving the list makes good boxes.
fn build(edges: &[Edge], boxes: &mut Vec<Bounds>) -> Bounds {
    let index = boxes.len();
    boxes.push(Bounds::around(edges[0]));
    if edges.len() > 1 {
        let (first, second) = edges.split_at(edges.len() / 2);
        let (first, second) = (build(first, boxes), build(second, boxes));
        boxes[index] = Bounds::around([first.low, first.high, second.low, second.high]);
    }
    boxes[index]
}

impl Pairing<'_> {
    /// An edge of each tree, at most `gap` apart, that are not `excused`.
    pub(super) fn close_edges(&self, excused: &dyn Fn(Edge, Edge) -> bool) -> Option<[Edge; 2]> {
        self.descend(self.trees[0].root(), self.trees[1].root(), excused)
    }

    pub(super) fn carry(&self, point: Point) -> Point {
        plus(self.turn.apply(point), self.shift)
    }

    fn descend(&self, a: Node, b: Node, excused: &dyn Fn(Edge, Edge) -> bool) -> Option<[Edge; 2]> {
        let bounds = self.trees[1].boxes[b.index];
        let (centre, [long, wide]) = (self.carry(bounds.centre()), times(bounds.size(), 0.5));
        let (sin, cos) = (self.turn.sin.abs(), self.turn.cos.abs());
        let half = [long * cos + wide * sin, long * sin + wide * cos];
        let half = times(half, 1.0 + 1e-9);
        let carried = Bounds {
            low: minus(centre, half),
            high: plus(centre, half),
        };
        if !self.trees[0].boxes[a.index].is_near(&carried, self.gap) {
            None
        } else if a.edges > b.edges {
            (a.children().into_iter()).find_map(|child| self.descend(child, b, excused))
        } else if b.edges > 1 {
            (b.children().into_iter()).find_map(|child| self.descend(a, child, excused))
        } else {
            let first = self.trees[0].edges[a.first_edge];
            let second = self.trees[1].edges[b.first_edge].map(|end| self.carry(end));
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
