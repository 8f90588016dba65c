//! A stream of fish, packed without a cell around it.

use common::request::Invalid;
use common::search::Budget;
use serde::{Deserialize, Serialize};

use super::{
    Before, Catch, Fish, LayerFigures, MAX_STACKS, Piece, Pose, Rules, Situation, Stack, decide,
};

/// Packs fish one by one exactly as a cell would, in constant memory.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    rules: Rules,
    stacks: Vec<Stack>,
    /// The number of each stack's container, once it holds a fish.
    numbers: [Option<u64>; MAX_STACKS],
    containers_used: u64,
    catch: Catch,
    seed: u64,
}

/// What became of one fish.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// From 1, in order of first use.
    pub container: u64,
    /// From 1 in each container.
    pub layer: u32,
    /// Where the fish lies.
    pub pose: Pose,
    /// The units of work finished.
    pub effort: u64,
    /// The layer that was salted to make room.
    pub closed: Option<LayerFigures>,
    /// The full container that was taken away, with its last layer salted.
    pub changed: Option<Stack>,
}

impl Batch {
    /// Starts with `open` empty containers.
    ///
    /// # Errors
    /// When the rules are impossible, or `open` is not from 1 to [`MAX_STACKS`].
    pub fn new(rules: Rules, open: usize, seed: u64) -> Result<Self, Invalid> {
        rules.validate()?;
        if !(1..=MAX_STACKS).contains(&open) {
            let cause = format!("must be from 1 to {MAX_STACKS}, not {open}");
            return Err(Invalid::new("containers", cause));
        }
        Ok(Self {
            stacks: vec![Stack::empty(&rules); open],
            rules,
            numbers: [None; MAX_STACKS],
            containers_used: 0,
            catch: Catch::default(),
            seed,
        })
    }

    /// Places `fish`, knowing that `ahead` come next.
    ///
    /// # Errors
    /// As [`decide`]. A refused fish leaves the batch as it was.
    pub fn pack(&mut self, fish: Fish, ahead: &[Fish], budget: Budget) -> Result<Step, Invalid> {
        let ahead: Vec<Piece> = ahead.iter().map(|&fish| fish.into()).collect();
        self.pack_piece(&fish.into(), &ahead, budget)
    }

    /// The same for fish that may have outlines or masses.
    ///
    /// # Errors
    /// As [`Batch::pack`].
    pub fn pack_piece(
        &mut self,
        fish: &Piece,
        ahead: &[Piece],
        budget: Budget,
    ) -> Result<Step, Invalid> {
        let situation = Situation {
            rules: self.rules.clone(),
            stacks: self.stacks.clone(),
            fish: fish.clone(),
            ahead: ahead.to_vec(),
            catch: self.catch.clone(),
            seed: self.seed,
        };
        let decision = decide(situation, budget)?;
        let stack = &mut self.stacks[decision.stack];
        let number = &mut self.numbers[decision.stack];
        let (mut closed, mut changed) = (None, None);
        if decision.before != Before::Nothing && !stack.fish().is_empty() {
            closed = Some(stack.figures());
            stack.salt(&self.rules);
        }
        if decision.before == Before::Change {
            changed = Some(std::mem::replace(stack, Stack::empty(&self.rules)));
            *number = None;
        }
        let container = *number.get_or_insert_with(|| {
            self.containers_used += 1;
            self.containers_used
        });
        stack.add_piece(fish.clone(), decision.pose);
        self.catch.learn_piece(fish);
        Ok(Step {
            container,
            layer: stack.layer(),
            pose: decision.pose,
            effort: decision.effort,
            closed,
            changed,
        })
    }
}
