//! Starting and finishing the task at the agenda's front.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::Line;
use super::agenda::{Plan, Task};
use super::belt::ItemStatus;
use super::placement::Placement;
use super::product::{ContainerStatus, Product, Target};
use crate::kernel::command::{Command, Device, Pending};
use crate::kernel::effects::Emitter;

/// `out/truck`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Change {
    container: String,
    bay: usize,
}

impl Command for Change {
    const DEVICE: Device = Device::Truck;

    fn action(&self) -> &'static str {
        "change"
    }
}

impl<P: Product> Line<P> {
    pub(super) fn send_due_commands(&mut self, out: &mut Emitter) {
        while self.in_hand.command().is_none() && self.prepare_next_task(out) {}
        let (held, changing) = (self.stands_still(), self.is_changing());
        let (run, timeouts) = (
            !held && !changing && !self.robot_cannot_pick(),
            self.product.settings().timeouts,
        );
        self.conveyor.steer(run, &mut self.ids, timeouts, out);
        if held || (changing && !self.conveyor.is_stopped()) {
            return;
        }
        if self.in_hand.command().is_some() {
            self.in_hand.retry(timeouts, out);
        } else if let Some(command) = self.begin_task(out) {
            self.in_hand.begin(command);
        }
        debug_assert!(
            self.agenda.is_empty() || self.in_hand.is_busy() || self.is_searching(),
            "a line that has work and is not held waits for a device or a search"
        );
    }

    /// Takes one step towards a task that needs a device or a search. Says whether it changed the agenda.
    fn prepare_next_task(&mut self, out: &mut Emitter) -> bool {
        self.add_due_closings();
        if self.agenda.is_empty() {
            return false;
        }
        self.stop_for_late_command(out);
        if self.drop_void_task(out) {
            return true;
        }
        let may_start = !self.stands_still();
        match self.agenda.front_mut().filter(|_| may_start) {
            Some(Task::Pack {
                plan: Plan::Open, ..
            }) => !self.begin_plan(out),
            Some(&mut Task::Pack {
                plan: Plan::Decided { bay, .. },
                ..
            }) => {
                let lining = self
                    .bays
                    .get(bay)
                    .and_then(|bay| self.product.lining(&bay.contents));
                lining
                    .map(|cover| self.agenda.push_front(Task::Cover { bay, cover }))
                    .is_some()
            }
            Some(&mut Task::Cover { bay, .. }) => {
                self.cover_command(bay, out).is_none() && self.finish_cover(out)
            }
            _ => false,
        }
    }

    /// Whether the settings want the belt to wait, since an item that arrived now would pass unpicked.
    fn robot_cannot_pick(&self) -> bool {
        let is_covering = matches!(self.agenda.front(), Some(Task::Cover { .. }));
        self.product.settings().holds_belt && (is_covering || self.ready().nth(1).is_some())
    }

    fn cover_command(&mut self, bay: usize, out: &mut Emitter) -> Option<P::CoverCommand> {
        let target = self.begin_container(bay, out)?;
        let Some(Task::Cover { cover, .. }) = self.agenda.front_mut() else {
            return None;
        };
        self.product
            .cover_command(cover, &self.bays.get(bay)?.contents, target)
    }

    /// Says whether the agenda's front was a cover.
    fn finish_cover(&mut self, out: &mut Emitter) -> bool {
        let Some(Task::Cover { bay, cover }) = self
            .agenda
            .pop_front_if(|task| matches!(task, Task::Cover { .. }))
        else {
            return false;
        };
        if let Some(bay) = self.bays.get_mut(bay)
            && let Some(container) = &bay.container
        {
            self.product.covered(
                container,
                &mut bay.contents,
                &cover,
                &mut self.totals.product,
                out,
            );
            P::record_container(bay, ContainerStatus::Open, out);
        }
        true
    }

    pub(super) fn is_changing(&self) -> bool {
        matches!(self.agenda.front(), Some(Task::Change { .. }))
    }

