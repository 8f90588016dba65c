//! The kinds of job. A new packer needs a [`Problem`] and a variant of [`JobKind`].

pub(crate) mod fish;
mod nest;
mod pallet;
mod plain;

use packers::{Invalid, Method, cargo, knapsack, load_order, schedule};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::Supervisor;

/// Which packer a job is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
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
    /// Parts on a strip or on sheets.
    Nest,
    /// A radio station's programmes.
    Schedule,
    /// A batch of boxes, stacked one by one as a cell would.
    Pallet,
}

impl JobKind {
    /// Every kind.
    pub const ALL: &[Self] = &[
        Self::Fish,
        Self::Cargo,
        Self::LoadOrder,
        Self::Knapsack,
        Self::Nest,
        Self::Schedule,
        Self::Pallet,
    ];

    /// Its word in topics and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fish => "fish",
            Self::Cargo => "cargo",
            Self::LoadOrder => "load-order",
            Self::Knapsack => "knapsack",
            Self::Nest => "nest",
            Self::Schedule => "schedule",
            Self::Pallet => "pallet",
        }
    }

    /// The kind with this word.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    #[doc(hidden)]
    pub fn version(self) -> u32 {
        match self {
            Self::Fish => packers::fish::VERSION,
            Self::Cargo => cargo::VERSION,
            Self::LoadOrder => load_order::VERSION,
            Self::Knapsack => knapsack::VERSION,
            Self::Nest => packers::nest::VERSION,
            Self::Schedule => schedule::VERSION,
            Self::Pallet => packers::pallet::VERSION,
        }
    }

    /// Whether its result can be sent to a loader, box by box.
    #[doc(hidden)]
    pub fn executes(self) -> bool {
        matches!(self, Self::Cargo | Self::LoadOrder)
    }

    /// Reads and validates the fields that are the packer's own.
    pub(crate) fn read(self, fields: &Value) -> Result<Box<dyn Problem>, Invalid> {
        Ok(match self {
            Self::Fish => Box::new(fish::FishJob::read(fields)?),
            Self::Cargo => Box::new(cargo::Problem::read(fields)?),
            Self::LoadOrder => Box::new(load_order::Problem::read(fields)?),
            Self::Knapsack => Box::new(knapsack::Problem::read(fields)?),
            Self::Nest => Box::new(nest::NestJob::read(fields)?),
            Self::Schedule => Box::new(schedule::Problem::read(fields)?),
            Self::Pallet => Box::new(pallet::PalletJob::read(fields)?),
        })
    }

    /// The schemas of the packer's own fields, in a request and in a result.
    #[doc(hidden)]
    pub fn schemas(self) -> [Value; 2] {
        match self {
            Self::Fish => fish::FishJob::schemas(),
            Self::Cargo => cargo::Problem::schemas(),
            Self::LoadOrder => load_order::Problem::schemas(),
            Self::Knapsack => knapsack::Problem::schemas(),
            Self::Nest => nest::NestJob::schemas(),
            Self::Schedule => schedule::Problem::schemas(),
            Self::Pallet => pallet::PalletJob::schemas(),
        }
    }
}

/// How far one run may go.
#[derive(Clone, Copy)]
pub struct Work<'a> {
    /// The most work to do.
    pub effort: u64,
    /// May end it sooner.
    pub supervisor: &'a dyn Supervisor,
    /// The result to arrive at again, or null.
    pub recorded: &'a Value,
}

/// A valid problem for one packer.
pub(crate) trait Problem: Send + Sync {
    fn read(fields: &Value) -> Result<Self, Invalid>
    where
        Self: Sized;

    fn schemas() -> [Value; 2]
    where
        Self: Sized;

    /// The result, an object with the `effort` reached.
    fn solve(&self, method: Method, seed: u64, work: Work) -> Result<Value, Invalid>;

    fn check(&self, result: &Value) -> Result<(), Invalid>;
}
