//! How containers come into the bays, get their names, and leave.

use super::Line;
use super::agenda::Task;
use super::bay::Bay;
use super::conflict::Conflict;
use super::hold::Doubt;
use super::product::{ContainerStatus, Fit, Product, Target};
use crate::kernel::effects::Emitter;

impl<P: Product> Line<P> {
    /// Follows the settings, except that a container in use keeps its size and its bay.
    pub(super) fn arrange_bays(&mut self) {
        let empty = Bay::new(self.product.empty_container());
        let last_in_use = self
            .bays
            .iter()
            .rposition(|bay| bay.container.is_some() || bay.unknown);
        let needed = last_in_use.map_or(0, |last| last + 1);
        self.bays
            .resize(self.product.settings().bays.max(needed), empty);
        for bay in self.bays.iter_mut().filter(|bay| bay.container.is_none()) {
            bay.contents = self.product.empty_container();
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

    /// Whether the truck has been called to a bay, so that what a sensor sees there may be the next container.
    pub(super) fn truck_is_at(&self, bay: usize) -> bool {
        let is_next =
            matches!(self.agenda.front(), Some(&Task::Change { bay: changed }) if changed == bay);
        is_next && self.in_hand.command().is_some()
    }

    /// The bay in which this container is open, at this layer if one is given.
    pub(super) fn bay_with(&self, container: &str, layer: Option<u32>) -> Option<usize> {
        self.bays.iter().position(|bay| {
            bay.container.as_deref() == Some(container)
                && layer.is_none_or(|layer| layer == P::open_layer(&bay.contents))
        })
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
            bay.container = Some(name);
            self.record_open(index, out);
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
        let mut next = Bay::new(self.product.empty_container());
        next.numbers = bay.numbers.hand_over(status == ContainerStatus::Closed);
        // The truck's word may be from before all that these records do not know of.
        next.conflicts = bay
            .conflicts
            .extract_if(.., |it| it.0 == Conflict::Records)
            .collect();
        let old = std::mem::replace(bay, next);
        if old.container.is_some() {
            let status = if old.unknown || is_unsound {
                ContainerStatus::Abandoned
            } else {
                status
            };
            P::record_container(&old, status, out);
            self.totals.containers_closed += 1;
            if status == ContainerStatus::Closed {
                P::count_closed(&mut self.totals.product, &old.contents);
            }
        }
    }

    /// Drops every pose and command that counts on what a bay was believed to hold.
    pub(super) fn call_off_work_in(&mut self, bay: usize, out: &mut Emitter) {
        if self.agenda.front().and_then(Task::bay) == Some(bay) {
            debug_assert!(!self.in_hand.is_busy());
            self.withdraw_command(out);
        }
        self.forget_plans();
    }

    /// Ends a container's record where it stands, with every task that was meant for it.
    pub(super) fn abandon(&mut self, bay: usize, out: &mut Emitter) {
        self.call_off_work_in(bay, out);
        self.agenda.retain(|task| task.bay() != Some(bay));
        self.replace_container(bay, ContainerStatus::Abandoned, out);
    }

    pub(super) fn open_containers(&self) -> Vec<&str> {
        self.bays
            .iter()
            .filter_map(|bay| bay.container.as_deref())
            .collect()
    }
}
