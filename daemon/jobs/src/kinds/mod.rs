//! The kinds of job. A new packer needs a [`Problem`], a variant of [`JobKind`] and a [`Row`].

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

/// All that the other crates need to know of a kind of job.
pub struct Row {
    kind: JobKind,
    name: &'static str,
    /// It changes whenever the same request, seed and effort give another result.
    pub version: u32,
    /// For a batch that is packed item by item, as a cell would, the usual effort for each.
    pub item_effort: Option<u64>,
    /// Its result is a [`Load`](crate::internal::Load).
    pub has_boxes: bool,
    /// Its result can be sent to a loader, box by box.
    pub executes: bool,
    /// A daemon keeps its results as the versions of a named schedule.
    pub has_versions: bool,
    /// The schemas of the packer's own fields, in a request and in a result.
    pub schemas: fn() -> [Value; 2],
    /// Reads and validates the fields that are the packer's own.
    pub(crate) read: fn(&Value) -> Result<Box<dyn Problem>, Invalid>,
}

const fn row<P: Problem + 'static>(kind: JobKind, name: &'static str, version: u32) -> Row {
    Row {
        kind,
        name,
        version,
        item_effort: None,
        has_boxes: false,
        executes: false,
        has_versions: false,
        schemas: P::schemas,
        read: |fields| Ok(Box::new(P::read(fields)?)),
    }
}

/// In the order of the variants.
static ROWS: [Row; 7] = [
    Row {
        item_effort: Some(packers::fish::DEFAULT_EFFORT),
        ..row::<fish::FishJob>(JobKind::Fish, "fish", packers::fish::VERSION)
    },
    Row {
        has_boxes: true,
        executes: true,
        ..row::<cargo::Problem>(JobKind::Cargo, "cargo", cargo::VERSION)
    },
    Row {
        has_boxes: true,
        executes: true,
        ..row::<load_order::Problem>(JobKind::LoadOrder, "load-order", load_order::VERSION)
    },
    row::<knapsack::Problem>(JobKind::Knapsack, "knapsack", knapsack::VERSION),
    row::<nest::NestJob>(JobKind::Nest, "nest", packers::nest::VERSION),
    Row {
        has_versions: true,
        ..row::<schedule::Problem>(JobKind::Schedule, "schedule", schedule::VERSION)
    },
    Row {
        item_effort: Some(packers::pallet::DEFAULT_EFFORT),
        has_boxes: true,
        ..row::<pallet::PalletJob>(JobKind::Pallet, "pallet", packers::pallet::VERSION)
    },
];

impl JobKind {
    /// Every kind.
    pub const ALL: &[Self] = &{
        let (mut all, mut index) = ([Self::Fish; ROWS.len()], 0);
        while index < all.len() {
            all[index] = ROWS[index].kind;
            assert!(all[index] as usize == index, "the rows are out of order");
            index += 1;
        }
        all
    };

    /// Its word in topics and on the command line.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The kind with this word.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }

    #[doc(hidden)]
    pub fn row(self) -> &'static Row {
        &ROWS[self as usize]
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
