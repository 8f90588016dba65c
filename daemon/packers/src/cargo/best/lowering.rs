//! Builds a part load again under the lowest ceiling that takes it, so that it lies flat.

use super::first_answer::first_answer;
use super::fleet::Fleet;
use crate::Budget;
use crate::cargo::model::{Grid, Model};
use crate::meter::Meter;
use crate::physics::Z;

/// A container that is fuller than this share of its volume is left as it is.
const PART_LOAD: f64 = 0.7;
/// No deadline can cut this work short, so these bound it.
const MOST_LOADS: usize = 4;
const MOST_KINDS: usize = 200;
const CEILINGS_TRIED: usize = 8;

pub(super) fn lower(model: &Model, fleet: &mut Fleet) {
    let left = model
        .kinds
        .iter()
        .zip(&fleet.stock)
        .filter(|(_, left)| **left > 0);
    let lightest_left = left.map(|(kind, _)| kind.mass).reduce(f64::min);
    let mut lowered: Vec<(Vec<u32>, Vec<Grid>)> = Vec::new();
    for grids in fleet.plan.iter_mut().rev() {
        let volume: f64 = grids.iter().map(|grid| grid.bounds.volume()).sum();
        let mass: f64 = grids
            .iter()
            .map(|grid| model.kinds[grid.kind].mass * f64::from(grid.count()))
            .sum();
        // Where a box stays behind for lack of a place, the load's shape is what keeps it out.
        if volume > PART_LOAD * model.hold.volume()
            || lightest_left.is_some_and(|left| mass + left <= model.payload)
        {
            continue;
        }
        let mut stock = vec![0; model.kinds.len()];
        grids
            .iter()
            .for_each(|grid| stock[grid.kind] += grid.count());
        if let Some((_, same)) = lowered.iter().find(|(other, _)| *other == stock) {
            grids.clone_from(same);
        } else if lowered.len() < MOST_LOADS
            && stock.iter().filter(|&&count| count > 0).count() <= MOST_KINDS
        {
            let too_low = ((volume / model.hold.footprint() as f64).ceil() as i32) - 1;
            bisect(model, &stock, too_low, grids);
            lowered.push((stock, grids.clone()));
        }
    }
}

fn top(grids: &[Grid]) -> i32 {
    grids
        .iter()
        .map(|grid| grid.bounds.high[Z])
        .max()
        .unwrap_or(0)
}

fn bisect(model: &Model, stock: &[u32], mut too_low: i32, grids: &mut Vec<Grid>) {
    for _ in 0..CEILINGS_TRIED {
        let ceiling = too_low.midpoint(top(grids));
        if ceiling <= too_low {
            return;
        }
        match load_under(model, stock, ceiling) {
            Some(lower) => *grids = lower,
            None => too_low = ceiling,
        }
    }
}

/// The greedy load, if it takes all of `stock`.
fn load_under(model: &Model, stock: &[u32], ceiling: i32) -> Option<Vec<Grid>> {
    let mut low = model.clone();
    (low.hold.high[Z], low.containers) = (ceiling, 1);
    for (kind, &count) in low.kinds.iter_mut().zip(stock) {
        kind.count = count;
        kind.poses
            .retain(|pose| count > 0 && pose.size[Z] <= ceiling);
        (count == 0 || !kind.poses.is_empty()).then_some(())?;
    }
    let mut fleet = first_answer(&low, &mut Meter::new(Budget::new(0)));
    fleet
        .plan
        .pop()
        .filter(|_| fleet.stock.iter().all(|&left| left == 0))
}
