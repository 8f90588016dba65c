//! What a person tells the cell on `in/operator`.

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::FishCell;
use super::agenda::Task;
use crate::command::Pending;
use crate::effects::Emitter;
use crate::refusal::{Code, Refusal};
use crate::settings::check_range;

/// More salt and truck tasks than this in the agenda are a stuck button, not a plan.
const MAX_CHORES: usize = 64;

/// A misspelt `command` or `bay` must not be dropped, so unknown fields are refused.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Order {
    action: Action,
    /// The command that a confirmation is about.
    command: Option<String>,
    /// The fish that a confirmation is about.
    fish: Option<String>,
    /// A fish that was not placed still lies ready to pick.
    #[serde(default)]
    retry: bool,
    /// The one bay to close.
    bay: Option<usize>,
    #[serde(rename = "id")]
    _id: Option<IgnoredAny>,
    #[serde(rename = "by")]
    _by: Option<IgnoredAny>,
    #[serde(rename = "note")]
    _note: Option<IgnoredAny>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Action {
    Placed,
    NotPlaced,
    Done,
    NotDone,
    Pause,
    Resume,
    CloseLayer,
    CloseContainer,
}

impl FishCell {
    pub(super) fn operate(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        match order.action {
            Action::Placed | Action::Done => self.confirm(order, true, out)?,
            Action::NotPlaced | Action::NotDone => self.confirm(order, false, out)?,
            Action::Pause => self.paused = true,
            Action::Resume => {
                if let Some(work) = self.doubt() {
                    let why = format!(
                        "action: first confirm whether command {} was carried out",
                        work.id()
                    );
                    return Err(Refusal::new(Code::WrongState, why));
                }
                self.paused = false;
                self.clear_faults();
            }
            Action::CloseLayer => self.close(order.bay, false)?,
            Action::CloseContainer => self.close(order.bay, true)?,
        }
        Ok(())
    }

    /// The command that only a person can now settle.
    pub(super) fn doubt(&self) -> Option<&Pending> {
        self.work.as_ref().filter(|work| work.in_doubt())
    }

    fn confirm(&mut self, order: &Order, done: bool, out: &mut Emitter) -> Result<(), Refusal> {
        let wrong_state = |why: String| Err(Refusal::new(Code::WrongState, why));
        let Some(work) = self.doubt() else {
            let hint = if self.faults.is_empty() {
                ""
            } else {
                "; `resume` clears the fault"
            };
            return wrong_state(format!("action: no command is in doubt{hint}"));
        };
        if order
            .command
            .as_ref()
            .is_some_and(|command| command != work.id())
        {
            return wrong_state(format!("command: the one in doubt is {}", work.id()));
        }
        let fish = self
            .agenda
            .front()
            .and_then(Task::fish)
            .map(|fish| &fish.id);
        if order.fish.as_ref().is_some_and(|named| Some(named) != fish) {
            return wrong_state(format!(
                "fish: command {}, which is in doubt, is not for that fish",
                work.id()
            ));
        }
        work.record(
            if done {
                "confirmed_done"
            } else {
                "confirmed_not_done"
            },
            out,
        );
        if done {
            self.finish_task(out);
        } else {
            self.work = None;
            // Salt and truck tasks stay, and get a new command.
            if !order.retry
                && let Some(Task::Pack { fish, .. }) =
                    self.agenda.pop_front_if(|task| task.fish().is_some())
            {
                self.write_off(fish, "not_placed", out);
            }
        }
        self.clear_faults();
        Ok(())
    }

    fn clear_faults(&mut self) {
        self.faults.clear();
        self.conveyor.try_again();
    }

    /// Closes after the fish that have already arrived, which belong to the batch.
    fn close(&mut self, only: Option<usize>, change: bool) -> Result<(), Refusal> {
        if let Some(bay) = only {
            check_range("bay", bay, 1..=self.bays.len())?;
        }
        if self
            .agenda
            .iter()
            .filter(|task| task.fish().is_none())
            .count()
            >= MAX_CHORES
        {
            return Err(Refusal::new(
                Code::Busy,
                format!("action: {MAX_CHORES} closings are already waiting"),
            ));
        }
        let bays = (0..self.bays.len()).filter(|bay| only.is_none_or(|only| only == bay + 1));
        let grams = self.settings.salt_grams;
        self.agenda
            .extend(bays.clone().map(|bay| Task::Salt { bay, grams }));
        if change {
            self.agenda.extend(bays.map(|bay| Task::Change { bay }));
        }
        Ok(())
    }
}
