//! A bounding-volume tree, which keeps questions about neighbours from being quadratic.

/// A box with sides along the axes.
pub trait Extent: Copy {
    /// The smallest box that holds both.
    fn hull(&self, other: &Self) -> Self;

    /// Arranges two or more numbered boxes as two groups that lie apart, and returns the size of the first.
    fn split(items: &mut [(Self, u32)]) -> usize;
}

/// A binary tree in preorder, with one leaf for each box.
pub struct Tree<E> {
    nodes: Vec<Node<E>>,
}

pub struct Node<E> {
    pub bounds: E,
    /// The first node after this one's subtree.
    end: u32,
    item: u32,
}

const INNER: u32 = u32::MAX;

impl<E> Node<E> {
    /// The number of the box, if this is a leaf.
    pub fn item(&self) -> Option<usize> {
        (self.item != INNER).then_some(self.item as usize)
    }
}

impl<E: Extent> Tree<E> {
    /// For boxes in any order.
    pub fn new(boxes: impl IntoIterator<Item = E>) -> Self {
        Self::split_by(boxes.into_iter().zip(0..).collect(), E::split)
    }

    /// For boxes of which each lies near the one before, such as those of an outline's edges.
    pub fn in_order(boxes: impl IntoIterator<Item = E>) -> Self {
        Self::split_by(boxes.into_iter().zip(0..).collect(), |items| {
            items.len() / 2
        })
    }

    fn split_by(mut items: Vec<(E, u32)>, split: fn(&mut [(E, u32)]) -> usize) -> Self {
        let nodes = Vec::with_capacity(2 * items.len());
        let mut tree = Self { nodes };
        if !items.is_empty() {
            tree.grow(&mut items, split);
        }
        tree
    }

    /// Adds the subtree of one or more items, and returns its bounds.
    fn grow(&mut self, items: &mut [(E, u32)], split: fn(&mut [(E, u32)]) -> usize) -> E {
        let (node, (bounds, item)) = (self.nodes.len(), items[0]);
        let end = (node + 2 * items.len() - 1) as u32;
        self.nodes.push(Node { bounds, end, item });
        if items.len() > 1 {
            let middle = split(items);
            let (left, right) = items.split_at_mut(middle);
            self.nodes[node].bounds = self.grow(left, split).hull(&self.grow(right, split));
            self.nodes[node].item = INNER;
        }
        self.nodes[node].bounds
    }

    /// The boxes under a node.
    pub fn leaves(&self, node: usize) -> usize {
        (self.nodes[node].end as usize - node).div_ceil(2)
    }

    pub fn nodes(&self) -> &[Node<E>] {
        &self.nodes
    }

    /// The two children of an inner node.
    pub fn children(&self, node: usize) -> [usize; 2] {
        [node + 1, self.nodes[node + 1].end as usize]
    }

    /// The boxes reached by entering only the nodes that pass `enter`.
    pub fn search(&self, enter: impl Fn(usize, &E) -> bool) -> impl Iterator<Item = usize> {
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

    /// The box of least finite `cost`, which for an inner node is at most that of its leaves.
    pub fn cheapest(&self, cost: impl Fn(usize, &Node<E>) -> f64) -> Option<usize> {
        let mut best = (f64::INFINITY, None);
        self.descend(0, cost(0, self.nodes.first()?), &cost, &mut best);
        best.1
    }

    fn descend(
        &self,
        node: usize,
        bound: f64,
        cost: &impl Fn(usize, &Node<E>) -> f64,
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

/// The way up from each box of a tree, for keeping a value at each node that sums up its leaves.
pub struct Ancestry {
    leaves: Vec<u32>,
    parents: Vec<u32>,
}

impl Ancestry {
    pub fn new(tree: &Tree<impl Extent>) -> Self {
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
        tree: &Tree<impl Extent>,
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
