//! Always loads the nearest box that may go in.

use super::Access;
use super::precedence::{Precedence, by_stop};
use crate::physics::{CuboidTree, Pile, X, Y, Z};

/// Through a door, what a step towards it costs on top of its length. It makes the load grow wall
/// by wall, so that nobody has to climb over a finished floor.
const DOORWARD_COST: f64 = 0.5;

pub(super) fn nearest_first(
    pile: &Pile,
    access: Access,
    stops: &[u32],
    precedence: &mut Precedence,
) -> Vec<usize> {
    let doorward_cost = match access {
        Access::Top => 0.0,
        Access::Door => DOORWARD_COST,
    };
    let mut free = FreeBoxes::new(&pile.index, stops.len());
    let mut order = Vec::with_capacity(stops.len());
    let mut hand = [0.0; 3];
    for stop in by_stop(stops).chunk_by(|&a, &b| stops[a] == stops[b]) {
        for &body in stop.iter().filter(|&&body| precedence.is_free(body)) {
            free.set(body, true);
        }
        while let Some(body) = free.nearest(hand, doorward_cost) {
            free.set(body, false);
            precedence.load(body, |freed| free.set(freed, true));
            hand = [X, Y, Z].map(|axis| pile.bodies[body].centre(axis));
            order.push(body);
        }
    }
    order
}

pub(super) fn norm([x, y, z]: [f64; 3]) -> f64 {
    (x * x + y * y + z * z).sqrt()
}

/// The boxes that may go in now, marked in the index.
struct FreeBoxes<'a> {
    index: &'a CuboidTree,
    leaves: Vec<u32>,
    parents: Vec<u32>,
    /// Whether a free box lies under each node.
    marked: Vec<bool>,
}

impl<'a> FreeBoxes<'a> {
    fn new(index: &'a CuboidTree, boxes: usize) -> Self {
        let (mut leaves, mut parents) = (vec![0; boxes], vec![0; index.nodes().len()]);
        for (number, node) in index.nodes().iter().enumerate() {
            match node.item() {
                Some(body) => leaves[body] = number as u32,
                None => {
                    for child in index.children(number) {
                        parents[child] = number as u32;
                    }
                }
            }
        }
        Self {
            index,
            leaves,
            marked: vec![false; parents.len()],
            parents,
        }
    }

    fn set(&mut self, body: usize, mut marked: bool) {
        let mut node = self.leaves[body] as usize;
        while self.marked[node] != marked {
            self.marked[node] = marked;
            if node > 0 {
                node = self.parents[node] as usize;
                marked = self.index.children(node).iter().any(|&c| self.marked[c]);
            }
        }
    }

    fn nearest(&self, hand: [f64; 3], doorward_cost: f64) -> Option<usize> {
        self.index.cheapest(|number, node| {
            if !self.marked[number] {
                return f64::INFINITY;
            }
            let range = |axis: usize| match node.item() {
                Some(_) => [node.bounds.centre(axis); 2],
                None => [node.bounds.low[axis], node.bounds.high[axis]].map(f64::from),
            };
            let gap = |axis: usize| {
                let [low, high] = range(axis);
                (low - hand[axis]).max(hand[axis] - high).max(0.0)
            };
            norm([gap(X), gap(Y), gap(Z)]) + doorward_cost * range(X)[0]
        })
    }
}
