//! A stream of boxes, packed without a cell around it.

use common::request::{Invalid, within};
use common::search::Budget;
use serde::{Deserialize, Serialize};

use super::{Carton, Handling, MAX_STACKS, Mix, Place, Rules, Situation, Stack, decide};

/// Packs boxes one by one exactly as a cell would, in constant memory.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    rules: Rules,
    /// Each open pallet, with its number once it holds a box.
    open: Vec<(Stack, Option<u64>)>,
    begun: u64,
    mix: Mix,
    seed: u64,
}

/// What became of one box.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Step {
    /// Its pallet: from 1, in order of first use.
    pub container: u64,
    /// Where it stands.
    pub place: Place,
    /// How it gets there.
    pub handling: Handling,
    /// The units of work finished.
    pub effort: u64,
    /// The full pallet that was taken away first.
    pub changed: Option<Stack>,
}

impl Batch {
    /// Starts with `open` empty pallets.
    ///
    /// # Errors
    /// When the rules are impossible, or `open` is not from 1 to [`MAX_STACKS`].
    pub fn new(rules: Rules, open: usize, seed: u64) -> Result<Self, Invalid> {
        rules.validate()?;
        within("containers", open as f64, 1.0, MAX_STACKS as f64)?;
        Ok(Self {
            open: vec![(Stack::new(rules.container.clone()), None); open],
            rules,
            begun: 0,
            mix: Mix::default(),
            seed,
        })
    }

    /// Places `carton`, knowing that `ahead` come next.
    ///
    /// # Errors
    /// As [`decide`]. A refused box leaves the batch as it was.
    pub fn pack(
        &mut self,
        carton: &Carton,
        ahead: &[Carton],
        budget: Budget,
    ) -> Result<Step, Invalid> {
        let situation = Situation {
            rules: self.rules.clone(),
            stacks: self.open.iter().map(|(stack, _)| stack.clone()).collect(),
            carton: carton.clone(),
            ahead: ahead.to_vec(),
            mix: self.mix.clone(),
            seed: self.seed,
        };
        let decision = decide(&situation, budget)?;
        let (stack, number) = &mut self.open[decision.stack];
        let changed = decision.change.then(|| {
            *number = None;
            std::mem::replace(stack, Stack::new(situation.rules.container))
        });
        self.begun += u64::from(number.is_none());
        let handling = stack.handling(carton, decision.place);
        stack.add(situation.carton, decision.place);
        self.mix.learn(carton);
        Ok(Step {
            container: *number.get_or_insert(self.begun),
            place: decision.place,
            handling,
            effort: decision.effort,
            changed,
        })
    }
}
