//! Always loads the nearest box that may go in.

use common::geometry::{Ancestry, Tree};
use common::physics::{Cuboid, Pile, X, Y, Z};

use super::Access;
use super::precedence::{Precedence, by_stop};
use super::reach::Lanes;

/// Through a door, what a step towards it costs on top of its length. It makes the load grow wall
/// by wall, so that nobody has to climb over a finished floor.
const DOORWARD_COST: f64 = 0.5;

pub(super) fn nearest_first(
    pile: &Pile,
    access: Access,
    stops: &[u32],
    precedence: &mut Precedence,
    mut lanes: Option<Lanes>,
) -> Vec<usize> {
    let doorward_cost = match access {
        Access::Top => 0.0,
        Access::Door => DOORWARD_COST,
    };
    let mut free = FreeBoxes::new(&pile.index);
    let mut order = Vec::with_capacity(stops.len());
    let mut hand = [0.0; 3];
    for stop in by_stop(stops).chunk_by(|&a, &b| stops[a] == stops[b]) {
        for &body in stop.iter().filter(|&&body| precedence.is_free(body)) {
            free.set(body, true);
        }
        while let Some(body) =
            (free.nearest(hand, doorward_cost)).or_else(|| lanes.as_mut()?.allow_more_reach())
        {
            free.set(body, false);
            if let Some(lanes) = &mut lanes
                && !lanes.load_or_defer(body, |deferred| free.set(deferred, true))
            {
                continue;
            }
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
    index: &'a Tree<Cuboid>,
    ancestry: Ancestry,
    /// Whether a free box lies under each node.
    marked: Vec<bool>,
}

impl<'a> FreeBoxes<'a> {
    fn new(index: &'a Tree<Cuboid>) -> Self {
        Self {
            index,
            ancestry: Ancestry::new(index),
            marked: vec![false; index.nodes().len()],
        }
    }

    fn set(&mut self, body: usize, marked: bool) {
        let either = |a, b| a | b;
        (self.ancestry).set(self.index, &mut self.marked, body, marked, either);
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
