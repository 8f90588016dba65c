//! What a daemon says that it serves.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The cells that a daemon serves, or once served. It is retained.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Claim {
    /// Differs at every start.
    pub(super) run: String,
    /// It is connecting, and not yet marked `online`.
    #[serde(default)]
    pub(super) starting: bool,
    /// It has the setting `mqtt.private_ids`.
    #[serde(default)]
    pub(super) private_ids: bool,
    pub(super) cells: BTreeMap<String, CellClaim>,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub(super) struct CellClaim {
    pub(super) role: Role,
    /// Rises when the cell changes hands, so the highest shows who served it last.
    pub(super) term: u64,
    /// The daemon that left a container open, until this one has recorded that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) taken_from: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(super) enum Role {
    Owner,
    Shared,
    /// The cell is no longer in its settings.
    Former,
}

impl Role {
    /// Whether two live daemons with these roles would both act on one message.
    pub(super) fn excludes(self, other: Self) -> bool {
        matches!(
            (self, other),
            (Self::Owner, Self::Owner | Self::Shared) | (Self::Shared, Self::Owner)
        )
    }
}

impl Claim {
    /// The first of these cells that this claim keeps another daemon from serving. Daemons that
    /// differ in `private_ids` are in two groups, and would each get every job of a shared cell.
    pub(super) fn conflict<'c>(
        &self,
        cells: &'c BTreeMap<String, Role>,
        private_ids: bool,
    ) -> Option<&'c String> {
        let is_apart = self.private_ids != private_ids;
        let excluded = |cell, role| {
            let held = self.cells.get(cell).map(|it| it.role);
            held.is_some_and(|it| it.excludes(role) || (is_apart && it == Role::Shared))
        };
        let mut cells = cells.iter();
        cells.find_map(|(cell, &role)| excluded(cell, role).then_some(cell))
    }
}
