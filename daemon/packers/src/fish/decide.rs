//! One decision: ask the chosen method, and trust only what the checker passes.

use super::check::check_decision;
use super::problem::lone_pose;
use super::{Before, Decision, Situation, best, paper};
use crate::{Budget, Invalid, Method};

/// Places one fish. The same situation and effort give the same decision on any machine.
///
/// # Errors
/// When the situation is impossible or [`Rules::admit`](super::Rules::admit) refuses the fish.
pub fn decide(situation: &Situation, budget: Budget) -> Result<Decision, Invalid> {
    situation.validate()?;
    let found = match situation.rules.method {
        Method::Best => best::search(situation, budget),
        Method::Paper => by_rows(situation),
    };
    if let Some(decision) = found.filter(|decision| check_decision(situation, decision).is_ok()) {
        return Ok(decision);
    }
    let effort = found.map_or(0, |decision| decision.effort);
    let decision = Decision {
        effort,
        ..in_a_corner(situation)?
    };
    check_decision(situation, &decision).map(|()| decision)
}

/// The first open layer whose rows have room.
fn by_rows(situation: &Situation) -> Option<Decision> {
    let Situation { rules, fish, .. } = situation;
    situation
        .stacks
        .iter()
        .enumerate()
        .find_map(|(index, stack)| {
            let usable = !stack.fish().is_empty() || stack.has_headroom(rules, fish);
            Some(Decision {
                stack: index,
                before: Before::Nothing,
                pose: paper::place(rules, stack, fish).filter(|_| usable)?,
                effort: 0,
            })
        })
}

/// Starts a layer with the fish in a corner, which any admitted fish can do.
fn in_a_corner(situation: &Situation) -> Result<Decision, Invalid> {
    let Situation { rules, fish, .. } = situation;
    let (index, before) = situation.next_layer();
    let stack = before.applied(&situation.stacks[index], rules);
    let pose =
        lone_pose(rules, stack.container(), fish).and_then(|pose| stack.rest(rules, fish, pose));
    Ok(Decision {
        stack: index,
        before,
        pose: pose.ok_or_else(|| Invalid::new("fish", "fits no empty container"))?,
        effort: 0,
    })
}
