//! Starting and finishing the task at the agenda's front.

use super::FishCell;
use super::agenda::{Plan, Task};
use super::bay::Bay;
use super::messages::{Change, Place, Salt, Skin};
use crate::kernel::command::Pending;
use crate::kernel::effects::{Emitter, to_json};
use crate::{Delivery, Record};

impl FishCell {
    pub(super) fn send_due_commands(&mut self, out: &mut Emitter) {
        if self.work.is_none() {
            self.drop_void_tasks(out);
        }
        let changing = matches!(self.agenda.front(), Some(Task::Change { .. }));
        let run = !self.held() && !changing;
        self.conveyor
            .steer(run, &mut self.ids, &self.settings.timeouts, out);
        if !self.held() && self.work.is_none() && (!changing || self.conveyor.is_stopped()) {
            self.work = self.begin_task(out);
        }
    }

    /// An empty layer is not salted, nor an empty container changed.
    fn drop_void_tasks(&mut self, out: &mut Emitter) {
        while let Some(task) = self.agenda.front() {
            let void = match task {
                Task::Salt { bay, .. } => self
                    .bays
                    .get(*bay)
                    .is_none_or(|bay| bay.stack.fish().is_empty()),
                Task::Change { bay } => self
                    .bays
                    .get(*bay)
                    .is_none_or(|bay| bay.is_as_new(self.settings.container)),
                // The settings may have changed since the fish was measured.
                Task::Pack {
                    fish,
                    plan: Plan::Open,
                } => self.admit(fish).is_err_and(|refusal| {
                    out.error(
                        &out.topic("in/camera"),
                        &refusal,
                        Some(&fish.id.as_str().into()),
                    );
                    true
                }),
                Task::Pack { .. } => false,
            };
            if !void {
                return;
            }
            if let Some(Task::Pack { fish, .. }) = self.agenda.pop_front() {
                self.write_off(fish, "rejected", out);
            }
        }
    }

    fn begin_task(&mut self, out: &mut Emitter) -> Option<Pending> {
        let (ids, timeouts) = (&mut self.ids, &self.settings.timeouts);
        match self.agenda.front()? {
            Task::Pack {
                plan: Plan::Open, ..
            } => {
                self.arrange_bays();
                self.begin_search();
                self.totals.search_began_at = out.at;
                None
            }
            Task::Pack {
                plan: Plan::Searching { .. },
                ..
            } => None,
            Task::Pack {
                fish,
                plan:
                    Plan::Decided {
                        bay: index,
                        pose,
                        effort,
                    },
            } => {
                let bay = self.bays.get_mut(*index)?;
                if bay.container().is_none() {
                    self.containers_begun += 1;
                    bay.begin(format!("{}-{}", out.cell, self.containers_begun));
                    out.record(Record::Container(bay.record(false)?));
                }
                let place = Place {
                    fish: &fish.id,
                    container: bay.container()?,
                    bay: index + 1,
                    layer: bay.stack.layer(),
                    x: pose.x,
                    y: pose.y,
                    z: pose.z,
                    angle: pose.angle,
                    pick: fish.pick,
                    skin: fish.skin,
                    flip: fish.skin.map(|skin| skin == Skin::Up),
                    effort: *effort,
                };
                Some(Pending::send(&place, ids, timeouts, out))
            }
            &Task::Salt { bay: index, grams } => {
                let bay = self.bays.get(index)?;
                let salt = Salt {
                    container: bay.container()?,
                    bay: index + 1,
                    layer: bay.stack.layer(),
                    grams,
                };
                Some(Pending::send(&salt, ids, timeouts, out))
            }
            &Task::Change { bay } => {
                let change = Change {
                    container: self.bays.get(bay)?.container()?,
                    bay: bay + 1,
                };
                Some(Pending::send(&change, ids, timeouts, out))
            }
        }
    }

    /// Applies the front task, now that its command is known to be done.
    pub(super) fn finish_task(&mut self, out: &mut Emitter) {
        let Some(command) = self.work.take() else {
            return;
        };
        match self.agenda.pop_front() {
            Some(Task::Pack {
                fish,
                plan: Plan::Decided { bay, pose, .. },
            }) => {
                let Some(bay) = self.bays.get_mut(bay) else {
                    return;
                };
                bay.stack.add(fish.size, pose);
                out.record(Record::FishPlaced {
                    number: fish.number,
                    container: bay.container().unwrap_or_default().into(),
                    layer: bay.stack.layer(),
                    pose,
                    command: command.id().into(),
                });
                self.catch.learn(fish.size);
                self.belt.remember_gone(fish.id);
                self.totals.count_placement(out.at);
            }
            Some(Task::Salt { bay, grams }) => {
                let Some(bay) = self.bays.get_mut(bay) else {
                    return;
                };
                let layer = bay.salt(&self.settings.rules(), grams);
                self.totals.layers.add(&layer.figures);
                out.publish("event/layer", to_json(&layer), Delivery::Durable);
                out.record(Record::Layer(layer));
                if let Some(container) = bay.record(false) {
                    out.record(Record::Container(container));
                }
            }
            Some(Task::Change { bay: index }) => {
                let Some(bay) = self.bays.get_mut(index) else {
                    return;
                };
                if let Some(container) =
                    std::mem::replace(bay, Bay::new(self.settings.container)).record(true)
                {
                    out.publish("event/container", to_json(&container), Delivery::Durable);
                    out.record(Record::Container(container));
                }
                self.totals.containers_closed += 1;
                // The settings no longer have this bay, so the waiting fish goes to another.
                if index >= self.settings.containers {
                    self.agenda.iter_mut().for_each(Task::forget_plan);
                }
            }
            Some(Task::Pack { .. }) | None => {}
        }
    }

    /// Follows the settings, except that a container in use keeps its size and its bay.
    pub(super) fn arrange_bays(&mut self) {
        let (size, wanted) = (self.settings.container, self.settings.containers);
        let in_use = self
            .bays
            .iter()
            .rposition(|bay| bay.container().is_some())
            .map_or(0, |last| last + 1);
        self.bays.resize_with(wanted.max(in_use), || Bay::new(size));
        for bay in self.bays.iter_mut().filter(|bay| bay.container().is_none()) {
            *bay = Bay::new(size);
        }
    }
}
