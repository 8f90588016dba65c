//! What a person tells a cell on `in/operator`.

use schemars::JsonSchema;
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::Pending;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// A misspelt `command` or `bay` must not be dropped, so unknown fields are refused.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Order {
    pub(crate) action: Action,
    /// The command that a confirmation is about.
    command: Option<String>,
    /// The fish that a confirmation is about.
    fish: Option<String>,
    /// A fish that was not placed still lies ready to pick.
    #[serde(default)]
    pub(crate) retry: bool,
    /// The one bay to close.
    pub(crate) bay: Option<usize>,
    #[serde(rename = "id")]
    #[schemars(with = "Option<serde_json::Value>")]
    _id: Option<IgnoredAny>,
    #[serde(rename = "by")]
    #[schemars(with = "Option<serde_json::Value>")]
    _by: Option<IgnoredAny>,
    #[serde(rename = "note")]
    #[schemars(with = "Option<serde_json::Value>")]
    _note: Option<IgnoredAny>,
}

#[derive(Debug, Clone, Copy, Deserialize, JsonSchema)]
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
}

impl Order {
    /// Refuses to resume while nobody knows whether `work` was carried out.
    pub(crate) fn allow_resume(work: Option<&Pending>) -> Result<(), Refusal> {
        let Some(work) = work.filter(|work| work.in_doubt()) else {
            return Ok(());
        };
        wrong_state(format!(
            "action: first confirm whether command {} was carried out",
            work.id()
        ))
    }

    /// Records this confirmation of `work`, a command about `fish`, and says whether it was carried out.
    pub(crate) fn settle(
        &self,
        work: Option<&Pending>,
        fish: Option<&str>,
        faulted: bool,
        out: &mut Emitter,
    ) -> Result<bool, Refusal> {
        let Some(work) = work.filter(|work| work.in_doubt()) else {
            let hint = if faulted {
                "; `resume` clears the fault"
            } else {
                ""
            };
            return wrong_state(format!("action: no command is in doubt{hint}"));
        };
        if self
            .command
            .as_ref()
            .is_some_and(|command| command != work.id())
        {
            return wrong_state(format!("command: the one in doubt is {}", work.id()));
        }
        if self
            .fish
            .as_deref()
            .is_some_and(|named| Some(named) != fish)
        {
            return wrong_state(format!(
                "fish: command {}, which is in doubt, is not for that fish",
                work.id()
            ));
        }
        let done = matches!(self.action, Action::Placed | Action::Done);
        work.record(
            if done {
                "confirmed_done"
            } else {
                "confirmed_not_done"
            },
            out,
        );
        Ok(done)
    }
}

fn wrong_state<T>(why: String) -> Result<T, Refusal> {
    Err(Refusal::new(Code::WrongState, why))
}
