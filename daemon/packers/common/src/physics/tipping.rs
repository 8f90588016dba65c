//! Whether a load still stands as each box is added.

use std::collections::HashSet;

use super::equilibrium::{EDGE, stands};
use super::{Cuboid, Pile, X, Y, Z};

/// Which bodies rest on which.
pub(super) struct Contacts<'a> {
    bodies: &'a [Cuboid],
    holders: Vec<Vec<usize>>,
    /// The holders, and the bodies that are held.
    touching: Vec<Vec<usize>>,
}

impl<'a> Contacts<'a> {
    pub(super) fn new(bodies: &'a [Cuboid]) -> Self {
        Self {
            bodies,
            holders: vec![Vec::new(); bodies.len()],
            touching: vec![Vec::new(); bodies.len()],
        }
    }

    pub(super) fn add(&mut self, upper: usize, holders: impl Iterator<Item = usize>) {
        for lower in holders {
            self.holders[upper].push(lower);
            self.touching[upper].push(lower);
            self.touching[lower].push(upper);
        }
    }

    /// Whether the load, which stood without `new`, stands with it.
    pub(super) fn stand_with(&self, new: usize, mass: &dyn Fn(usize) -> f64) -> bool {
        let hold_still = |links: &[Vec<usize>], mass: &dyn Fn(usize) -> f64| {
            let linked = self.raised_and_linked(links, new).into_iter();
            let loose: Vec<_> = linked.map(|body| (body, mass(body))).collect();
            stands(self.bodies, &self.holders, &loose)
        };
        // Forces add up, so a weight that reaches the floor by itself leaves any load as steady as
        // it was. That also serves where the earlier boxes would not pass today's rules.
        stands(self.bodies, &self.holders, &[(new, 1.0)])
            && (hold_still(&self.holders, &|body| f64::from(body == new))
                || hold_still(&self.touching, mass))
    }

    /// The bodies that `links` lead to from `start`, by way of none that is on the floor.
    fn raised_and_linked(&self, links: &[Vec<usize>], start: usize) -> Vec<usize> {
        let (mut passed, mut waiting, mut found) = (HashSet::new(), vec![start], Vec::new());
        while let Some(body) = waiting.pop() {
            if self.bodies[body].low[Z] > 0 && passed.insert(body) {
                found.push(body);
                waiting.extend(&links[body]);
            }
        }
        found
    }

    /// Whether the weight of `new` goes straight down through the middle of every contact, as far as
    /// the floor or the centre of a body of which that is `known`. Far quicker than finding forces.
    fn is_plumb(&self, new: usize, known: &[bool]) -> bool {
        let centre = |body: usize| [X, Y].map(|axis| self.bodies[body].centre(axis));
        let (point, mut upper) = (centre(new), new);
        while self.bodies[upper].low[Z] > 0 && !(known[upper] && centre(upper) == point) {
            let bears = |&&lower: &&usize| {
                let contact = self.bodies[upper].intersection(&self.bodies[lower]);
                [X, Y].into_iter().all(|axis| {
                    let off_centre = (point[axis] - contact.centre(axis)).abs();
                    off_centre <= (0.5 - EDGE) * f64::from(contact.side(axis))
                })
            };
            match self.holders[upper].iter().find(bears) {
                Some(&lower) => upper = lower,
                None => return false,
            }
        }
        true
    }
}

impl Pile {
    /// The first body in `order` with which the load tips. The first `given` are taken to stand.
    pub fn first_to_tip(
        &self,
        order: impl Iterator<Item = usize>,
        given: usize,
        masses: &[f64],
        level_tolerance: i32,
    ) -> Option<usize> {
        let (mut contacts, mut plumb) = (Contacts::new(&self.bodies), vec![false; masses.len()]);
        for (step, body) in order.enumerate() {
            contacts.add(body, self.holding_within(body, level_tolerance));
            plumb[body] = contacts.is_plumb(body, &plumb);
            if step >= given && !plumb[body] && !contacts.stand_with(body, &|body| masses[body]) {
                return Some(body);
            }
        }
        None
    }
}
