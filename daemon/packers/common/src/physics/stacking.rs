//! Whether one more box may be put on a load from above. The earlier boxes are taken as they are.

use super::tipping::Contacts;
use super::{Cuboid, Fault, Support, TOLERANCE, X, Y, Z, check_carried};

/// A box as it stands. A limit that it does not have is infinite.
#[derive(Debug, Clone, Copy)]
pub struct Body {
    pub cuboid: Cuboid,
    pub mass: f64,
    pub stackable: bool,
    pub max_load: f64,
    pub max_pressure: f64,
}

/// The rules for a box that is put on a load, in whole steps.
#[derive(Debug, Clone, Copy)]
pub struct Stacking {
    pub walls: [i32; 3],
    pub support: f64,
    /// A top this far below a base also holds it.
    pub level_tolerance: i32,
    /// The least distance between boxes side by side.
    pub gap: i32,
}

impl Body {
    pub fn pressure(&self) -> f64 {
        self.mass / self.cuboid.footprint() as f64
    }

    fn is_over(&self, other: &Self) -> bool {
        self.cuboid.low[Z] > other.cuboid.low[Z] && self.cuboid.shared_footprint(&other.cuboid) > 0
    }
}

impl Stacking {
    /// Judges the last of `bodies`.
    pub fn check_last(&self, bodies: &[Body]) -> Result<(), Fault> {
        let Some((new, earlier)) = bodies.split_last() else {
            return Ok(());
        };
        self.check_room(&new.cuboid, earlier)?;
        if new.cuboid.low[Z] == 0 {
            return Ok(());
        }
        self.check_footing(&new.cuboid, earlier)?;
        for body in (0..earlier.len()).filter(|&body| new.is_over(&earlier[body])) {
            check_carrier(bodies, body, &new.cuboid)?;
        }
        let body = earlier.len();
        (self.stands_with_last(bodies).then_some(())).ok_or(Fault::Topples { body })
    }

    fn holds(&self, lower: &Cuboid, upper: &Cuboid) -> bool {
        (0..=self.level_tolerance).contains(&(upper.low[Z] - lower.high[Z]))
            && lower.shared_footprint(upper) > 0
    }

    fn check_room(&self, new: &Cuboid, earlier: &[Body]) -> Result<(), Fault> {
        let body = earlier.len();
        let outside = |&axis: &usize| new.low[axis] < 0 || new.high[axis] > self.walls[axis];
        if let Some(axis) = [X, Y, Z].into_iter().find(outside) {
            return Err(Fault::Protrudes { body, axis });
        }
        for (other, Body { cuboid, .. }) in earlier.iter().enumerate() {
            let shared = new.intersection(cuboid);
            let distance = -shared.side(X).min(shared.side(Y));
            if new.overlaps(cuboid) {
                return Err(Fault::Overlaps { body, other });
            } else if distance < 0 && cuboid.low[Z] > new.low[Z] {
                return Err(Fault::Beneath { body, other });
            } else if distance < self.gap && shared.side(Z) > 0 {
                return Err(Fault::Crowds { body, other });
            }
        }
        Ok(())
    }

    fn check_footing(&self, new: &Cuboid, earlier: &[Body]) -> Result<(), Fault> {
        let body = earlier.len();
        let (mut support, mut touches) = (Support::new(*new), false);
        for holder in earlier.iter().filter(|old| self.holds(&old.cuboid, new)) {
            support.add(&holder.cuboid);
            touches |= holder.cuboid.high[Z] == new.low[Z];
        }
        if !touches {
            return Err(Fault::Floats { body });
        }
        support.check(body, self.support, self.support > 0.0)
    }

    fn stands_with_last(&self, bodies: &[Body]) -> bool {
        let cuboids: Vec<Cuboid> = bodies.iter().map(|body| body.cuboid).collect();
        let mut contacts = Contacts::new(&cuboids);
        for (upper, cuboid) in cuboids.iter().enumerate() {
            let holds = |&lower: &usize| self.holds(&cuboids[lower], cuboid);
            contacts.add(upper, (0..cuboids.len()).filter(holds));
        }
        contacts.stand_with(bodies.len() - 1, &|body| bodies[body].mass)
    }
}

/// Whether `body` bears all that is over it, where the box at `new` is.
fn check_carrier(bodies: &[Body], body: usize, new: &Cuboid) -> Result<(), Fault> {
    let carrier = &bodies[body];
    if !carrier.stackable {
        return Err(Fault::Unstackable { body });
    }
    if carrier.max_load.is_finite() {
        let masses = bodies.iter().map(|other| (&other.cuboid, other.mass));
        check_carried(body, &carrier.cuboid, masses, carrier.max_load)?;
    }
    if carrier.max_pressure.is_finite() {
        let above = bodies.iter().filter(|other| other.is_over(carrier));
        let pressure = peak_pressure(&carrier.cuboid.intersection(new), above.collect());
        if pressure > carrier.max_pressure * (1.0 + TOLERANCE) {
            return Err(Fault::Crushed { body, pressure });
        }
    }
    Ok(())
}

/// The most that the bodies `above` press on any point of `patch`. It is at some body's low edges.
fn peak_pressure(patch: &Cuboid, mut above: Vec<&Body>) -> f64 {
    above.retain(|body| body.cuboid.shared_footprint(patch) > 0);
    let edge = |body: &Body, axis: usize| body.cuboid.low[axis].max(patch.low[axis]);
    let covers = |body: &Body, axis: usize, at: i32| {
        (body.cuboid.low[axis]..body.cuboid.high[axis]).contains(&at)
    };
    let mut peak: f64 = 0.0;
    for x in above.iter().map(|body| edge(body, X)) {
        let row: Vec<_> = above.iter().filter(|body| covers(body, X, x)).collect();
        for y in row.iter().map(|body| edge(body, Y)) {
            let column = row.iter().filter(|body| covers(body, Y, y));
            peak = peak.max(column.map(|body| body.pressure()).sum());
        }
    }
    peak
}
