//! The kinds of job. A new packer needs a [`Problem`] and a variant of [`JobKind`].

mod fish;
mod plain;

use packers::{Invalid, Method, cargo, knapsack, load_order};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Supervisor;

/// Which packer a job is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum JobKind {
    /// A batch of fish, packed one by one as a cell would.
    Fish,
    /// Boxes into containers.
    Cargo,
    /// An order in which to load a given packing.
    LoadOrder,
    /// The most valuable rectangles for one bin.
    Knapsack,
}

impl JobKind {
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Fish, Self::Cargo, Self::LoadOrder, Self::Knapsack];

    /// Its word in topics and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fish => "fish",
            Self::Cargo => "cargo",
            Self::LoadOrder => "load-order",
            Self::Knapsack => "knapsack",
        }
    }

    /// The kind with this word.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    pub(crate) fn version(self) -> u32 {
        match self {
            Self::Fish => packers::fish::VERSION,
            Self::Cargo => cargo::VERSION,
            Self::LoadOrder => load_order::VERSION,
            Self::Knapsack => knapsack::VERSION,
        }
    }

    /// Whether its result can be sent to a loader, box by box.
    pub(super) fn executes(self) -> bool {
        matches!(self, Self::Cargo | Self::LoadOrder)
    }

    /// Reads and validates the fields that are the packer's own.
    pub(super) fn read(self, fields: &Value) -> Result<Box<dyn Problem>, Invalid> {
        Ok(match self {
            Self::Fish => Box::new(fish::FishJob::read(fields)?),
            Self::Cargo => Box::new(cargo::Problem::read(fields)?),
            Self::LoadOrder => Box::new(load_order::Problem::read(fields)?),
            Self::Knapsack => Box::new(knapsack::Problem::read(fields)?),
        })
    }
}

/// How far one run may go.
#[derive(Clone, Copy)]
pub(crate) struct Work<'a> {
    pub(crate) effort: u64,
    pub(crate) supervisor: &'a dyn Supervisor,
    /// The result to arrive at again, or null.
    pub(crate) recorded: &'a Value,
}

/// A valid problem for one packer.
pub(super) trait Problem: Send + Sync {
    fn read(fields: &Value) -> Result<Self, Invalid>
    where
        Self: Sized;

    /// The result, an object with the `effort` reached.
    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid>;

    fn check(&self, result: &Value) -> Result<(), Invalid>;
}
