//! The question put to the packer, and its answer.

use common::request::Invalid;
use common::search::Budget;
use packers_pallet::{self as today, Place};
use serde::{Deserialize, Serialize};

use super::{Carton, Mix, Rules, Stack};

/// Everything a decision depends on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Situation {
    /// The limits in force.
    pub rules: Rules,
    /// The open pallets: 1 to [`MAX_STACKS`](super::MAX_STACKS).
    pub stacks: Vec<Stack>,
    /// The box to place.
    pub carton: Carton,
    /// The boxes behind it on the conveyor, nearest first: at most [`MAX_LOOKAHEAD`](super::MAX_LOOKAHEAD). Those that
    /// the rules do not admit are ignored.
    pub ahead: Vec<Carton>,
    /// The boxes placed lately.
    pub mix: Mix,
    /// May be the same for every box.
    pub seed: u64,
}

/// Where the box goes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Decision {
    /// An index into [`Situation::stacks`].
    pub stack: usize,
    /// Whether that pallet is taken away first, and a new one of the rules' size takes the box.
    pub change: bool,
    /// The place on it.
    pub place: Place,
    /// The units of work finished. With this effort, the same decision is made again.
    pub effort: u64,
}

converts! {
    Decision, |it| today::Decision::new(it.stack, it.change, it.place),
    [stack, change, place, effort]
}

impl Situation {
    fn today(&self) -> today::Situation {
        let stacks = self.stacks.iter().map(Stack::today).collect();
        let mut today = today::Situation::new(self.rules.today(), stacks, self.carton.today());
        today.ahead = self.ahead.iter().map(Carton::today).collect();
        (today.mix, today.seed) = (self.mix.0.clone(), self.seed);
        today
    }
}

/// Places one box. The same situation and effort give the same decision on any machine.
///
/// # Errors
/// When the situation is impossible or [`Rules::admit`] refuses the box.
pub fn decide(situation: &Situation, budget: Budget) -> Result<Decision, Invalid> {
    today::decide(&situation.today(), budget).map(|decision| Decision::of(&decision))
}

/// Whether the box may go where the decision says. Earlier boxes are not judged again.
///
/// # Errors
/// Names the first rule that is broken, or the field of an impossible situation.
pub fn check(situation: &Situation, decision: &Decision) -> Result<(), Invalid> {
    today::check(&situation.today(), &decision.today())
}
