//! Whether a body is crushed.

use std::cmp::Reverse;

use super::{Cuboid, Fault, Pile, Z};

/// The relative error forgiven in sums of masses and pressures.
pub const TOLERANCE: f64 = 1e-7;

impl Pile {
    /// At no point of a body do the `pressures` of all bodies above add up to more than its limit.
    pub fn check_bearing(&self, pressures: &[f64], limits: &[f64]) -> Result<(), Fault> {
        if limits.iter().all(|limit| limit.is_infinite()) {
            return Ok(());
        }
        let mut downwards: Vec<usize> = (0..self.bodies.len()).collect();
        downwards.sort_by_key(|&body| Reverse(self.bodies[body].low[Z]));
        // Patches may overlap; the load at a point is that of the heaviest patch over it.
        let mut loads: Vec<Vec<(Cuboid, f64)>> = vec![Vec::new(); self.bodies.len()];
        for body in downwards {
            let cuboid = self.bodies[body];
            let mut patches = std::mem::take(&mut loads[body]);
            patches.push((cuboid, 0.0));
            drop_covered(&mut patches);
            for (patch, pressure) in patches {
                if pressure > limits[body] * (1.0 + TOLERANCE) {
                    return Err(Fault::Crushed { body, pressure });
                }
                self.look_back(patch, Z, |below, piece| {
                    loads[below].push((piece, pressure + pressures[body]));
                });
            }
        }
        Ok(())
    }
}

/// Whether the mass above `body`, at `carrier`, is at `most` so much. Each of the `others` counts by the
/// share of its footprint that is over it.
pub fn check_carried<'a>(
    body: usize,
    carrier: &Cuboid,
    others: impl Iterator<Item = (&'a Cuboid, f64)>,
    most: f64,
) -> Result<(), Fault> {
    let above = others.filter(|(other, _)| other.low[Z] > carrier.low[Z]);
    let load: f64 = above
        .map(|(other, mass)| {
            mass / other.footprint() as f64 * other.shared_footprint(carrier) as f64
        })
        .sum();
    (load <= most * (1.0 + TOLERANCE))
        .then_some(())
        .ok_or(Fault::Overloaded { body, load })
}

/// Drops patches that lie within a heavier one, so that tall stacks do not pile them up.
fn drop_covered(patches: &mut Vec<(Cuboid, f64)>) {
    /// Comparing with more would be quadratic under a wide lid.
    const COMPARED: usize = 32;
    patches.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut kept: Vec<(Cuboid, f64)> = Vec::new();
    for &(patch, pressure) in patches.iter() {
        let mut heavier = kept.iter().take(COMPARED);
        if !heavier.any(|(other, _)| other.contains(&patch)) {
            kept.push((patch, pressure));
        }
    }
    *patches = kept;
}
