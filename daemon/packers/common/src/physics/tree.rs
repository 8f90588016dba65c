//! A bounding-volume tree, which keeps questions about neighbours from being quadratic.

use super::{Cuboid, X, Y, Z};

/// A binary tree in preorder with one leaf a cuboid.
pub struct CuboidTree {
    nodes: Vec<Node>,
}

pub struct Node {
    pub bounds: Cuboid,
    /// The first node after this one's subtree.
    end: u32,
    item: u32,
}

const INNER: u32 = u32::MAX;

impl Node {
    /// The number of the cuboid, if this is a leaf.
    pub fn item(&self) -> Option<usize> {
        (self.item != INNER).then_some(self.item as usize)
    }
}

impl CuboidTree {
    pub fn new(cuboids: &[Cuboid]) -> Self {
        let mut items: Vec<(Cuboid, u32)> = cuboids.iter().copied().zip(0..).collect();
        let nodes = Vec::with_capacity(2 * items.len());
        let mut index = Self { nodes };
        index.grow(&mut items);
        index
    }

    fn grow(&mut self, items: &mut [(Cuboid, u32)]) {
        let Some(&(first, item)) = items.first() else {
            return;
        };
        let (mut bounds, mut corners) = (first, Cuboid::at(first.low, [0; 3]));
        for (cuboid, _) in items.iter() {
            bounds = bounds.hull(cuboid);
            corners = corners.hull(&Cuboid::at(cuboid.low, [0; 3]));
        }
        let end = (self.nodes.len() + 2 * items.len() - 1) as u32;
        let item = if items.len() == 1 { item } else { INNER };
        self.nodes.push(Node { bounds, end, item });
        if items.len() > 1 {
            let axis = [X, Y, Z].into_iter().max_by_key(|&axis| corners.side(axis));
            let (axis, middle) = (axis.unwrap_or(X), items.len() / 2);
            items.select_nth_unstable_by_key(middle, |(c, item)| (c.low[axis], c.low, *item));
            let (left, right) = items.split_at_mut(middle);
            self.grow(left);
            self.grow(right);
        }
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The two children of an inner node.
    pub fn children(&self, node: usize) -> [usize; 2] {
        [node + 1, self.nodes[node + 1].end as usize]
    }

    /// The cuboids reached by entering only the nodes that pass `enter`.
    pub fn search(&self, enter: impl Fn(usize, &Cuboid) -> bool) -> impl Iterator<Item = usize> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while let Some(node) = self.nodes.get(next) {
                if !enter(next, &node.bounds) {
                    next = node.end as usize;
                    continue;
                }
                next += 1;
                if node.item != INNER {
                    return node.item();
                }
            }
            None
        })
    }

    pub fn overlapping(&self, region: Cuboid) -> impl Iterator<Item = usize> {
        self.search(move |_, bounds| bounds.overlaps(&region))
    }

    /// The cuboid of least finite `cost`, which for an inner node is at most that of its leaves.
    pub fn cheapest(&self, cost: impl Fn(usize, &Node) -> f64) -> Option<usize> {
        let mut best = (f64::INFINITY, None);
        self.descend(0, cost(0, self.nodes.first()?), &cost, &mut best);
        best.1
    }

    fn descend(
        &self,
        node: usize,
        bound: f64,
        cost: &impl Fn(usize, &Node) -> f64,
        best: &mut (f64, Option<usize>),
    ) {
        if bound >= best.0 {
            return;
        }
        if let Some(item) = self.nodes[node].item() {
            *best = (bound, Some(item));
            return;
        }
        let [left, right] = self.children(node);
        let mut pair = [left, right].map(|child| (child, cost(child, &self.nodes[child])));
        if pair[1].1 < pair[0].1 {
            pair.swap(0, 1);
        }
        for (child, bound) in pair {
            self.descend(child, bound, cost, best);
        }
    }
}

/// The way up from each cuboid of a tree, for keeping a value at each node that sums up its leaves.
pub struct Ancestry {
    leaves: Vec<u32>,
    parents: Vec<u32>,
}

impl Ancestry {
    pub fn new(tree: &CuboidTree) -> Self {
        let nodes = tree.nodes.len();
        let (mut leaves, mut parents) = (vec![0; nodes.div_ceil(2)], vec![0; nodes]);
        for (number, node) in tree.nodes.iter().enumerate() {
            match node.item() {
                Some(item) => leaves[item] = number as u32,
                None => {
                    for child in tree.children(number) {
                        parents[child] = number as u32;
                    }
                }
            }
        }
        Self { leaves, parents }
    }

    /// Gives the leaf of `item` its `value`, and each node above it the `join` of its children's.
    pub fn set<T: Copy + PartialEq>(
        &self,
        tree: &CuboidTree,
        values: &mut [T],
        item: usize,
        mut value: T,
        join: impl Fn(T, T) -> T,
    ) {
        let mut node = self.leaves[item] as usize;
        while values[node] != value {
            values[node] = value;
            if node > 0 {
                node = self.parents[node] as usize;
                let [left, right] = tree.children(node);
                value = join(values[left], values[right]);
            }
        }
    }
}
