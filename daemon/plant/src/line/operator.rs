//! What the operator's orders do to a line.

use std::ops::Range;

use jobs::check_range;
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
    /// What the person saw. If that is closed by then, the order has nothing left to do.
    #[serde(default)]
    container: Option<String>,
    #[serde(default)]
    layer: Option<u32>,
}

impl<P: Product> Line<P> {
    pub(super) fn operate(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        let order = self.hold.read_order(message, out)?;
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
            Action::Pause => self.hold.pause(out),
            Action::Resume => self.resume(&order, out)?,
            Action::CloseLayer if !P::HAS_LAYERS => {
                let why = format!("action: a {} cell has no layers", P::KIND);
                return Err(Refusal::new(Code::Invalid, why));
            }
            Action::CloseLayer => self.close(&order, false)?,
            Action::CloseContainer => self.close(&order, true)?,
            Action::ClearBelt => self.clear_belt(out),
            Action::AbandonContainer => self.abandon_containers(&order, out)?,
        }
        Ok(())
    }

    /// Whatever was in doubt is taken to be gone, unless a person has said otherwise.
    fn resume(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        let named = self.named_bay(order)?;
        self.check_answer(order)?;
        if self.hold.is_held() && self.revision.weighs_evidence() {
            self.belt.note_stop();
        }
        let (doubt, seen_ready) = (self.hold.resume(), self.seen_ready.take());
        self.conveyor.try_again(out);
        if doubt >= Doubt::Belt && !order.retries() {
            self.clear_pick_point(seen_ready.filter(|_| order.retry.is_none()), out);
        } else if self.ready().any(|item| item.doubtful) {
            // A person has seen that it is a new item, so the camera has restarted its count.
            self.departed.measurements.forget_old();
        }
        self.answer_conflicts(order, named, out);
        Ok(())
    }

    fn confirm(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        if let Some((device, done)) = self.in_hand.correction(order) {
            return self.reply(device, &done, out);
        }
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
        } else if item.is_some() && !order.retries() {
            self.drop_ready(0, ItemStatus::NotPlaced, out);
        } else {
            // Without `hold`, the order may be from before the belt came into doubt.
            let is_recent = order.hold.is_some() || !self.product.settings().require_hold;
            let item = self
                .agenda
                .front()
                .and_then(Task::item)
                .filter(|_| is_recent);
            self.seen_ready = item.map(|item| item.number);
            if !(self.allows_next_task() && self.in_hand.keep_for_retry(out)) {
                self.withdraw_command(out);
            }
        }
        self.hold.clear_faults();
        self.conveyor.try_again(out);
        Ok(())
    }

    /// The bay that an order names, by its number or by its open container.
    fn named_bay(&self, order: &Order) -> Result<Option<usize>, Refusal> {
        if let Some(bay) = order.bay {
            check_range("bay", bay, 1..=self.bays.len())?;
        }
        let numbered = order.bay.map(|bay| bay - 1);
        let Some(name) = &order.container else {
            return match order.layer {
                Some(_) => Err(Refusal::new(Code::Invalid, "layer: needs `container`")),
                None => Ok(numbered),
            };
        };
        let why = match (self.bay_with(name, None), order.layer) {
            (None, _) => {
                format!("container: `{name}` is not open; it may have just been taken away")
            }
            (Some(bay), _) if numbered.is_some_and(|numbered| numbered != bay) => {
                format!("bay: `{name}` is in bay {}", bay + 1)
            }
            (_, Some(layer)) if self.bay_with(name, order.layer).is_none() => {
                format!("layer: {layer} of `{name}` is not open; it may have just been closed")
            }
            (bay, _) => return Ok(bay),
        };
        Err(Refusal::new(Code::WrongState, why))
    }

    /// The one bay that an order names, or else all that are in service.
    fn chosen_bays(&self, order: &Order) -> Result<Range<usize>, Refusal> {
        let only = self.named_bay(order)?;
        Ok(only.map_or(0..self.bays_in_service(), |bay| bay..bay + 1))
    }

    /// Closes after the item that the order names, or else after those that have arrived.
    fn close(&mut self, order: &Order, change: bool) -> Result<(), Refusal> {
        let bays = self.chosen_bays(order)?;
        if self.agenda.len() - self.ready().count() + self.closings.len() >= MAX_CLOSINGS {
            let why = format!("action: {MAX_CLOSINGS} closings are already waiting");
            return Err(Refusal::new(Code::Busy, why));
        }
        let after = match order.item().filter(|_| self.revision.knows_real_fish()) {
            Some(id) => self.last_before_closing(id)?,
            None if order.container.is_some() => {
                self.ready().map(|it| it.number).max().unwrap_or(0)
            }
            None => {
                let tasks = self.closing_tasks(bays, change);
                self.agenda.extend(tasks);
                return Ok(());
            }
        };
        self.closings.push(Closing {
            after,
            bays,
            change,
            container: order.container.clone(),
            layer: order.layer.filter(|_| !change),
        });
        Ok(())
    }

    /// The number of the item after which a closing is ordered.
    fn last_before_closing(&self, id: &str) -> Result<u64, Refusal> {
        let named = self
            .ready()
            .chain(self.belt.coming())
            .find(|item| item.id == id);
        // The latest item may have been placed just as the order was on its way.
        let just_gone =
            (self.belt.gone_since(id) == Some(0) && !self.in_hand.is_busy()).then_some(0);
        named.map(|item| item.number).or(just_gone).ok_or_else(|| {
            let why = format!(
                "{}: `{id}` is not waiting, so it is too late or too early to close after it",
                P::ITEM
            );
            Refusal::new(P::UNKNOWN_ITEM, why)
        })
    }

    pub(super) fn closing_tasks(&self, bays: Range<usize>, change: bool) -> Vec<Task<P>> {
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
        // One that a later item has passed may never come, and that item belongs in the next container.
        let waiting = self.ready().chain(self.belt.in_order());
        let first_waiting = waiting.map(|item| item.number).min().unwrap_or(u64::MAX);
        while let Some(index) = self
            .closings
            .iter()
            .position(|closing| closing.after < first_waiting)
        {
            let Closing {
                bays,
                change,
                container,
                layer,
                ..
            } = self.closings.remove(index);
            if container.is_some_and(|name| self.bay_with(&name, layer).is_none()) {
                continue;
            }
            self.forget_plans();
            for task in self.closing_tasks(bays, change).into_iter().rev() {
                self.agenda.push_front(task);
            }
        }
    }

    /// A person has taken the containers away, and put empty ones in their place.
    fn abandon_containers(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        let bays = self.chosen_bays(order)?;
        if let Some(work) = self.in_hand.command().filter(|_| self.in_hand.is_busy()) {
            let why = format!(
                "action: command {} has to be finished or confirmed first",
                work.id()
            );
            return Err(Refusal::new(Code::WrongState, why));
        }
        if bays == (0..self.bays_in_service()) {
            self.hold.forget_interruption();
        }
        for bay in bays {
            self.answer_with_a_swap(bay);
            self.abandon(bay, out);
        }
        self.arrange_bays();
        Ok(())
    }
}
