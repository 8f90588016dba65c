//! One way in which the weight of a load reaches the deck, kept up to date box by box.
//!
//! Each box hands all that it carries to one or two of its holders, as near as it can to where
//! they are steadiest. That is quick, and it misses a few loads that would stand.

use std::array::from_fn;
use std::ops::Range;

use common::physics::{X, Y};

use crate::best::rect::{Rect, greater, lesser};

/// The share of a contact's side, at each end, that bears nothing. The checker allows a little more.
const EDGE: f32 = 0.06;
/// The holders that are tried, in pairs.
const MOST_HOLDERS: usize = 12;

/// A force, and that force times its x and times its y.
type Push = [f32; 3];

#[derive(Clone, Default)]
pub(super) struct Forces {
    bodies: Vec<Body>,
    contacts: Vec<Contact>,
}

#[derive(Clone)]
struct Body {
    rect: Rect,
    /// Where it best takes a weight.
    steadiest: [f32; 2],
    /// Its own weight and all that presses on it.
    carried: Push,
    /// Whether `carried` has changed since it was handed on.
    changed: bool,
    /// Those under it; none on the deck.
    contacts: Range<usize>,
}

#[derive(Clone, Copy)]
struct Contact {
    holder: usize,
    /// Where it may push, and where it had best.
    rect: Rect,
    aim: [f32; 2],
    push: Push,
}

fn push_at(force: f32, point: [f32; 2]) -> Push {
    [force, force * point[X], force * point[Y]]
}

fn blend(a: [f32; 2], b: [f32; 2], share_of_a: f32) -> [f32; 2] {
    from_fn(|axis| b[axis] + share_of_a * (a[axis] - b[axis]))
}

fn squared_distance(a: [f32; 2], b: [f32; 2]) -> f32 {
    (a[X] - b[X]) * (a[X] - b[X]) + (a[Y] - b[Y]) * (a[Y] - b[Y])
}

impl Forces {
    pub(super) fn bodies(&self) -> usize {
        self.bodies.len()
    }

    pub(super) fn holders_of_last(&self) -> usize {
        self.bodies.last().map_or(0, |body| body.contacts.len())
    }

    /// The forces with one more box, and whether all stands. If not, what is amiss is forgiven,
    /// so that later boxes are judged by what they add.
    pub(super) fn with(
        &self,
        rect: Rect,
        weight: f32,
        holders: &[u16],
        base: Rect,
    ) -> (Self, bool) {
        let mut contacts = Vec::with_capacity(self.contacts.len() + holders.len());
        contacts.extend_from_slice(&self.contacts);
        let stride = holders.len().div_ceil(MOST_HOLDERS).max(1);
        contacts.extend(holders.iter().step_by(stride).map(|&holder| {
            let body = &self.bodies[usize::from(holder)];
            let whole = body.rect.intersection(&rect);
            let rect = whole.grown([X, Y].map(|axis| -EDGE * whole.side(axis)));
            Contact {
                holder: holder.into(),
                rect,
                aim: rect.nearest(blend(body.steadiest, rect.centre(), 0.75)),
                push: [0.0; 3],
            }
        }));
        let new = Body {
            rect,
            steadiest: if base.area() > 0.0 { base } else { rect }.centre(),
            carried: push_at(weight, rect.centre()),
            changed: true,
            contacts: self.contacts.len()..contacts.len(),
        };
        let bodies = self.bodies.iter().cloned().chain([new]).collect();
        let mut forces = Self { bodies, contacts };
        let mut stands = true;
        for body in (0..forces.bodies.len()).rev() {
            if std::mem::take(&mut forces.bodies[body].changed) {
                stands &= forces.hand_on(body);
            }
        }
        (forces, stands)
    }

