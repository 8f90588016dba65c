//! Checks a result from its placements alone, sharing nothing with the search.

use std::collections::HashMap;

use super::{BoxType, Placement, Problem, Solution};
use crate::Invalid;
use crate::load_order::find_blocked;
use crate::physics::{Fault, Pile, TOLERANCE, X, Z, centre_of_mass};
use crate::scale::Scale;

/// Whether `solution` accounts for every box and keeps every rule of `problem`.
pub fn check(problem: &Problem, solution: &Solution) -> Result<(), Invalid> {
    let mut scale = problem.scale()?;
    for (row, placement) in solution.placements.iter().enumerate() {
        let admitted = placement.admit(&mut scale);
        admitted.map_err(|invalid| invalid.within(&format!("placements[{row}]")))?;
    }
    let kinds = account(problem, solution)?;
    let (mut first_row, mut used) = (0, 0);
    for placements in (solution.placements).chunk_by(|a, b| a.container == b.container) {
        used += 1;
        let load = Load {
            problem,
            scale,
            placements,
            kinds: &kinds[first_row..first_row + placements.len()],
            first_row,
        };
        if placements[0].container.unwrap_or(1) != used || used > problem.containers {
            return Err(load.refusal(0, "is in a container out of turn, or in one too many"));
        }
        load.check()?;
        first_row += placements.len();
    }
    let volume = |size: [f64; 3]| size.iter().product::<f64>();
    let loaded: f64 = solution.placements.iter().map(|p| volume(p.size())).sum();
    let utilisation = loaded / volume(problem.container.size()) / f64::from(used.max(1));
    if (utilisation - solution.utilisation).abs() > TOLERANCE {
        return Err(Invalid::new("utilisation", format!("is {utilisation}")));
    }
    Ok(())
}

/// The type of each placement, if loaded and left boxes add up.
fn account<'a>(problem: &'a Problem, solution: &Solution) -> Result<Vec<&'a BoxType>, Invalid> {
    let ids = problem.boxes.iter().map(|kind| &*kind.id);
    let rows: HashMap<&str, usize> = ids.zip(0..).collect();
    let mut counts = vec![0; problem.boxes.len()];
    let mut tally = |field: &str, name: &str, count: u32| {
        let unknown = || Invalid::new(field, format!("`{name}` is not in the request"));
        let row = *rows.get(name).ok_or_else(unknown)?;
        counts[row] += u64::from(count);
        Ok(&problem.boxes[row])
    };
    for left in &solution.left {
        tally("left", &left.name, left.count)?;
    }
    let placements = solution.placements.iter();
    let kinds = placements.map(|placement| tally("placements", &placement.name, 1));
    let kinds = kinds.collect::<Result<_, Invalid>>()?;
    for (kind, count) in problem.boxes.iter().zip(counts) {
        if count != u64::from(kind.count) {
            let cause = format!("loaded and left `{}` add up to {count}", kind.id);
            return Err(Invalid::new("left", cause));
        }
    }
    Ok(kinds)
}

/// The placements in one container.
struct Load<'a> {
    problem: &'a Problem,
    scale: Scale,
    placements: &'a [Placement],
    kinds: &'a [&'a BoxType],
    first_row: usize,
}

