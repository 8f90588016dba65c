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
    /// The items in doubt still lie ready to pick.
    #[serde(default)]
    pub(crate) retry: bool,
    /// With `resume`: the containers and loads are just as packd has recorded them.
    #[serde(default)]
    pub(crate) unchanged: bool,
    /// With `resume`: how many boxes of the load in hand are really loaded.
    pub(crate) loaded: Option<usize>,
    /// The one bay to close or abandon.
    pub(super) bay: Option<usize>,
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
