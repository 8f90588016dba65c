//! Whether upward forces within the middle of each contact can hold every body still.
//!
//! Each contact may push at four points, and each body's forces and two moments must add up to
//! nothing. Such forces are sought by Dikin's affine scaling, and only forces that were found and
//! summed count as a yes.

use std::collections::BTreeMap;

use super::sparse::{System, Vector, dot};
use super::{Cuboid, X, Y, Z};

/// The share of a contact's side, at each end, that bears nothing. The promise is 0.05.
pub(super) const EDGE: f64 = 0.055;
/// The force left over that counts as none, as a share of the heaviest body's weight.
const BALANCED: f64 = 1e-9;
/// A step goes this share of the way to where the first force would turn into a pull.
const STEP_SHARE: f64 = 0.8;
/// Steps this short show that no forces will do.
const STALLED: f64 = 1e-5;
const MAX_STEPS: usize = 40;
/// Products of blocks, about a tenth of a second. Only long planks laid crosswise need more.
const MAX_WORK: usize = 3_000_000;

/// The bodies that may move, and the forces that may hold them.
struct Statics {
    weights: Vec<f64>,
    /// What a unit of each force adds to the sums of the one or two bodies that it acts on.
    columns: Vec<Vec<(usize, Vector)>>,
    forces: Vec<f64>,
}

/// Whether the bodies listed in `loose`, each with its mass, stand. All others are held fast.
/// `holders` lists what each body rests on.
pub(super) fn stands(bodies: &[Cuboid], holders: &[Vec<usize>], loose: &[(usize, f64)]) -> bool {
    let mut statics = Statics::new(bodies, holders, loose);
    let mut work = MAX_WORK;
    for _ in 0..MAX_STEPS {
        let lacking = statics.lacking();
        if lacking.iter().flatten().all(|sum| sum.abs() <= BALANCED) {
            return true;
        }
        if !statics
            .step(lacking, &mut work)
            .is_some_and(|step| step > STALLED)
        {
            break;
        }
    }
    false
}

impl Statics {
    /// Starts with each body's load spread evenly over its points, whatever the moments.
    fn new(bodies: &[Cuboid], holders: &[Vec<usize>], loose: &[(usize, f64)]) -> Self {
        let heaviest = (loose.iter()).fold(f64::MIN_POSITIVE, |most, body| most.max(body.1));
        let weights: Vec<f64> = loose.iter().map(|body| body.1 / heaviest).collect();
        let rows: BTreeMap<usize, usize> = loose.iter().map(|body| body.0).zip(0..).collect();
        let mut downwards: Vec<usize> = (0..loose.len()).collect();
        crate::search::sort::falling(&mut downwards, |&row| bodies[loose[row].0].low[Z]);
        let (mut loads, mut columns, mut forces) = (weights.clone(), Vec::new(), Vec::new());
        for row in downwards {
            let upper = loose[row].0;
            let force = loads[row].max(BALANCED) / (4 * holders[upper].len()) as f64;
            for &lower in &holders[upper] {
                for point in points(&bodies[upper].intersection(&bodies[lower])) {
                    let mut column = vec![(row, arms(&bodies[upper], point))];
                    if let Some(&below) = rows.get(&lower) {
                        column.push((below, arms(&bodies[lower], point).map(|arm| -arm)));
                        loads[below] += force;
                    }
                    columns.push(column);
                    forces.push(force);
                }
            }
        }
        Self {
            weights,
            columns,
            forces,
        }
    }

    /// The force and moments that each body still needs.
    fn lacking(&self) -> Vec<Vector> {
        let mut sums: Vec<Vector> = (self.weights.iter().map(|&own| [own, 0.0, 0.0])).collect();
        for (column, force) in self.columns.iter().zip(&self.forces) {
            for &(row, arms) in column {
                sums[row] = [0, 1, 2].map(|index| sums[row][index] - force * arms[index]);
            }
        }
        sums
    }

    /// Makes up as much of what is `lacking` as keeps every force a push, and returns that share.
    fn step(&mut self, lacking: Vec<Vector>, work: &mut usize) -> Option<f64> {
        let mut system = System::new(lacking.len());
        for (column, force) in self.columns.iter().zip(&self.forces) {
            system.add(column, force * force);
        }
        *work = work.checked_sub(self.columns.len())?;
        let prices = system.solve(lacking, work)?;
        let growth = |(column, force): (&Vec<(usize, Vector)>, &f64)| {
            let terms = column.iter().map(|&(row, arms)| dot(arms, prices[row]));
            force * terms.sum::<f64>()
        };
        let growths: Vec<f64> = self.columns.iter().zip(&self.forces).map(growth).collect();
        let steepest = (growths.iter()).fold(STEP_SHARE, |most, growth| most.max(-growth));
        let step = STEP_SHARE / steepest;
        for (force, growth) in self.forces.iter_mut().zip(growths) {
            *force *= 1.0 + step * growth;
        }
        Some(step)
    }
}

fn points(contact: &Cuboid) -> [[f64; 2]; 4] {
    let [[left, right], [near, far]] = [X, Y].map(|axis| {
        let edge = EDGE * f64::from(contact.side(axis));
        let [low, high] = [contact.low[axis], contact.high[axis]].map(f64::from);
        [low + edge, high - edge]
    });
    [[left, near], [left, far], [right, near], [right, far]]
}

/// A unit force, and its moments about the body's centre in shares of its sides.
fn arms(body: &Cuboid, point: [f64; 2]) -> Vector {
    let [x, y] = [X, Y].map(|axis| (point[axis] - body.centre(axis)) / f64::from(body.side(axis)));
    [1.0, x, y]
}
