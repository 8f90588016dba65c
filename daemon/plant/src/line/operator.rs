//! What the operator's orders do to a line.

use std::ops::Range;

use jobs::{check_range, read_fields};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Line;
use super::agenda::Task;
use super::belt::ItemStatus;
use super::hold::Doubt;
use super::order::{Action, Order};
use super::product::Product;
use crate::kernel::cell::Incoming;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

/// More closing tasks than this in the agenda are a stuck button, not a plan.
const MAX_CLOSINGS: usize = 64;

/// An order to close that waits for an item which has not been placed yet.
#[derive(Serialize, Deserialize)]
pub(super) struct Closing {
    /// The number of the last item to go in first.
    after: u64,
    bays: Range<usize>,
    change: bool,
}

impl<P: Product> Line<P> {
    pub(super) fn operate(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        let order: Order = read_fields(message.body)?;
        order.check_hold(self.product.settings().require_hold)?;
        if !self
            .hold
            .admit(&order, message, self.in_hand.command(), out)?
        {
            return Ok(());
        }
        if order.loaded.is_some() {
            return Err(Refusal::new(
                Code::Invalid,
                "loaded: only a job cell has loads",
            ));
        }
        match order.action {
            Action::Placed | Action::Done | Action::NotPlaced | Action::NotDone => {
                self.confirm(&order, out)?
            }
            Action::Pause => self.hold.pause(),
            Action::Resume => self.resume(&order, out),
            Action::CloseLayer if !P::HAS_LAYERS => {
                let why = format!("action: a {} cell has no layers", P::KIND);
                return Err(Refusal::new(Code::Invalid, why));
            }
            Action::CloseLayer => self.close(&order, false)?,
            Action::CloseContainer => self.close(&order, true)?,
            Action::ClearBelt => self.clear_belt(out),
            Action::AbandonContainer => self.abandon_containers(order.bay, out)?,
        }
        Ok(())
    }

    /// Whatever was in doubt is taken to be gone, unless the order says otherwise.
    fn resume(&mut self, order: &Order, out: &mut Emitter) {
        let doubt = self.hold.resume();
        self.conveyor.try_again();
        if doubt >= Doubt::Belt && !order.retry {
            self.clear_pick_point(out);
        } else if self.ready().any(|item| item.doubtful) {
            // A person has seen that it is a new item, so the camera has restarted its count.
            self.departed.measurements.forget_old();
        }
        if doubt == Doubt::Records && !order.unchanged {
            self.change_unknown_containers(out);
        }
    }

    fn confirm(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        let item = self
            .agenda
            .front()
            .and_then(Task::item)
            .map(|item| &*item.id);
        self.in_hand.check_confirmation(order, item, &self.hold)?;
        if order.says_done() {
            if let Some(command) = self.in_hand.confirm_done(out) {
                self.finish_task(&command, &Value::Null, out);
            }
        } else if item.is_some() && !order.retry {
            self.drop_ready(0, ItemStatus::NotPlaced, out);
        } else if !(self.allows_next_task() && self.in_hand.keep_for_retry(out)) {
            self.withdraw_command(out);
        }
        self.hold.clear_faults();
        self.conveyor.try_again();
        Ok(())
    }

    /// The one bay that an order names, or else all that are in service.
    fn chosen_bays(&self, only: Option<usize>) -> Result<Range<usize>, Refusal> {
        let Some(bay) = only else {
            return Ok(0..self.bays_in_service());
        };
        check_range("bay", bay, 1..=self.bays.len())?;
        Ok(bay - 1..bay)
    }

    /// Closes after the item that the order names, or else after those that have arrived.
    fn close(&mut self, order: &Order, change: bool) -> Result<(), Refusal> {
        let bays = self.chosen_bays(order.bay)?;
        if self.agenda.len() - self.ready().count() + self.closings.len() >= MAX_CLOSINGS {
            let why = format!("action: {MAX_CLOSINGS} closings are already waiting");
            return Err(Refusal::new(Code::Busy, why));
        }
        let Some(id) = order.item().filter(|_| self.revision.knows_real_fish()) else {
            let tasks = self.closing_tasks(bays, change);
            self.agenda.extend(tasks);
            return Ok(());
        };
        let named = self
            .ready()
            .chain(self.belt.coming())
            .find(|item| item.id == id);
        // The latest item may have been placed just as the order was on its way.
        let just_gone =
            (self.belt.gone_since(id) == Some(0) && !self.in_hand.is_busy()).then_some(0);
        let Some(after) = named.map(|item| item.number).or(just_gone) else {
            let why = format!(
                "{}: `{id}` is not waiting, so it is too late or too early to close after it",
                P::ITEM
            );
            return Err(Refusal::new(P::UNKNOWN_ITEM, why));
        };
        self.closings.push(Closing {
            after,
            bays,
            change,
        });
        Ok(())
    }

    fn closing_tasks(&self, bays: Range<usize>, change: bool) -> Vec<Task<P>> {
        let covers = bays.clone().filter_map(|bay| {
            let cover = self.product.cover()?;
            Some(Task::Cover { bay, cover })
        });
        covers
            .chain(bays.filter(|_| change).map(|bay| Task::Change { bay }))
            .collect()
    }

    /// Puts first each closing whose item has been placed or has left, as have those before it.
    pub(super) fn add_due_closings(&mut self) {
        if self.closings.is_empty() {
            return;
        }
        let waiting = self.ready().chain(self.belt.expected());
        let first_waiting = waiting.map(|item| item.number).min().unwrap_or(u64::MAX);
        while let Some(index) = self
            .closings
            .iter()
            .position(|closing| closing.after < first_waiting)
        {
            let Closing { bays, change, .. } = self.closings.remove(index);
            self.forget_plans();
            for task in self.closing_tasks(bays, change).into_iter().rev() {
                self.agenda.push_front(task);
            }
        }
    }

    /// A person has taken the containers away, and put empty ones in their place.
    fn abandon_containers(
        &mut self,
        only: Option<usize>,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let bays = self.chosen_bays(only)?;
        if let Some(work) = self.in_hand.command().filter(|_| self.in_hand.is_busy()) {
            let why = format!(
                "action: command {} has to be finished or confirmed first",
                work.id()
            );
            return Err(Refusal::new(Code::WrongState, why));
        }
        if bays == (0..self.bays_in_service()) {
            self.hold.trust_records();
        }
        bays.for_each(|bay| self.abandon(bay, out));
        self.arrange_bays();
        Ok(())
    }
}
