//! One decision: ask the chosen method, and trust only what the checker passes.

use common::request::{Invalid, Method};
use common::search::Budget;

use super::check::check_decision;
use super::problem::lone_pose;
use super::{Before, Decision, Situation, Stack, best, by_outlines, paper};

/// Places one fish. The same situation and effort give the same decision on any machine.
///
/// # Errors
/// When the situation is impossible or [`Rules::admit`](super::Rules::admit) refuses the fish.
pub fn decide(mut situation: Situation, budget: Budget) -> Result<Decision, Invalid> {
    situation.validate()?;
    let planned = situation.rules.planned(|| situation.sizes_seen().0);
    let rules = std::mem::replace(&mut situation.rules, planned);
    let has_outlines =
        situation.fish.outline.is_some() || situation.stacks.iter().any(Stack::has_outlines);
    let found = match rules.method {
        Method::Best if has_outlines => by_outlines::search(&situation, budget),
        Method::Best => best::search(&situation, budget),
        Method::Paper => by_rows(&situation),
    };
    let has_gaps = situation.rules.placing_tolerance != rules.placing_tolerance;
    situation.rules = rules;
    let situation = &situation;
    // Gaps for the robot's misses must not raise the fish onto a neighbour's cell.
    let rested = match has_gaps {
        true => found.and_then(|decision| rest(situation, decision)),
        false => found,
    };
    if let Some(decision) = rested.filter(|decision| check_decision(situation, decision).is_ok()) {
        return Ok(decision);
    }
    let effort = found.map_or(0, |decision| decision.effort);
    let decision = Decision {
        effort,
        ..in_a_corner(situation)?
    };
    check_decision(situation, &decision).map(|()| decision)
}

fn rest(situation: &Situation, decision: Decision) -> Option<Decision> {
    let stack = decision
        .before
        .applied(situation.stacks.get(decision.stack)?, &situation.rules);
    let pose = stack.rest(&situation.rules, &situation.fish, decision.pose)?;
    Some(Decision { pose, ..decision })
}

/// The first open layer whose rows have room.
fn by_rows(situation: &Situation) -> Option<Decision> {
    let Situation { rules, fish, .. } = situation;
    let stacks = situation.stacks.iter().enumerate();
    let mut open = stacks.filter(|(_, stack)| stack.is_open_to(rules, fish));
    let (index, pose) =
        open.find_map(|(at, stack)| Some((at, paper::place(rules, stack, fish)?)))?;
    Some(Decision::new(index, Before::Nothing, pose))
}

/// Starts a layer with the fish in a corner, which any admitted fish can do.
fn in_a_corner(situation: &Situation) -> Result<Decision, Invalid> {
    let Situation { rules, fish, .. } = situation;
    let (index, before) = situation.next_layer();
    let stack = before.applied(&situation.stacks[index], rules);
    let pose = lone_pose(rules, &stack, fish).and_then(|pose| stack.rest(rules, fish, pose));
    let pose = pose.ok_or_else(|| Invalid::new("fish", "fits no empty container"))?;
    Ok(Decision::new(index, before, pose))
}
