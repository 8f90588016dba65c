//! How containers come into the bays, get their names, and leave.

use jobs::{check_range, read_fields};
use serde_json::Value;

use super::Line;
use super::agenda::Task;
use super::bay::Bay;
use super::hold::Doubt;
use super::product::{BayActivity, ContainerStatus, Fit, Product, Target};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

#[derive(serde::Deserialize)]
struct InBay {
    bay: Option<usize>,
}

impl<P: Product> Line<P> {
    /// Follows the settings, except that a container in use keeps its size and its bay.
    pub(super) fn arrange_bays(&mut self) {
        let empty = Bay::new(self.product.empty_container());
        let last_in_use = self.bays.iter().rposition(|bay| bay.container.is_some());
        let needed = last_in_use.map_or(0, |last| last + 1);
        self.bays
            .resize(self.product.settings().bays.max(needed), empty);
        for bay in self.bays.iter_mut().filter(|bay| bay.container.is_none()) {
            self.product.refit(&mut bay.contents);
        }
    }

    /// How many bays, from the first, take items.
    pub(super) fn bays_in_service(&self) -> usize {
        match self.revision.follows_changed_settings() {
            true => self.product.settings().bays,
            false => self.bays.len(),
        }
    }

    /// The bays that an item may go to as they are.
    pub(super) fn bays_for(&self, product: &P, bays: &[P::Contents], item: &P::Item) -> Vec<usize> {
        let with =
            |fit| (0..bays.len()).filter(move |&bay| product.fit(bay, &bays[bay], item) == fit);
        let taking: Vec<_> = with(Fit::Takes).collect();
        if taking.is_empty() {
            with(Fit::Spare).take(1).collect()
        } else {
            taking
        }
    }

    /// Whether an item that may not be there would have to carry the next ones.
    pub(super) fn is_unsound(&self, bay: usize) -> bool {
        !P::HAS_LAYERS && self.reserved(bay).next().is_some()
    }

    /// The bay whose container has to leave first. For an item that no bay takes, it is the one that has waited longest.
    pub(super) fn bay_to_free(&self, item: &P::Item) -> Option<usize> {
        if let Some(bay) = (0..self.bays_in_service()).find(|&bay| self.is_unsound(bay)) {
            return Some(bay);
        }
        let bays = self.contents_with_reservations();
        let fits = bays.iter().zip(&self.bays).enumerate();
        let fits = fits.map(|(index, (contents, bay))| {
            (
                self.product.fit(index, contents, item),
                bay.last_item,
                index,
            )
        });
        let has_room = fits
            .clone()
            .any(|(fit, ..)| matches!(fit, Fit::Takes | Fit::Spare));
        let others = fits.filter(|&(fit, ..)| fit == Fit::AfterChange && !has_room);
        others
            .min_by_key(|&(_, last_item, _)| last_item)
            .map(|(.., index)| index)
    }

    /// Takes a sensor's reading of one bay.
    pub(super) fn sense(
        &mut self,
        sensor: P::Sensor,
        body: &Value,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let InBay { bay } = read_fields(body)?;
        let missing = || Refusal::new(Code::Invalid, "bay: is missing, and the cell has several");
        let bay = bay
            .or((self.bays.len() == 1).then_some(1))
            .ok_or_else(missing)?;
        check_range("bay", bay, 1..=self.bays.len())?;
        let is_changed = matches!(self.agenda.front(), Some(&Task::Change { bay: changed }) if changed + 1 == bay);
        let activity = BayActivity {
            is_busy: !self.agenda.is_empty(),
            is_changing: is_changed && self.in_hand.command().is_some(),
        };
        let Bay {
            container,
            contents,
            ..
        } = &mut self.bays[bay - 1];
        let moves_poses = P::sense(sensor, body, contents, activity)?;
        if let Some(container) = container {
            P::record_container(container, contents, ContainerStatus::Open, out);
        }
        if moves_poses {
            self.forget_plans();
        }
        Ok(())
    }

    /// Holds if the settings have just dropped a bay whose container is open.
    pub(super) fn leave_dropped_bays(&mut self, out: &mut Emitter) {
        let count = self.product.settings().bays;
        if self.bays_set.replace(count) == Some(count) {
            return;
        }
        let mut sent = self.in_hand.command().is_some();
        self.agenda
            .retain(|task| std::mem::take(&mut sent) || task.bay().is_none_or(|bay| bay < count));
        for (index, bay) in self.bays.iter().enumerate().skip(count) {
            if let Some(container) = &bay.container {
                let bay = index + 1;
                let cause = format!(
                    "the settings no longer have bay {bay}, where {container} is open and takes nothing more; \
                     close or abandon it with `bay` {bay}"
                );
                self.hold.stop(Doubt::Nothing, cause, out);
            }
        }
    }

    /// The open layer of a bay, if its container has a name.
    pub(super) fn open_layer(&self, bay: usize) -> Option<Target> {
        let Bay {
            container,
            contents,
            ..
        } = self.bays.get(bay)?;
        Some(Target {
            container: container.clone()?,
            bay: bay + 1,
            layer: P::open_layer(contents),
        })
    }

    /// The same, naming the container first if need be.
    pub(super) fn begin_container(&mut self, index: usize, out: &mut Emitter) -> Option<Target> {
        let bay = self.bays.get_mut(index)?;
        if bay.container.is_none() {
            self.containers_begun += 1;
            let name = format!("{}-{}{}", out.cell, self.containers_begun, self.name_suffix);
            P::record_container(&name, &bay.contents, ContainerStatus::Open, out);
            bay.container = Some(name);
        }
        self.open_layer(index)
    }

    /// Notes that an empty container has taken the place of the one in a bay.
    pub(super) fn replace_container(
        &mut self,
        index: usize,
        status: ContainerStatus,
        out: &mut Emitter,
    ) {
        let is_unsound = self.is_unsound(index);
        let Some(bay) = self.bays.get_mut(index) else {
            return;
        };
        let next = Bay::new(self.product.next_container(&bay.contents));
        let old = std::mem::replace(bay, next);
        if let Some(container) = &old.container {
            let status = if old.unknown || is_unsound {
                ContainerStatus::Abandoned
            } else {
                status
            };
            P::record_container(container, &old.contents, status, out);
            self.totals.containers_closed += 1;
            if status == ContainerStatus::Closed {
                P::count_closed(&mut self.totals.product, &old.contents);
            }
        }
    }

    /// Ends a container's record where it stands, with every task that was meant for it.
    pub(super) fn abandon(&mut self, bay: usize, out: &mut Emitter) {
        debug_assert!(!self.in_hand.is_busy());
        if self.agenda.front().and_then(Task::bay) == Some(bay) {
            self.withdraw_command(out);
        }
        self.forget_plans();
        self.agenda.retain(|task| task.bay() != Some(bay));
        self.replace_container(bay, ContainerStatus::Abandoned, out);
    }

    /// Has the truck take away whatever stands in the bays, before anything else moves.
    pub(super) fn change_unknown_containers(&mut self, out: &mut Emitter) {
        self.withdraw_command(out);
        (0..self.bays.len()).for_each(|bay| self.abandon(bay, out));
        self.arrange_bays();
        for (index, bay) in self.bays.iter_mut().enumerate().rev() {
            bay.unknown = true;
            self.agenda.push_front(Task::Change { bay: index });
        }
    }

    pub(super) fn open_containers(&self) -> Vec<&str> {
        self.bays
            .iter()
            .filter_map(|bay| bay.container.as_deref())
            .collect()
    }
}
