//! What a result of any kind says of how its job went.

use packers::Invalid;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::read_fields;

/// The counts that the records and the page give for a result.
#[derive(Debug, Serialize)]
pub struct Summary {
    /// How many items or airings it places. A loading order places none of its own.
    pub placed: Option<usize>,
    /// The sheets that a nest takes.
    pub sheets: Option<u32>,
    /// The rows that say what it leaves out and why, as the result has them.
    pub left_out: Option<Vec<Value>>,
    /// A schedule with no airing is still a schedule.
    #[serde(skip)]
    is_empty: bool,
}

#[derive(Deserialize)]
struct Written {
    placements: Option<Vec<Placed>>,
    slots: Option<Vec<IgnoredAny>>,
    #[serde(alias = "unplaced")]
    left: Option<Left>,
}

#[derive(Deserialize)]
struct Placed {
    sheet: Option<u32>,
}

#[derive(Deserialize)]
#[serde(untagged)]
pub(crate) enum Left<Row = Value> {
    Listed(Vec<Row>),
    /// A cancelled batch only counts the items that it did not reach.
    Counted(IgnoredAny),
}

impl<Row> Left<Row> {
    pub(crate) fn listed(self) -> Option<Vec<Row>> {
        match self {
            Self::Listed(rows) => Some(rows),
            Self::Counted(_) => None,
        }
    }
}

impl Summary {
    /// Reads it without copying the placements, which may be megabytes long.
    pub fn of(result: &Value) -> Result<Self, Invalid> {
        let written: Written = read_fields(result)?;
        let placements = written.placements.as_ref();
        Ok(Self {
            placed: placements
                .map(Vec::len)
                .or(written.slots.as_ref().map(Vec::len)),
            sheets: placements.and_then(|all| all.iter().filter_map(|it| it.sheet).max()),
            is_empty: placements.is_some_and(Vec::is_empty),
            left_out: written.left.and_then(Left::listed),
        })
    }

    /// `empty` if nothing is placed, and `partial` if something is left out.
    pub fn outcome(&self) -> Option<&'static str> {
        let is_partial = self.left_out.as_ref().is_some_and(|rows| !rows.is_empty());
        (self.is_empty.then_some("empty")).or(is_partial.then_some("partial"))
    }
}
