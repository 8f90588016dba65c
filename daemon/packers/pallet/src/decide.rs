//! One decision: ask the chosen method, and trust only what the checker passes.

use common::request::{Invalid, Method};
use common::search::Budget;

use super::check::check_decision;
use super::{Decision, Situation, best, paper};

/// Places one box. The same situation and effort give the same decision on any machine.
///
/// # Errors
/// When the situation is impossible or [`Rules::admit`](super::Rules::admit) refuses the box.
pub fn decide(situation: &Situation, budget: Budget) -> Result<Decision, Invalid> {
    situation.validate()?;
    // Each method asks the checker about its choices, and returns only one that has passed.
    let passes = |decision: &Decision| check_decision(situation, decision).is_ok();
    let found = match situation.rules.method {
        Method::Best => best::search(situation, &passes, budget),
        Method::Paper => None,
    };
    (found.or_else(|| paper::lowest(situation, &passes)))
        .ok_or_else(|| Invalid::new("carton", "fits no empty pallet"))
}