impl Load<'_> {
    fn check(&self) -> Result<(), Invalid> {
        let bodies = 0..self.placements.len();
        let limits = bodies.clone().map(|body| self.strength(body));
        let limits = limits.collect::<Result<Vec<f64>, Invalid>>()?;
        let pile = self.standing_pile(&limits).map_err(|fault| {
            let (body, cause) = fault.describe(|body| self.name(body));
            Invalid::new(self.field(body), cause)
        })?;
        self.check_mass(&pile)?;
        let steps: Vec<usize> = bodies.collect();
        if let Some((late, relation, early)) = find_blocked(&pile, self.problem.access, &steps) {
            return Err(self.refusal(late, &format!("{relation} {}", self.name(early))));
        }
        let mut pairs = self.kinds.windows(2);
        match pairs.position(|pair| pair[0].stop < pair[1].stop) {
            Some(body) => Err(self.refusal(body, "is loaded before a box for a later stop")),
            None => Ok(()),
        }
    }

    /// The most pressure a box bears as it stands, if it may stand so.
    fn strength(&self, body: usize) -> Result<f64, Invalid> {
        let kind = self.kinds[body];
        let steps = |size: [f64; 3]| size.map(|side| self.scale.steps(side));
        let (mut own, mut placed) = (steps(kind.size()), steps(self.placements[body].size()));
        if !kind.turn && placed[X] != own[X] {
            return Err(self.refusal(body, "is turned"));
        }
        if kind.floor && self.scale.steps(self.placements[body].z) != 0 {
            return Err(self.refusal(body, "is not on the floor"));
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

    fn standing_pile(&self, limits: &[f64]) -> Result<Pile, Fault> {
        let bodies = self.placements.iter().map(|p| p.cuboid(self.scale));
        let pile = Pile::new(bodies.collect(), self.walls())?;
        if self.problem.support > 0.0 {
            pile.check_support(self.problem.support, true)?;
        }
        let boxes = self.placements.iter().zip(self.kinds);
        let pressures = boxes.map(|(p, kind)| kind.unit_mass() / (p.length * p.width));
        let pressures: Vec<f64> = pressures.collect();
        pile.check_bearing(&pressures, limits)?;
        self.check_stacking(&pile, &pressures)?;
        Ok(pile)
    }

    /// `stackable` and `max_load`.
    fn check_stacking(&self, pile: &Pile, pressures: &[f64]) -> Result<(), Fault> {
        let bears = |kind: &&BoxType| if kind.stackable { f64::INFINITY } else { 0.0 };
        let limits: Vec<f64> = self.kinds.iter().map(bears).collect();
        match pile.check_bearing(&vec![1.0; limits.len()], &limits) {
            Err(Fault::Crushed { body, .. }) => return Err(Fault::Unstackable { body }),
            other => other?,
        }
        // An even limit on the pressure is stricter, and far quicker to check.
        let boxes = self.placements.iter().zip(self.kinds);
        let limits: Vec<f64> = boxes
            .map(|(p, kind)| kind.even_load(p.length * p.width))
            .collect();
        if pile.check_bearing(pressures, &limits).is_ok() {
            return Ok(());
        }
        for (body, (carrier, kind)) in pile.bodies.iter().zip(self.kinds).enumerate() {
            let Some(most) = kind.max_load else { continue };
            let others = pile.bodies.iter().zip(self.kinds);
            let above = others.filter(|(other, _)| other.low[Z] > carrier.low[Z]);
            let shares = above.map(|(other, kind)| {
                kind.unit_mass() * other.shared_footprint(carrier) as f64 / other.footprint() as f64
            });
            let load: f64 = shares.sum();
            if load > most * (1.0 + TOLERANCE) {
                return Err(Fault::Overloaded { body, load });
            }
        }
        Ok(())
    }

    fn check_mass(&self, pile: &Pile) -> Result<(), Invalid> {
        let masses = self.kinds.iter().map(|kind| kind.unit_mass());
        let mass: f64 = masses.clone().sum();
        let payload = self.problem.container.max_mass.unwrap_or(f64::INFINITY);
        if mass > payload * (1.0 + TOLERANCE) {
            return Err(self.refusal(
                0,
                &format!("starts a load of mass {mass}, over the payload"),
            ));
        }
        let centre = centre_of_mass(pile.bodies.iter().copied().zip(masses), self.walls());
        for (share, interval) in centre.into_iter().flatten().zip(self.problem.intervals()) {
            if let Some(&[start, end]) = interval
                && !(start - TOLERANCE..=end + TOLERANCE).contains(&share)
            {
                let cause = format!("starts a load whose centre of mass is off, at {share:.3}");
                return Err(self.refusal(0, &cause));
            }
        }
        Ok(())
    }

    fn walls(&self) -> [i32; 3] {
        let size = self.problem.container.size();
        size.map(|side| self.scale.steps(side))
    }

    fn name(&self, body: usize) -> String {
        let Placement { name, x, y, z, .. } = &self.placements[body];
        format!("`{name}` at ({x}, {y}, {z})")
    }

    fn field(&self, body: usize) -> String {
        format!("placements[{}]", self.first_row + body)
    }

    fn refusal(&self, body: usize, cause: &str) -> Invalid {
        Invalid::new(self.field(body), format!("{} {cause}", self.name(body)))
    }
}
