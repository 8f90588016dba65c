//! What a person tells a cell on `in/operator`.

use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::kernel::refusal::{Code, Refusal};

/// A misspelt `command` or `bay` must not be dropped, so unknown fields are refused.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Order {
    pub(crate) action: Action,
    /// The command that a confirmation is about.
    pub(super) command: Option<String>,
    /// The fish that a confirmation is about, or the last one before a closing.
    fish: Option<String>,
    /// The same for a box.
    #[serde(rename = "box", skip_serializing_if = "Option::is_none")]
    carton: Option<String>,
    /// The state's `hold` as the person saw it. The order is refused if the cell has stopped again since.
    pub(super) hold: Option<u64>,
    /// Whether the items in doubt still lie ready to pick.
    pub(super) retry: Option<bool>,
    /// With `resume`: the containers and loads are just as packd has recorded them.
    #[serde(default)]
    pub(crate) unchanged: bool,
    /// With `resume`: the level or the tub's number that was read is right, and the record was wrong.
    #[serde(default)]
    pub(super) as_read: bool,
    /// With `resume`: how many boxes of the load in hand are really loaded.
    pub(crate) loaded: Option<usize>,
    /// The one bay to close or abandon, or with `resume` the one whose container has left.
    pub(super) bay: Option<usize>,
    /// The same by its container's name. The order is refused if that is no longer open.
    pub(super) container: Option<String>,
    /// With `container`: the order is refused unless this is its open layer.
    pub(super) layer: Option<u32>,
    #[serde(rename = "id", skip_serializing)]
    #[schemars(with = "Option<serde_json::Value>")]
    _id: Option<IgnoredAny>,
    #[serde(rename = "by", skip_serializing)]
    #[schemars(with = "Option<serde_json::Value>")]
    _by: Option<IgnoredAny>,
    #[serde(rename = "note", skip_serializing)]
    #[schemars(with = "Option<serde_json::Value>")]
    _note: Option<IgnoredAny>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Action {
    Placed,
    NotPlaced,
    Done,
    NotDone,
    Pause,
    Resume,
    CloseLayer,
    CloseContainer,
    ClearBelt,
    AbandonContainer,
}

impl Order {
    pub(super) fn item(&self) -> Option<&str> {
        self.fish.as_deref().or(self.carton.as_deref())
    }

    pub(crate) fn retries(&self) -> bool {
        self.retry == Some(true)
    }

    pub(super) fn names_a_bay(&self) -> bool {
        self.bay.is_some() || self.container.is_some()
    }

    /// A field that only a live cell can check, if it has one.
    pub(crate) fn line_field(&self) -> Option<&'static str> {
        let given = [
            ("container", self.container.is_some()),
            ("layer", self.layer.is_some()),
            ("as_read", self.as_read),
        ];
        given.into_iter().find(|it| it.1).map(|it| it.0)
    }

    /// The field that names it.
    pub(super) fn item_field(&self) -> &'static str {
        if self.fish.is_some() { "fish" } else { "box" }
    }

    /// A `resume` without `hold` that comes late would end a stop that nobody has looked at.
    pub(crate) fn check_hold(&self, required: bool) -> Result<(), Refusal> {
        if required && self.action == Action::Resume && self.hold.is_none() {
            let why = "hold: is missing, and the setting `require_hold` asks for it; copy it from the cell's state";
            return Err(Refusal::new(Code::Invalid, why));
        }
        Ok(())
    }

    /// Whether it confirms that a command was carried out.
    pub(crate) fn says_done(&self) -> bool {
        matches!(self.action, Action::Placed | Action::Done)
    }
}
