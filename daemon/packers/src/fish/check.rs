//! The plain checker. It shares nothing with the searches.

use super::problem::outline::{apart, covered_area, extent, own_overlaps};
use super::{Before, Decision, Fish, Pose, Rules, Situation, Stack};
use crate::Invalid;
use crate::invalid::require;
use crate::plane::Bounds;

/// Whether `decision` keeps every rule in `situation`.
///
/// # Errors
/// Names what is wrong with the situation, or the first rule that the decision breaks.
pub fn check(situation: &Situation, decision: &Decision) -> Result<(), Invalid> {
    situation.validate()?;
    check_decision(situation, decision)
}

/// [`check`], for a situation already validated.
pub(super) fn check_decision(situation: &Situation, decision: &Decision) -> Result<(), Invalid> {
    let Situation { rules, fish, .. } = situation;
    let closed = || Invalid::new("stack", format!("{} is not open", decision.stack));
    let stack = situation.stacks.get(decision.stack).ok_or_else(closed)?;
    let salts_nothing = decision.before == Before::Salt && stack.fish().is_empty();
    require(!salts_nothing, "before", || "salts an empty layer")?;
    let (stack, pose) = (decision.before.applied(stack, rules), decision.pose);
    require(pose.is_finite(), "pose", || "is not finite")?;
    let [low, high] = rules.angle_range.unwrap_or([0.0, 360.0]);
    require(
        (low..=high).contains(&pose.angle),
        "pose.angle",
        || "is out of the gripper's range",
    )?;
    check_walls(rules, &stack, fish, pose)?;
    check_height(rules, &stack, fish, pose)?;
    check_overlap(rules, &stack, fish, pose)
}

/// Reads the stored height of each cell, and finds the cells under the fish in its own way.
fn check_height(rules: &Rules, stack: &Stack, fish: &Fish, pose: Pose) -> Result<(), Invalid> {
    /// A cell within this many millimetres of the outline may count as under it, or not.
    const GRAZE: f64 = 1e-3;
    let outline = fish.grown_corners(pose, rules.placing_tolerance);
    let around = Bounds::around(outline);
    let meets = |cell @ Bounds { low, high }| {
        let halves = [
            [low, [high[0], low[1]], high],
            [high, [low[0], high[1]], low],
        ];
        around.is_near(&cell, 0.0) && halves.iter().any(|half| !apart(half, &outline))
    };
    let (mut least, mut most, mut highest) = (0.0, 0.0, 0.0);
    for (cell, height) in stack.cells() {
        highest = height.max(highest);
        if height > least && meets(cell.grown(GRAZE)) {
            most = height.max(most);
            if meets(cell.grown(-GRAZE)) {
                least = height;
            }
        }
    }
    let resting = pose.z.clamp(least, most);
    let salted = ((resting + fish.height).max(highest) + rules.salt_thickness).ceil();
    require(
        salted <= stack.container().height,
        "pose.z",
        || "the fish and its salt pass the rim",
    )?;
    require(
        pose.z == resting,
        "pose.z",
        || "is not the height of the surface",
    )
}

fn check_walls(rules: &Rules, stack: &Stack, fish: &Fish, pose: Pose) -> Result<(), Invalid> {
    let (container, corners) = (stack.container(), fish.corners(pose));
    for (axis, field, wall) in [
        (0, "pose.x", container.length),
        (1, "pose.y", container.width),
    ] {
        let [least, most] = extent(&corners, axis);
        let inside = least >= rules.inset() && most <= wall - rules.inset();
        require(inside, field, || "the fish crosses a wall or its margin")?;
    }
    Ok(())
}

/// Outlines grown by the tolerance hold every displaced fish, so their overlap bounds the real one.
fn check_overlap(rules: &Rules, stack: &Stack, fish: &Fish, pose: Pose) -> Result<(), Invalid> {
    let earlier = stack.outlines(rules.placing_tolerance);
    let own = covered_area(&fish.grown_corners(pose, rules.placing_tolerance), &earlier);
    if own == 0.0 {
        // Allowed even in a layer that was begun under looser rules.
        return Ok(());
    }
    let slight = own <= rules.max_fish_overlap * fish.area();
    require(
        slight,
        "pose",
        || "the fish overlaps more than max_fish_overlap",
    )?;
    let total = own + own_overlaps(&earlier).sum::<f64>();
    let allowed = rules.max_overlap * stack.container().floor_area();
    require(
        total <= allowed,
        "pose",
        || "the layer overlaps more than max_overlap",
    )
}
