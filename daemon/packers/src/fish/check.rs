//! The plain checker. It shares nothing with the searches.

use super::problem::outline::{covered_area, extent, own_overlaps};
use super::{Before, Decision, Fish, Pose, Rules, Situation, Stack};
use crate::Invalid;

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
    let Some(stack) = situation.stacks.get(decision.stack) else {
        return Err(Invalid::new(
            "stack",
            format!("{} is not open", decision.stack),
        ));
    };
    let bare = stack.fish().is_empty();
    require(
        decision.before != Before::Salt || !bare,
        "before",
        "salts an empty layer",
    )?;
    let stack = decision.before.applied(stack, rules);
    let pose = decision.pose;
    require(pose.is_finite(), "pose", "is not finite")?;
    let [low, high] = rules.angle_range.unwrap_or([0.0, 360.0]);
    require(
        (low..=high).contains(&pose.angle),
        "pose.angle",
        "is out of the gripper's range",
    )?;
    check_walls(rules, &stack, fish, pose)?;
    let resting = stack.rest(rules, fish, pose);
    require(
        resting.is_some(),
        "pose.z",
        "the fish and its salt pass the rim",
    )?;
    require(
        resting == Some(pose),
        "pose.z",
        "is not the height of the surface",
    )?;
    check_overlap(rules, &stack, fish, pose)
}

fn check_walls(rules: &Rules, stack: &Stack, fish: &Fish, pose: Pose) -> Result<(), Invalid> {
    let walls = [
        ("pose.x", stack.container().length),
        ("pose.y", stack.container().width),
    ];
    let corners = fish.corners(pose);
    walls
        .into_iter()
        .enumerate()
        .try_for_each(|(axis, (field, wall))| {
            let [least, most] = extent(&corners, axis);
            let inside = least >= rules.inset() && most <= wall - rules.inset();
            require(inside, field, "the fish crosses a wall or its margin")
        })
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
        "the fish overlaps more than max_fish_overlap",
    )?;
    let total = own + own_overlaps(&earlier).sum::<f64>();
    let allowed = rules.max_overlap * stack.container().floor_area();
    require(
        total <= allowed,
        "pose",
        "the layer overlaps more than max_overlap",
    )
}

fn require(holds: bool, field: &str, cause: &str) -> Result<(), Invalid> {
    if holds {
        Ok(())
    } else {
        Err(Invalid::new(field, cause))
    }
}
