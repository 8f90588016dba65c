//! What the operator's orders do to a fish cell.

use super::FishCell;
use super::agenda::Task;
use crate::check_range;
use crate::kernel::command::{Action, Order, Pending};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// More salt and truck tasks than this in the agenda are a stuck button, not a plan.
const MAX_CHORES: usize = 64;

impl FishCell {
    pub(super) fn operate(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        match order.action {
            Action::Placed | Action::Done | Action::NotPlaced | Action::NotDone => {
                self.confirm(order, out)?
            }
            Action::Pause => self.paused = true,
            Action::Resume => {
                Order::allow_resume(self.work.as_ref())?;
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

    fn confirm(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        let fish = self
            .agenda
            .front()
            .and_then(Task::fish)
            .map(|fish| &*fish.id);
        if order.settle(self.work.as_ref(), fish, !self.faults.is_empty(), out)? {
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