    /// A withdrawn command that comes late does no harm only while its pose is reserved, and other
    /// items are being placed.
    fn stop_for_late_command(&mut self, out: &mut Emitter) {
        if self.hold.is_held() {
            return;
        }
        let next = self
            .agenda
            .front()
            .and_then(Task::item)
            .map(|item| item.number);
        let reserved = (0..self.bays.len()).flat_map(|bay| self.reserved(bay));
        let reserved: Vec<_> = reserved.map(|kept| kept.item.number).collect();
        let harmless = |late: &Placement<P>| {
            P::HAS_LAYERS
                && next.is_some_and(|next| next != late.item.number)
                && reserved.contains(&late.item.number)
        };
        self.in_hand
            .stop_for_late_command(harmless, &mut self.hold, out);
    }

    /// An empty layer is not covered, nor an empty container changed. Says whether a task went.
    fn drop_void_task(&mut self, out: &mut Emitter) -> bool {
        match self.agenda.front() {
            Some(&Task::Cover { bay, ref cover }) => {
                let is_bare = self
                    .bays
                    .get(bay)
                    .is_none_or(|bay| !P::takes(&bay.contents, cover));
                if !is_bare || (self.hold.is_held() && self.reserved(bay).next().is_some()) {
                    return false;
                }
                // Reserved poses alone may have filled it, and the next item needs one of them.
                for kept in self.in_hand.subjects_mut() {
                    kept.released |= kept.target.bay == bay + 1;
                }
            }
            Some(&Task::Change { bay }) => {
                let is_needed =
                    |bay: &super::Bay<_>| bay.unknown || !self.product.is_as_new(&bay.contents);
                if self.bays.get(bay).is_some_and(is_needed) || self.is_unsound(bay) {
                    return false;
                }
            }
            // The settings may have changed since the item was measured.
            Some(Task::Pack {
                item,
                plan: Plan::Open,
            }) => {
                let Err(refusal) = self.product.admit(&item.item) else {
                    return false;
                };
                out.report("in/camera", refusal, Some(&item.id));
                self.drop_ready(0, ItemStatus::Rejected, out);
                return true;
            }
            Some(Task::Pack { .. }) | None => return false,
        }
        self.agenda.pop_front().is_some()
    }

    fn begin_task(&mut self, out: &mut Emitter) -> Option<Pending> {
        let bay = self.agenda.front()?.bay()?;
        let (target, cover) = (
            self.begin_container(bay, out)?,
            self.cover_command(bay, out),
        );
        let (ids, timeouts) = (&mut self.ids, self.product.settings().timeouts);
        Some(match self.agenda.front()? {
            Task::Pack {
                item,
                plan: Plan::Decided { pose, effort, .. },
            } => {
                let into = (target, &self.bays.get(bay)?.contents);
                let place = self
                    .product
                    .place(&item.id, &item.item, into, *pose, *effort);
                Pending::send(&place, ids, timeouts, out)
            }
            Task::Pack { .. } => return None,
            Task::Cover { .. } => Pending::send(&cover?, ids, timeouts, out),
            Task::Change { .. } => {
                let Target { container, bay, .. } = target;
                Pending::send(&Change { container, bay }, ids, timeouts, out)
            }
        })
    }

    /// Applies the front task, now that its command is known to be done. `pose` is from the reply.
    pub(super) fn finish_task(&mut self, command: &Pending, pose: &Value, out: &mut Emitter) {
        if let Some(placement) = self.next_placement() {
            self.agenda.pop_front();
            (self.missed_in_a_row, self.seen_at_last_turn) = (0, self.belt.seen());
            self.record_placement(placement, command, pose, out);
        } else if let Some(&Task::Change { bay }) = self.agenda.front() {
            self.agenda.pop_front();
            self.replace_container(bay, ContainerStatus::Closed, out);
            // The settings no longer have this bay, so the waiting item goes to another.
            if bay >= self.product.settings().bays {
                self.forget_plans();
            }
        } else {
            let was_cover = self.finish_cover(out);
            debug_assert!(was_cover, "a command without its task");
        }
    }
}
