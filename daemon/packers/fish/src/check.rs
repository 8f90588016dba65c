//! The plain checker. It shares nothing with the searches.

use common::geometry::Bounds;
use common::request::{Invalid, require};

use super::problem::areas::{area_within, covered_area};
use super::{Before, Decision, Piece, Pose, Rules, Situation, Stack};

/// Square millimetres that are the rounding of a contact.
const NO_AREA: f64 = 1e-3;
/// The most of a fish that may fold up against the walls.
const MOST_FOLDED: f64 = 0.01;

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
    let mass = stack.mass() + fish.mass.unwrap_or_default();
    require(
        rules.tub.max_mass.is_none_or(|most| mass <= most),
        "stack",
        || "would hold more than max_mass",
    )?;
    check_walls(rules, &stack, fish, pose)?;
    check_height(rules, &stack, fish, pose)?;
    check_overlap(rules, &stack, fish, pose)
}

/// Reads the stored height of each cell, and finds the cells under the fish in its own way.
fn check_height(rules: &Rules, stack: &Stack, fish: &Piece, pose: Pose) -> Result<(), Invalid> {
    /// A cell within this many millimetres of the outline may count as under it, or not.
    const GRAZE: f64 = 1e-3;
    let outline = fish.grown_at(pose, rules.placing_tolerance);
    let around = Bounds::of(&outline);
    let meets = |cell @ Bounds { low, high }| {
        let corners = [low, [high[0], low[1]], high, [low[0], high[1]]];
        around.is_near(&cell, 0.0) && area_within(&outline, &corners) > 1e-9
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
    let salted =
        ((resting + fish.size.height).max(highest) + rules.salt_over(fish.size.height)).ceil();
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

fn check_walls(rules: &Rules, stack: &Stack, fish: &Piece, pose: Pose) -> Result<(), Invalid> {
    let (floor, corners, fold) = (
        stack.floor().inset(rules.inset()),
        fish.at(pose),
        rules.fold(fish),
    );
    let reach = floor.inset(-fold);
    if let Some(&[x, _]) = corners.iter().find(|&&corner| !reach.holds(corner)) {
        let is_along = (reach.bounds.low[0]..=reach.bounds.high[0]).contains(&x);
        return Err(Invalid::new(
            if is_along { "pose.y" } else { "pose.x" },
            "the fish crosses a wall or its margin",
        ));
    }
    let is_whole =
        fold == 0.0 || area_within(&corners, &floor.ring()) >= (1.0 - MOST_FOLDED) * fish.area();
    require(
        is_whole,
        "pose",
        || "too much of the fish folds against a wall",
    )
}

/// Outlines grown by the tolerance hold every displaced fish, so their overlap bounds the real one.
fn check_overlap(rules: &Rules, stack: &Stack, fish: &Piece, pose: Pose) -> Result<(), Invalid> {
    let earlier = stack.outlines(rules.placing_tolerance);
    let own = covered_area(&fish.grown_at(pose, rules.placing_tolerance), &earlier);
    if own <= NO_AREA {
        // Allowed even in a layer that was begun under looser rules.
        return Ok(());
    }
    let slight = own <= rules.max_fish_overlap * fish.area();
    require(
        slight,
        "pose",
        || "the fish overlaps more than max_fish_overlap",
    )?;
    let total = own + stack.overlaps(rules.placing_tolerance).iter().sum::<f64>();
    let allowed = rules.max_overlap * stack.floor().area();
    require(
        total <= allowed,
        "pose",
        || "the layer overlaps more than max_overlap",
    )
}
