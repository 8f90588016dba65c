//! The usual baseline: the deepest, bottom, left place, on the first pallet that has one.

use common::physics::{Cuboid, X, Y, Z};
use common::search::sort;

use super::best::places;
use super::{Decision, Place, Situation, Stack};

/// The places on one pallet that are put to the checker, which takes long over a large load.
const MOST_CHECKS: usize = 24;

/// The lowest place that `passes`, or else the corner of a pallet that replaces the fullest.
pub(super) fn lowest(
    situation: &Situation,
    passes: &dyn Fn(&Decision) -> bool,
) -> Option<Decision> {
    let (stacks, scale) = (&situation.stacks, situation.scale());
    let at = |stack, change, cuboid| Decision::new(stack, change, Place::of(cuboid, scale));
    let on_open = (0..stacks.len()).find_map(|stack| {
        let mut found = places(situation, &stacks[stack]);
        for axis in [Y, X, Z] {
            sort::rising(&mut found, |cuboid| cuboid.low[axis]);
        }
        found.dedup();
        let lowest = found.into_iter().take(MOST_CHECKS);
        lowest.map(|cuboid| at(stack, false, cuboid)).find(passes)
    });
    on_open.or_else(|| {
        let fill = |&stack: &usize| Stack::utilisation(&stacks[stack]);
        let fullest = (0..stacks.len()).max_by(|a, b| fill(a).total_cmp(&fill(b)))?;
        let stances = situation.carton.stances(scale);
        (stances.map(|stance| at(fullest, true, Cuboid::at([0; 3], stance.size)))).find(passes)
    })
}
