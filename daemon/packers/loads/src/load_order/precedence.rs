//! Which boxes must go in before which.

use std::cmp::Reverse;

use common::physics::{Fault, Pile, X, Y, Z};

use super::Access;

/// Why no order was found.
pub(crate) enum Stuck {
    Fault(Fault),
    /// Each must go in before the next, and the last before the first.
    Cycle(Vec<usize>),
}

/// The arcs between boxes that see each other; the rest follow from these.
///
/// For a packing without gaps, loaded from the top, they are the paper's compound graph.
pub(super) struct Precedence {
    /// Earlier and later box, sorted.
    arcs: Vec<(u32, u32)>,
    /// Where each box's outgoing arcs start.
    starts: Vec<u32>,
    /// The arcs into each box from boxes not yet loaded.
    waits: Vec<u32>,
}

impl Precedence {
    pub(super) fn new(pile: &Pile, access: Access, stops: &[u32]) -> Result<Self, Fault> {
        let mut arcs = Vec::new();
        let mut waits = vec![0; stops.len()];
        for (later, &cuboid) in pile.bodies.iter().enumerate() {
            let mut follow = |earlier: usize| {
                // Between stops, the stops decide.
                if stops[earlier] == stops[later] {
                    arcs.push((earlier as u32, later as u32));
                    waits[later] += 1;
                }
            };
            pile.look_back(cuboid, Z, |earlier, _| follow(earlier));
            match access {
                Access::Door => pile.look_back(cuboid, X, |earlier, _| follow(earlier)),
                Access::Top => [X, Y]
                    .into_iter()
                    .filter_map(|axis| pile.corner_neighbour(later, axis))
                    .for_each(follow),
            }
            pile.limit_contacts(later, arcs.len())?;
        }
        arcs.sort_unstable();
        let mut starts = vec![0; stops.len() + 1];
        for &(earlier, _) in &arcs {
            starts[earlier as usize + 1] += 1;
        }
        for body in 0..stops.len() {
            starts[body + 1] += starts[body];
        }
        Ok(Self {
            arcs,
            starts,
            waits,
        })
    }

    pub(super) fn is_free(&self, body: usize) -> bool {
        self.waits[body] == 0
    }

    /// Loads `body`, and tells `freed` of each box that waited for it alone.
    pub(super) fn load(&mut self, body: usize, mut freed: impl FnMut(usize)) {
        debug_assert!(
            self.is_free(body),
            "a box goes in before one that it waits for"
        );
        let outgoing = self.starts[body] as usize..self.starts[body + 1] as usize;
        for &(_, later) in &self.arcs[outgoing] {
            self.waits[later as usize] -= 1;
            if self.waits[later as usize] == 0 {
                freed(later as usize);
            }
        }
    }

    /// A cycle among the boxes that still wait after every free one was loaded.
    pub(super) fn cycle(&self) -> Vec<usize> {
        let mut blocker = vec![None; self.waits.len()];
        for &(earlier, later) in &self.arcs {
            if !self.is_free(earlier as usize) {
                blocker[later as usize] = Some(earlier as usize);
            }
        }
        let mut path = Vec::new();
        let mut next = (0..self.waits.len()).find(|&body| !self.is_free(body));
        while let Some(body) = next {
            path.push(body);
            next = blocker[body].take();
        }
        let repeated = path.pop();
        let start = path.iter().position(|&body| Some(body) == repeated);
        path.drain(start.unwrap_or(0)..).rev().collect()
    }
}

/// The boxes by falling stop, and otherwise as given.
pub(super) fn by_stop(stops: &[u32]) -> Vec<usize> {
    let mut bodies: Vec<usize> = (0..stops.len()).collect();
    bodies.sort_by_key(|&body| Reverse(stops[body]));
    bodies
}
