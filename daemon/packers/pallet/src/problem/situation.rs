//! The question put to the packer, and its answer.

use common::request::{Invalid, Scale, within};
use serde::{Deserialize, Serialize};

use super::rules::{scale_of, validate_container};
use super::{Carton, Mix, Place, Rules, Stack};

/// The most boxes a [`Situation`] may show behind the one to place.
pub const MAX_LOOKAHEAD: usize = 16;

/// The most pallets open at once.
pub const MAX_STACKS: usize = 4;

/// Everything a decision depends on.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Situation {
    /// The limits in force.
    pub rules: Rules,
    /// The open pallets: 1 to [`MAX_STACKS`].
    pub stacks: Vec<Stack>,
    /// The box to place.
    pub carton: Carton,
    /// The boxes behind it on the conveyor, nearest first: at most [`MAX_LOOKAHEAD`]. Those that
    /// the rules do not admit are ignored.
    pub ahead: Vec<Carton>,
    /// The boxes placed lately.
    pub mix: Mix,
    /// May be the same for every box.
    pub seed: u64,
}

/// Where the box goes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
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

impl Decision {
    /// One that took no effort.
    pub fn new(stack: usize, change: bool, place: Place) -> Self {
        Self {
            stack,
            change,
            place,
            effort: 0,
        }
    }
}

impl Situation {
    /// With no box seen before or behind this one.
    pub fn new(rules: Rules, stacks: Vec<Stack>, carton: Carton) -> Self {
        Self {
            rules,
            stacks,
            carton,
            ahead: Vec::new(),
            mix: Mix::default(),
            seed: 0,
        }
    }

    pub(crate) fn validate(&self) -> Result<(), Invalid> {
        self.rules.validate().map_err(|why| why.within("rules"))?;
        (self.rules.admit(&self.carton)).map_err(|why| why.within("carton"))?;
        within("stacks", self.stacks.len() as f64, 1.0, MAX_STACKS as f64)?;
        within("ahead", self.ahead.len() as f64, 0.0, MAX_LOOKAHEAD as f64)?;
        self.stacks.iter().enumerate().try_for_each(|(at, stack)| {
            validate_container(stack.container())
                .map_err(|why| why.within(&format!("stacks[{at}]")))
        })
    }

    /// The steps in which every length of it is taken.
    pub(crate) fn scale(&self) -> Scale {
        let open = self.stacks.iter().map(Stack::container);
        scale_of(open.chain([&self.rules.container]))
    }
}
