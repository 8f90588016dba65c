//! The question put to the packer, and its answer.

use std::borrow::Cow;

use common::request::{Invalid, require};
use serde::{Deserialize, Serialize};

use super::{Catch, Fish, Piece, Pose, Rules, Stack, lone_pose};

/// The most fish a [`Situation`] may show behind the one to place.
pub const MAX_LOOKAHEAD: usize = 16;

/// The most containers open at once.
pub const MAX_STACKS: usize = 4;

/// Everything a decision depends on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Situation {
    /// The limits in force.
    pub rules: Rules,
    /// The open containers: 1 to [`MAX_STACKS`].
    pub stacks: Vec<Stack>,
    /// The fish to place.
    pub fish: Piece,
    /// The fish behind it on the belt, nearest first: at most [`MAX_LOOKAHEAD`]. Those that the
    /// rules do not admit are ignored.
    pub ahead: Vec<Piece>,
    /// The fish placed lately.
    pub catch: Catch,
    /// May be the same for every fish.
    pub seed: u64,
}

/// What must happen to a stack before the fish is placed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Before {
    /// The fish joins the open layer.
    Nothing,
    /// The open layer is salted, and the fish starts the next.
    Salt,
    /// The open layer is salted if it holds fish, and an empty container takes the stack's place.
    Change,
}

/// Where the fish goes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decision {
    /// An index into [`Situation::stacks`].
    pub stack: usize,
    /// What happens to that stack first.
    pub before: Before,
    /// The pose in it.
    pub pose: Pose,
    /// The units of work finished. With this effort, the same decision is made again.
    pub effort: u64,
}

impl Decision {
    /// One that took no effort.
    pub fn new(stack: usize, before: Before, pose: Pose) -> Self {
        Self {
            stack,
            before,
            pose,
            effort: 0,
        }
    }
}

impl Situation {
    /// With no fish seen before or behind this one.
    pub fn new(rules: Rules, stacks: Vec<Stack>, fish: Piece) -> Self {
        Self {
            rules,
            stacks,
            fish,
            ahead: Vec::new(),
            catch: Catch::default(),
            seed: 0,
        }
    }

    /// The sizes of all fish seen lately, and of those ahead alone. Fish that the rules refuse are left out.
    pub(crate) fn sizes_seen(&self) -> (Vec<Fish>, Vec<Fish>) {
        let admitted = self
            .ahead
            .iter()
            .filter(|piece| self.rules.admit_piece(piece).is_ok());
        let ahead: Vec<_> = admitted.map(Piece::size).collect();
        let seen = self
            .catch
            .recent()
            .chain([self.fish.size])
            .chain(ahead.iter().copied());
        (seen.collect(), ahead)
    }

    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        let (rules, stacks, ahead) = (&self.rules, self.stacks.len(), self.ahead.len());
        rules.validate().map_err(|why| why.within("rules"))?;
        rules
            .admit_piece(&self.fish)
            .map_err(|why| why.within("fish"))?;
        require((1..=MAX_STACKS).contains(&stacks), "stacks", || {
            format!("must be 1 to {MAX_STACKS}, not {stacks}")
        })?;
        require(ahead <= MAX_LOOKAHEAD, "ahead", || {
            format!("must be at most {MAX_LOOKAHEAD} fish, not {ahead}")
        })?;
        for (index, stack) in self.stacks.iter().enumerate() {
            let here = |why: Invalid| why.within(&format!("stacks[{index}]"));
            stack.validate().map_err(here)?;
        }
        Ok(())
    }

    /// Where and how the fish starts a layer when it joins none: in an empty layer if one suits it,
    /// else over the fullest.
    pub(crate) fn next_layer(&self) -> (usize, Before) {
        let Self { rules, fish, .. } = self;
        let suits = |stack: &Stack| {
            stack.has_headroom(rules, fish) && lone_pose(rules, stack, fish).is_some()
        };
        if let Some(index) = self.stacks.iter().position(|stack| stack.fish().is_empty()) {
            return match suits(&self.stacks[index]) {
                true => (index, Before::Nothing),
                false => (index, Before::Change),
            };
        }
        let fill = |index: usize| {
            let stack = &self.stacks[index];
            let areas = stack.pieces().map(|(piece, _)| piece.area());
            // One that is at its mass has to leave in any case.
            areas.sum::<f64>() / stack.floor().area() + f64::from(!stack.bears(rules, fish))
        };
        let fullest = (0..self.stacks.len())
            .max_by(|&a, &b| fill(a).total_cmp(&fill(b)))
            .unwrap_or(0);
        let usable = suits(&Before::Salt.applied(&self.stacks[fullest], rules));
        (fullest, if usable { Before::Salt } else { Before::Change })
    }
}

impl Before {
    /// `stack` as the fish will find it.
    pub(crate) fn applied<'a>(self, stack: &'a Stack, rules: &Rules) -> Cow<'a, Stack> {
        let mut stack = Cow::Borrowed(stack);
        match self {
            Self::Nothing => {}
            Self::Salt => stack.to_mut().salt(rules),
            Self::Change => stack = Cow::Owned(Stack::empty(rules)),
        }
        stack
    }
}
