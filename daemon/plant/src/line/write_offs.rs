//! The ways in which an item leaves the line without being placed.

use super::Line;
use super::agenda::Task;
use super::belt::{ItemStatus, Measured, Unmeasured};
use super::product::Product;
use crate::kernel::command::Pending;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};

impl<P: Product> Line<P> {
    pub(super) fn write_off(
        &mut self,
        item: Measured<P::Item>,
        status: ItemStatus,
        out: &mut Emitter,
    ) {
        out.record(P::record_status(item.number, status));
        self.totals.missed += 1;
        self.depart(item, false);
    }

    /// Writes off an item that may still come. If it does, that is an error and not a repeat.
    pub(super) fn give_up_on(
        &mut self,
        item: Measured<P::Item>,
        status: ItemStatus,
        out: &mut Emitter,
    ) {
        let id = item.id.clone();
        self.write_off(item, status, out);
        self.belt.forget_gone(&id);
    }

    /// Records an item that was never accepted, so that its arrival raises no second error.
    pub(super) fn pass_by(
        &mut self,
        Unmeasured { number, id }: Unmeasured,
        item: Option<&P::Item>,
        status: ItemStatus,
        out: &mut Emitter,
    ) {
        P::record_seen(number, id.clone(), item, status, out);
        self.belt.remember_gone(id);
        self.totals.missed += 1;
    }

    /// Writes off the item that the robot never held. Too many in a row are a fault.
    pub(super) fn missed(&mut self, command: &Pending, out: &mut Emitter) {
        self.drop_ready(0, ItemStatus::Missed, out);
        self.missed_in_a_row = self.missed_in_a_row.saturating_add(1);
        if self.missed_in_a_row > self.product.settings().max_missed {
            let what = format!(
                "has missed {} in a row",
                std::mem::take(&mut self.missed_in_a_row)
            );
            self.hold
                .fault(command.report(Code::DeviceFailed, &what, out));
        }
    }

    pub(super) fn never_measured(&mut self, number: u64, out: &mut Emitter) {
        if let Some(item) = self.belt.take_unmeasured(|item| item.number == number) {
            let why = format!(
                "{}: `{}` arrived but was never measured, and is not packed",
                P::ITEM,
                item.id
            );
            out.report("in/conveyor", Refusal::new(Code::Unmeasured, why), None);
            self.reused_ids.passed_unmeasured(&item.id);
            self.pass_by(item, None, ItemStatus::Unmeasured, out);
        }
    }

    /// Whether nothing keeps the items on the belt from arriving.
    pub(super) fn awaits_items(&self) -> bool {
        !self.stands_still() && self.agenda.is_empty() && self.belt.coming().next().is_some()
    }

    /// Counts a tick against the items that should have arrived, and writes off those long overdue.
    pub(super) fn age_belt(&mut self, out: &mut Emitter) {
        if !self.awaits_items() {
            return;
        }
        let timeouts = self.product.settings().timeouts;
        // A full belt refuses real items, so it is given one whole tick and no more.
        let ticks = if self.is_full() {
            1.0
        } else {
            (timeouts.arrival / timeouts.repeat).ceil()
        };
        let missing = self.belt.age(ticks as u32);
        if let Some(first) = missing.first() {
            let why = format!(
                "{}: {} never arrived, from `{}` on, and are written off",
                P::ITEM,
                missing.len(),
                first.id
            );
            out.report("in/conveyor", Refusal::new(Code::Missing, why), None);
        }
        let limit = self.product.settings().belt_limit;
        self.belt.keep_overdue(missing.clone(), limit);
        missing
            .into_iter()
            .for_each(|item| self.give_up_on(item, ItemStatus::Missing, out));
    }

    /// Takes back the write-off of an overdue item that has arrived, and of those behind it.
    pub(super) fn revive(&mut self, id: &str, out: &mut Emitter) {
        for number in self.belt.revive(id) {
            out.record(P::record_status(number, ItemStatus::Waiting));
            self.totals.missed = self.totals.missed.saturating_sub(1);
        }
    }

    /// Writes off the item at this place in the agenda, for which no device is at work.
    pub(super) fn drop_ready(&mut self, index: usize, status: ItemStatus, out: &mut Emitter) {
        if index == 0 {
            self.withdraw_command(out);
        }
        if let Some(Task::Pack { item, .. }) = self.agenda.remove(index) {
            self.write_off(item, status, out);
        }
    }

    /// Writes off every item that was reported ready, but one that the robot is busy with, and number `kept`.
    pub(super) fn clear_pick_point(&mut self, kept: Option<u64>, out: &mut Emitter) {
        self.reused_ids.expire_all();
        for index in (usize::from(self.in_hand.is_busy())..self.agenda.len()).rev() {
            if self.agenda[index]
                .item()
                .is_some_and(|item| Some(item.number) != kept)
            {
                self.drop_ready(index, ItemStatus::Cleared, out);
            }
        }
        while let Some(item) = self.belt.take_unmeasured(|_| true) {
            self.reused_ids.passed_unmeasured(&item.id);
            self.pass_by(item, None, ItemStatus::Cleared, out);
        }
    }

    pub(super) fn clear_belt(&mut self, out: &mut Emitter) {
        self.clear_pick_point(None, out);
        self.forget_coming_items(out);
    }

    /// Writes off every item that has been measured and has not arrived.
    pub(super) fn forget_coming_items(&mut self, out: &mut Emitter) {
        for item in self.belt.clear() {
            self.give_up_on(item, ItemStatus::Cleared, out);
        }
    }
}