    fn hand_on(&mut self, body: usize) -> bool {
        let contacts = &mut self.contacts[self.bodies[body].contacts.clone()];
        let [force, x, y] = self.bodies[body].carried;
        if contacts.is_empty() || force <= 0.0 {
            return true;
        }
        let point = [x / force, y / force];
        let found = split(contacts, force, point);
        let shares = found.unwrap_or_else(|| {
            let distance = |&at: &usize| squared_distance(contacts[at].rect.nearest(point), point);
            let nearest = (0..contacts.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            let at = nearest.unwrap_or(0);
            self.bodies[body].carried = push_at(force, contacts[at].rect.nearest(point));
            [(at, self.bodies[body].carried); 2]
        });
        for (index, contact) in contacts.iter_mut().enumerate() {
            let share = shares.iter().find(|share| share.0 == index);
            let push = share.map_or([0.0; 3], |share| share.1);
            let holder = &mut self.bodies[contact.holder];
            holder.changed |= push != contact.push;
            holder.carried = from_fn(|at| holder.carried[at] + (push[at] - contact.push[at]));
            contact.push = push;
        }
        found.is_some()
    }
}

/// The contacts that take `force` at `point`, with their pushes. One that takes all comes first.
fn split(contacts: &[Contact], force: f32, point: [f32; 2]) -> Option<[(usize, Push); 2]> {
    if let [only] = contacts {
        return (only.rect.nearest(point) == point).then_some([(0, push_at(force, point)); 2]);
    }
    let mut best: Option<(f32, usize, usize, f32)> = None;
    for (first, a) in contacts.iter().enumerate() {
        for (second, b) in contacts[..first].iter().enumerate() {
            let Some(share) = share_of_first(a, b, point) else {
                continue;
            };
            let miss = squared_distance(blend(a.aim, b.aim, share), point);
            if best.is_none_or(|(least, ..)| miss < least) {
                best = Some((miss, first, second, share));
            }
        }
    }
    let (_, first, second, share) = best?;
    let (a, b) = (&contacts[first], &contacts[second]);
    let (mut on_a, mut on_b) = (a.aim, b.aim);
    for (axis, aim) in blend(a.aim, b.aim, share).into_iter().enumerate() {
        // Both points go the same share of the way from their aims to their edges.
        let edges = [a, b].map(|it| {
            if point[axis] < aim {
                it.rect.low
            } else {
                it.rect.high
            }
        });
        let room = blend(edges[0], edges[1], share)[axis] - aim;
        let way = if room == 0.0 {
            0.0
        } else {
            ((point[axis] - aim) / room).clamp(0.0, 1.0)
        };
        on_a[axis] = blend(edges[0], a.aim, way)[axis];
        on_b[axis] = blend(edges[1], b.aim, way)[axis];
    }
    Some([
        (first, push_at(force * share, on_a)),
        (second, push_at(force * (1.0 - share), on_b)),
    ])
}

/// The share of a force at `point` that `a` best takes, if `b` can then take the rest.
fn share_of_first(a: &Contact, b: &Contact, point: [f32; 2]) -> Option<f32> {
    let (mut least, mut most, mut along) = (0.0, 1.0, 0.0);
    for axis in [X, Y] {
        let ([low_a, low_b], at) = ([a.rect.low[axis], b.rect.low[axis]], point[axis]);
        let [high_a, high_b] = [a.rect.high[axis], b.rect.high[axis]];
        // The share times `slope` may not pass `room`.
        for (slope, room) in [(low_a - low_b, at - low_b), (high_b - high_a, high_b - at)] {
            if slope > 0.0 {
                most = lesser(most, room / slope);
            } else if slope < 0.0 {
                least = greater(least, room / slope);
            } else if room < 0.0 {
                return None;
            }
        }
        along += (at - b.aim[axis]) * (a.aim[axis] - b.aim[axis]);
    }
    let nearest = along / greater(squared_distance(a.aim, b.aim), 1e-6);
    (least <= most).then(|| greater(least, lesser(nearest, most)))
}
