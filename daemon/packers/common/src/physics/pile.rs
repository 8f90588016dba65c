//! Cuboids known to be inside the walls and clear of each other.

use super::{Cuboid, X, Y, Z};
use crate::geometry::Tree;

/// Long planks laid crosswise touch in quadratically many places; such a load is refused.
const CONTACTS_PER_BODY: usize = 32;
const SPARE_CONTACTS: usize = 2_000_000;

/// A broken rule, with the numbers of the bodies at fault.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fault {
    Protrudes { body: usize, axis: usize },
    Overlaps { body: usize, other: usize },
    Floats { body: usize },
    Unsupported { body: usize, share: f64 },
    Tips { body: usize },
    Crushed { body: usize, pressure: f64 },
    TooManyContacts { body: usize, limit: usize },
    Beneath { body: usize, other: usize },
    Crowds { body: usize, other: usize },
    Unstackable { body: usize },
    Overloaded { body: usize, load: f64 },
    Topples { body: usize },
}

impl Fault {
    /// The body at fault, and a sentence about it that uses `name` for every body.
    pub fn describe(self, name: impl Fn(usize) -> String) -> (usize, String) {
        let (body, cause) = match self {
            Self::Protrudes { body, axis } => {
                let axis = ["x", "y", "z"][axis];
                (body, format!("protrudes from the container along {axis}"))
            }
            Self::Overlaps { body, other } => (body, format!("overlaps {}", name(other))),
            Self::Floats { body } => (body, "floats: nothing touches its base".to_owned()),
            Self::Unsupported { body, share } => {
                (body, format!("has only {share:.3} of its base supported"))
            }
            Self::Tips { body } => (body, "has its centre over nothing".to_owned()),
            Self::Crushed { body, pressure } => {
                (body, format!("is crushed by a pressure of {pressure}"))
            }
            Self::TooManyContacts { body, limit } => {
                let cause = format!("takes the load past the limit of {limit} facing pairs");
                (body, cause)
            }
            Self::Beneath { body, other } => (body, format!("would go in under {}", name(other))),
            Self::Crowds { body, other } => (body, format!("leaves no gap to {}", name(other))),
            Self::Unstackable { body } => (body, "is not stackable".to_owned()),
            Self::Overloaded { body, load } => {
                (body, format!("would carry {load}, more than its max_load"))
            }
            Self::Topples { body } => (body, "would make the load tip".to_owned()),
        };
        (body, format!("{} {cause}", name(body)))
    }
}

pub struct Pile {
    pub bodies: Vec<Cuboid>,
    pub index: Tree<Cuboid>,
}

impl Pile {
    /// Checks walls and overlap.
    pub fn new(bodies: Vec<Cuboid>, walls: [i32; 3]) -> Result<Self, Fault> {
        for (body, cuboid) in bodies.iter().enumerate() {
            let outside = |&axis: &usize| cuboid.low[axis] < 0 || cuboid.high[axis] > walls[axis];
            if let Some(axis) = [X, Y, Z].into_iter().find(outside) {
                return Err(Fault::Protrudes { body, axis });
            }
        }
        let index = Tree::new(bodies.iter().copied());
        for (body, &cuboid) in bodies.iter().enumerate() {
            if let Some(other) = index.overlapping(cuboid).find(|&other| other != body) {
                return Err(Fault::Overlaps { body, other });
            }
        }
        Ok(Self { bodies, index })
    }

    /// The bodies whose tops touch the base of `body`.
    pub fn holding(&self, body: usize) -> impl Iterator<Item = usize> {
        self.holding_within(body, 0)
    }

    /// The bodies whose tops lie up to `depth` under the base of `body`.
    pub fn holding_within(&self, body: usize, depth: i32) -> impl Iterator<Item = usize> {
        let base = self.bodies[body].low[Z];
        self.index
            .overlapping(self.bodies[body].spanning(Z, base - 1 - depth, base))
    }

    /// How far `body` can move back along `axis` before it meets another or the wall.
    pub fn play(&self, body: usize, axis: usize) -> i32 {
        let (start, beam) = (self.bodies[body].low[axis], self.bodies[body].shadow(axis));
        let nearest = self
            .index
            .cheapest(|_, node| match node.bounds.overlaps(&beam) {
                true => f64::from((start - node.bounds.high[axis]).max(0)),
                false => f64::INFINITY,
            });
        nearest.map_or(start, |other| start - self.bodies[other].high[axis])
    }

    /// The body that touches the corner of `body` nearest the origin, from behind along `axis`.
    pub fn corner_neighbour(&self, body: usize, axis: usize) -> Option<usize> {
        let mut corner = self.bodies[body].low;
        corner[axis] -= 1;
        self.index.overlapping(Cuboid::at(corner, [1; 3])).next()
    }

    /// Looks back along `axis` from the low face of `from`, and gives `seen` each body in plain
    /// view with a piece of it that shows. A body may show in several pieces.
    pub fn look_back(&self, from: Cuboid, axis: usize, mut seen: impl FnMut(usize, Cuboid)) {
        if from.low[axis] == 0 {
            return;
        }
        let mut waiting = Vec::new();
        let mut next = Some(from.shadow(axis));
        while let Some(mut beam) = next {
            let nearest = self.index.cheapest(|_, node| {
                if node.bounds.overlaps(&beam) {
                    f64::from((beam.high[axis] - node.bounds.high[axis]).max(0))
                } else {
                    f64::INFINITY
                }
            });
            if let Some(body) = nearest {
                let piece = beam.intersection(&self.bodies[body]);
                seen(body, piece);
                for across in [(axis + 1) % 3, (axis + 2) % 3] {
                    let (low, high) = (piece.low[across], piece.high[across]);
                    let before = beam.spanning(across, beam.low[across], low);
                    let after = beam.spanning(across, high, beam.high[across]);
                    waiting.extend([before, after].iter().filter(|rest| rest.side(across) > 0));
                    beam = beam.spanning(across, low, high);
                }
            }
            next = waiting.pop();
        }
    }

    /// Refuses to go on once `contacts`, counted up to `body`, outgrow the number of bodies.
    pub fn limit_contacts(&self, body: usize, contacts: usize) -> Result<(), Fault> {
        let limit = SPARE_CONTACTS + CONTACTS_PER_BODY * self.bodies.len();
        if contacts > limit {
            return Err(Fault::TooManyContacts { body, limit });
        }
        Ok(())
    }
}
