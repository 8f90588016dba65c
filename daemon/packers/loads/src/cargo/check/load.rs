//! Checks the boxes in one container.

use common::physics::{Cuboid, Fault, Pile, TOLERANCE, X, Y, Z, check_carried};
use common::request::{ContainerExt, Invalid, Scale};
use common::search::sort;

use crate::cargo::vehicle::axle_loads;
use crate::cargo::{Access, BoxType, Container, Placement, Problem};
use crate::load_order::{find_blocked, longest_reach};

pub(super) struct Load<'a> {
    pub(super) problem: &'a Problem,
    pub(super) container: &'a Container,
    pub(super) scale: Scale,
    /// Those that were loaded already, and then the result's.
    pub(super) boxes: Vec<(&'a Placement, &'a BoxType)>,
    /// How many were loaded already.
    pub(super) given: usize,
    /// The row in the result of the first that was not.
    pub(super) first_row: usize,
}

impl Load<'_> {
    pub(super) fn check(&self) -> Result<(), Invalid> {
        let pile = self.standing_pile()?;
        self.check_mass()?;
        self.check_order(&pile)?;
        self.check_steps_stand(&pile)?;
        self.check_interlock(&pile)
    }

    /// The boxes as a pile, if they keep the rules of room, support and strength.
    pub(super) fn standing_pile(&self) -> Result<Pile, Invalid> {
        let limits = (0..self.boxes.len()).map(|body| self.strength(body));
        let limits = limits.collect::<Result<Vec<f64>, Invalid>>()?;
        self.pile(&limits).map_err(|fault| self.describe(fault))
    }

    /// The most pressure a box bears as it stands, if it may stand so.
    fn strength(&self, body: usize) -> Result<f64, Invalid> {
        let (placement, kind) = self.boxes[body];
        let steps = |size: [f64; 3]| size.map(|side| self.scale.steps(side));
        let (mut own, mut placed) = (steps(kind.size()), steps(placement.size()));
        if !kind.turn && placed[X] != own[X] {
            return Err(self.refusal(body, "is turned"));
        }
        if kind.floor && self.scale.steps(placement.z) != 0 {
            return Err(self.refusal(body, "is not on the floor"));
        }
        if let Some(door) = self.container.door.filter(|_| body >= self.given) {
            let across = if kind.turn {
                placed[X].min(placed[Y])
            } else {
                placed[Y]
            };
            if across > self.scale.steps(door.width) || placed[Z] > self.scale.steps(door.height) {
                return Err(self.refusal(body, "does not pass the door"));
            }
        }
        let upright = kind.upright.iter();
        let vertical = upright.filter(|&&side| own[side as usize] == placed[Z]);
        let strength = vertical.map(|&side| kind.strength(side)).reduce(f64::max);
        own.sort_unstable();
        placed.sort_unstable();
        if own != placed {
            return Err(self.refusal(body, "has the wrong size"));
        }
        strength.ok_or_else(|| self.refusal(body, "stands on a forbidden side"))
    }

    fn pile(&self, limits: &[f64]) -> Result<Pile, Fault> {
        let Problem { support, .. } = *self.problem;
        let overhang = self.scale.steps(self.problem.overhang);
        let bodies = (self.boxes.iter())
            .map(|(placed, _)| placed.cuboid(self.scale).moved([overhang, overhang, 0]));
        let walls = self.problem.room(self.container);
        let pile = Pile::new(bodies.collect(), walls.map(|side| self.scale.steps(side)))?;
        self.check_gaps(&pile)?;
        if support > 0.0 {
            pile.check_support(support, true, self.level_tolerance())?;
            if self.level_tolerance() > 0 {
                pile.check_grounded()?;
            }
        }
        let pressures =
            (self.boxes.iter()).map(|(p, kind)| kind.unit_mass() / (p.length * p.width));
        let pressures: Vec<f64> = pressures.collect();
        pile.check_bearing(&pressures, limits)?;
        self.check_stacking(&pile, &pressures)?;
        Ok(pile)
    }

    fn check_gaps(&self, pile: &Pile) -> Result<(), Fault> {
        let gap = self.scale.steps(self.problem.gap);
        for (body, cuboid) in pile.bodies.iter().enumerate().filter(|_| gap > 0) {
            let widen =
                |near: Cuboid, a: usize| near.spanning(a, near.low[a] - gap, near.high[a] + gap);
            let mut near = pile.index.overlapping(widen(widen(*cuboid, X), Y));
            if let Some(other) = near.find(|&other| other != body) {
                return Err(Fault::Crowds { body, other });
            }
        }
        Ok(())
    }

    /// `stackable` and `max_load`.
    fn check_stacking(&self, pile: &Pile, pressures: &[f64]) -> Result<(), Fault> {
        let kinds = || self.boxes.iter().map(|(_, kind)| kind);
        let bears = |kind: &&BoxType| if kind.stackable { f64::INFINITY } else { 0.0 };
        let limits: Vec<f64> = kinds().map(bears).collect();
        match pile.check_bearing(&vec![1.0; limits.len()], &limits) {
            Err(Fault::Crushed { body, .. }) => return Err(Fault::Unstackable { body }),
            other => other?,
        }
        // An even limit on the pressure is stricter, and far quicker to check.
        let limits = (self.boxes.iter()).map(|(p, kind)| kind.even_load(p.length * p.width));
        if pile
            .check_bearing(pressures, &limits.collect::<Vec<_>>())
            .is_ok()
        {
            return Ok(());
        }
        for (body, (carrier, kind)) in pile.bodies.iter().zip(kinds()).enumerate() {
            if let Some(most) = kind.max_load {
                let masses = kinds().map(|kind| kind.unit_mass());
                check_carried(body, carrier, pile.bodies.iter().zip(masses), most)?;
            }
        }
        Ok(())
    }

    /// The payload, the axles and `balance`.
    fn check_mass(&self) -> Result<(), Invalid> {
        let (mut mass, mut moment) = (0.0, [0.0; 3]);
        for (placed, kind) in &self.boxes {
            let (low, size) = ([placed.x, placed.y, placed.z], placed.size());
            mass += kind.unit_mass();
            moment = [X, Y, Z].map(|a| moment[a] + kind.unit_mass() * (low[a] + size[a] / 2.0));
        }
        let refuse = |cause: String| Err(self.refusal(0, &format!("starts a load {cause}")));
        if mass > self.container.max_mass.unwrap_or(f64::INFINITY) * (1.0 + TOLERANCE) {
            return refuse(format!("of mass {mass}, over the payload"));
        }
        if mass == 0.0 {
            return Ok(());
        }
        let axles = &self.container.axles;
        for (axle, load) in axles.iter().zip(axle_loads(axles, mass, moment[X] / mass)) {
            if load > axle.max_mass + mass * TOLERANCE {
                return refuse(format!("that puts {load:.1} on the axle at {}", axle.x));
            }
        }
        let shares = [X, Y, Z].map(|axis| moment[axis] / mass / self.container.size()[axis]);
        for (share, interval) in shares.into_iter().zip(self.problem.intervals()) {
            if let Some(&[start, end]) = interval
                && !(start - TOLERANCE..=end + TOLERANCE).contains(&share)
            {
                return refuse(format!("whose centre of mass is off, at {share:.3}"));
            }
        }
        Ok(())
    }

    /// The way in, the stops and the reach.
    fn check_order(&self, pile: &Pile) -> Result<(), Invalid> {
        let (bodies, access) = (0..self.boxes.len(), self.problem.access);
        let steps: Vec<usize> = (bodies.clone())
            .map(|body| (body + 1).saturating_sub(self.given))
            .collect();
        if let Some((late, relation, early)) = find_blocked(pile, access, &steps) {
            return Err(self.refusal(late, &format!("{relation} {}", self.name(early))));
        }
        let stop = |body: usize| self.boxes[body].1.stop;
        if let Some(body) = (self.given + 1..bodies.end).find(|&body| stop(body - 1) < stop(body)) {
            return Err(self.refusal(body - 1, "is loaded before a box for a later stop"));
        }
        let ways_out = if access == Access::Door {
            &[Z, X][..]
        } else {
            &[Z]
        };
        for (given, cuboid) in pile.bodies[..self.given].iter().enumerate() {
            let ways =
                (ways_out.iter()).map(|&axis| cuboid.spanning(axis, cuboid.high[axis], i32::MAX));
            let mut in_the_way = ways.flat_map(|way| pile.index.overlapping(way));
            if let Some(body) =
                in_the_way.find(|&body| body >= self.given && stop(body) > stop(given))
            {
                return Err(self.refusal(
                    body,
                    &format!("shuts in {}, for an earlier stop", self.name(given)),
                ));
            }
        }
        if let Some(most) = self.problem.reach
            && let (reach, body) = longest_reach(pile, bodies, self.given)
            && reach > self.scale.steps(most)
        {
            return Err(self.refusal(
                body,
                &format!("takes a reach of {}", self.scale.length(reach)),
            ));
        }
        Ok(())
    }

    /// A load with full support cannot tip, and one without any need not stand.
    fn check_steps_stand(&self, pile: &Pile) -> Result<(), Invalid> {
        if [0.0, 1.0].contains(&self.problem.support) {
            return Ok(());
        }
        let masses: Vec<f64> = self
            .boxes
            .iter()
            .map(|(_, kind)| kind.unit_mass())
            .collect();
        let mut order: Vec<usize> = (0..masses.len()).collect();
        sort::rising(&mut order[..self.given], |&body| pile.bodies[body].low[Z]);
        match pile.first_to_tip(
            order.into_iter(),
            self.given,
            &masses,
            self.level_tolerance(),
        ) {
            Some(body) => Err(self.describe(Fault::Topples { body })),
            None => Ok(()),
        }
    }

    fn check_interlock(&self, pile: &Pile) -> Result<(), Invalid> {
        let raised = (0..self.boxes.len())
            .filter(|&body| self.problem.interlock && pile.bodies[body].low[Z] > 0);
        let (bridging, on_one): (Vec<_>, Vec<_>) =
            raised.partition(|&body| pile.holding(body).count() > 1);
        match on_one.get(bridging.len()) {
            Some(&body) => Err(self.refusal(body, "rests on one box alone, as most do")),
            None => Ok(()),
        }
    }

    fn level_tolerance(&self) -> i32 {
        self.scale.steps(self.problem.level_tolerance)
    }

    fn name(&self, body: usize) -> String {
        let Placement { name, x, y, z, .. } = self.boxes[body].0;
        format!("`{name}` at ({x}, {y}, {z})")
    }

    fn field(&self, body: usize) -> String {
        match body.checked_sub(self.given) {
            Some(row) => format!("placements[{}]", self.first_row + row),
            None => format!("loaded[{body}]"),
        }
    }

    fn describe(&self, fault: Fault) -> Invalid {
        let (body, cause) = fault.describe(|body| self.name(body));
        Invalid::new(self.field(body), cause)
    }

    fn refusal(&self, body: usize, cause: &str) -> Invalid {
        Invalid::new(self.field(body), format!("{} {cause}", self.name(body)))
    }
}
