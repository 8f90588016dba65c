//! How far a loader reaches over earlier boxes, and the order in which that is least.
//!
//! A box's reach is how far it ends behind the door-side face of an earlier box in its lane, which is
//! its range of y. Loading a box that is within the reach allowed never makes another wait. So the
//! allowance starts at nothing, and grows only when every free box exceeds it.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use common::geometry::Ancestry;
use common::physics::{Pile, X, Y, Z};

pub(super) struct Lanes<'a> {
    pile: &'a Pile,
    ancestry: Ancestry,
    /// For each node, the least depth of the boxes under it that are still to load.
    depths: Vec<f64>,
    allowed: i32,
    /// For each box, the reach that it would cause, while it is deferred.
    excess: Vec<Option<i32>>,
    least_first: BinaryHeap<Reverse<(i32, usize)>>,
    /// For a box still to load, the deferred ones that would put it out of reach.
    waiting_for: HashMap<usize, Vec<usize>>,
}

impl<'a> Lanes<'a> {
    pub(super) fn new(pile: &'a Pile) -> Self {
        let mut lanes = Self {
            pile,
            ancestry: Ancestry::new(&pile.index),
            depths: vec![f64::INFINITY; pile.index.nodes().len()],
            allowed: 0,
            excess: vec![None; pile.bodies.len()],
            least_first: BinaryHeap::new(),
            waiting_for: HashMap::new(),
        };
        for (body, cuboid) in pile.bodies.iter().enumerate() {
            // Of boxes that end level, the highest is likely to go in last, so it is the one to wait for.
            let lowness = 0.5 / (1.0 + f64::from(cuboid.low[Z]));
            lanes.set_depth(body, f64::from(cuboid.high[X]) + lowness);
        }
        lanes
    }

    fn set_depth(&mut self, body: usize, depth: f64) {
        (self.ancestry).set(&self.pile.index, &mut self.depths, body, depth, f64::min);
    }

    /// Loads `body`, unless that puts another out of reach. `retry` hears of those that waited for it.
    pub(super) fn load_or_defer(&mut self, body: usize, mut retry: impl FnMut(usize)) -> bool {
        let own = &self.pile.bodies[body];
        let too_deep = f64::from(own.high[X] - self.allowed);
        let deepest = self.pile.index.cheapest(|number, node| {
            match self.depths[number] < too_deep && node.bounds.overlaps_along(own, Y) {
                true => self.depths[number],
                false => f64::INFINITY,
            }
        });
        if let Some(deepest) = deepest {
            let reach = own.high[X] - self.pile.bodies[deepest].high[X];
            self.excess[body] = Some(reach);
            self.least_first.push(Reverse((reach, body)));
            self.waiting_for.entry(deepest).or_default().push(body);
            return false;
        }
        self.set_depth(body, f64::INFINITY);
        for deferred in self.waiting_for.remove(&body).unwrap_or_default() {
            if self.excess[deferred].take().is_some() {
                retry(deferred);
            }
        }
        true
    }

    /// Allows the least reach that lets a deferred box in, and returns that box.
    pub(super) fn allow_more_reach(&mut self) -> Option<usize> {
        loop {
            let Reverse((reach, body)) = self.least_first.pop()?;
            if self.excess[body]
                .take_if(|excess| *excess == reach)
                .is_some()
            {
                self.allowed = self.allowed.max(reach);
                return Some(body);
            }
        }
    }
}

/// The longest reach when the bodies go in in `order`, and the body that has it. The first `given`
/// are in place already.
pub(crate) fn longest_reach(
    pile: &Pile,
    order: impl Iterator<Item = usize>,
    given: usize,
) -> (i32, usize) {
    let ancestry = Ancestry::new(&pile.index);
    let (mut fronts, mut longest) = (vec![0; pile.index.nodes().len()], (0, 0));
    for (step, body) in order.enumerate() {
        let own = &pile.bodies[body];
        let furthest = pile.index.cheapest(|number, node| {
            let reach = fronts[number] - own.high[X];
            match step >= given && reach > longest.0 && node.bounds.overlaps_along(own, Y) {
                true => f64::from(-reach),
                false => f64::INFINITY,
            }
        });
        if let Some(early) = furthest {
            longest = (pile.bodies[early].high[X] - own.high[X], body);
        }
        ancestry.set(&pile.index, &mut fronts, body, own.high[X], i32::max);
    }
    longest
}
