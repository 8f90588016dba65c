//! What the camera and the conveyor report: items measured, arrived and lost.

use std::collections::VecDeque;

use jobs::internal::check_id;
use jobs::read_fields;
use serde::{Deserialize, Serialize};

use super::Line;
use super::agenda::Task;
use super::belt::{BeltEvent, ItemStatus, Measured, Movement, Unmeasured};
use super::hold::Doubt;
use super::product::Product;
use crate::kernel::cell::Incoming;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::repeats::{Fingerprint, Heard, Memory};

const MAX_MEASURED_AGAIN: usize = 64;
const MAX_AWAITED: usize = 64;

/// All that is needed of a measurement to follow its item, however wrong the rest is.
#[derive(Deserialize)]
struct Named {
    id: String,
}

/// The measurements of items that have left the line.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Departed {
    /// Each with whether a repeat of it would be worth a warning: its item was placed, and packd
    /// has been connected ever since it was measured.
    pub(super) measurements: Memory<bool>,
    /// The ids of those that came again.
    measured_again: VecDeque<String>,
    /// The latest item's number when packd last connected. Receipts up to it may have been lost.
    seen_before_connection: u64,
}

impl Departed {
    pub(super) fn connected(&mut self, seen: u64) {
        self.seen_before_connection = seen;
        self.measurements
            .notes_mut()
            .for_each(|warns| *warns = false);
    }
}

impl<P: Product> Line<P> {
    pub(super) fn measured(
        &mut self,
        message: &Incoming,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let Named { id } = read_fields(message.body)?;
        check_id("id", &id)?;
        let read = self.product.read(message.body);
        // Only what packd reads counts, so a timestamp on each sending does not make a new item.
        let fingerprint = match &read {
            Ok(item) => Fingerprint::of(&(&id, item)),
            Err(why) => Fingerprint::of(&(&id, why.to_string())),
        };
        let heard = self.departed.measurements.find(fingerprint);
        if self.revision.judges_repeats() {
            let is_this =
                |known: &Measured<P::Item>| known.id == id && read.as_ref() == Ok(&known.item);
            if self.belt.coming().chain(self.ready()).any(is_this) {
                return Ok(());
            }
            if let (Heard::Lately(warns), _) | (Heard::LongAgo(warns), true) =
                (heard, message.whole.retained)
            {
                return self.measured_again(id, fingerprint, warns);
            }
            self.make_way_for(&id, out);
        }
        let arrived = self.belt.take_unmeasured(|item| item.id == id);
        let number = match &arrived {
            Some(arrived) => arrived.number,
            None => {
                self.require_room()?;
                self.belt.next_number()
            }
        };
        let others_are_ahead = self.belt.in_order().next().is_some();
        let earlier = self
            .reused_ids
            .measured(&id, arrived.is_some(), others_are_ahead);
        if heard == Heard::Never {
            self.departed.measurements.sender_moved_on();
        }
        let admitted = match read {
            Ok(item) => match self.product.admit(&item) {
                Ok(()) => Ok(item),
                Err(refusal) => Err((Some(item), refusal)),
            },
            Err(why) => Err((None, why.into())),
        };
        let mut measured = match admitted {
            Ok(item) => Measured::new(number, id, item),
            Err((item, refusal)) => {
                self.remember_measurement(fingerprint, false);
                self.pass_by(
                    Unmeasured { number, id },
                    item.as_ref(),
                    ItemStatus::Rejected,
                    out,
                );
                return Err(refusal);
            }
        };
        measured.doubtful = heard != Heard::Never || earlier.is_doubtful;
        P::record_seen(
            number,
            measured.id.clone(),
            Some(&measured.item),
            ItemStatus::Waiting,
            out,
        );
        match earlier.has_arrived {
            true => self.arrive(measured, out),
            false => self.belt.push(measured),
        }
        Ok(())
    }

    fn measured_again(
        &mut self,
        id: String,
        fingerprint: Fingerprint,
        warns: bool,
    ) -> Result<(), Refusal> {
        self.remember_measurement(fingerprint, false);
        if self.reused_ids.forget(&id) && warns {
            return self.refuse_repeat(&id);
        }
        let again = &mut self.departed.measured_again;
        if warns && !again.contains(&id) {
            again.push_front(id);
            again.truncate(MAX_MEASURED_AGAIN);
        }
        Ok(())
    }

    /// Both messages about a placed item have come again, and may have been meant for a new one.
    fn refuse_repeat(&self, id: &str) -> Result<(), Refusal> {
        // For the latest item, two lost receipts are by far the likeliest cause.
        if self.belt.gone_since(id) == Some(0) {
            return Ok(());
        }
        let why = format!(
            "{}: `{id}` was placed seconds ago with the same measurement, so this is taken for a repeat and is not packed",
            P::ITEM
        );
        Err(Refusal::new(Code::Repeat, why))
    }

    /// An id means the item that was last measured under it.
    fn make_way_for(&mut self, id: &str, out: &mut Emitter) {
        self.belt.note_id(id);
        self.departed.measured_again.retain(|again| again != id);
        while let Some(earlier) = self.belt.take(id) {
            out.record(P::record_status(earlier.number, ItemStatus::Replaced));
            self.remember_measurement(earlier.fingerprint(), false);
        }
    }

    pub(super) fn moved(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        let Movement { event, id } = read_fields::<P::Movement>(message.body)?.into();
        check_id(P::ITEM, &id)?;
        let own_id = message
            .whole
            .id()
            .filter(|_| self.revision.judges_repeats());
        match event {
            BeltEvent::Arrived => self.arrived(&id, own_id.map(Fingerprint::of), out),
            BeltEvent::Lost => self.lost(&id, out),
        }
    }

    fn arrived(
        &mut self,
        id: &str,
        arrival: Option<Fingerprint>,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        if arrival.is_some()
            && self
                .ready()
                .any(|item| item.id == id && item.arrival == arrival)
        {
            return Ok(());
        }
        let arrivals_lead = self.reused_ids.arrivals_lead() && self.revision.weighs_evidence();
        if let Some(outdated) = self.belt.take_outdated(id, self.arrivals_surely_lead()) {
            self.reused_ids.count_order(false);
            self.give_up_on(outdated, ItemStatus::Missing, out);
        }
        if !arrivals_lead {
            self.revive(id, out);
        }
        if let Some(mut item) = self.belt.take(id) {
            self.reused_ids.arrived(id);
            self.reused_ids.count_order(false);
            item.arrival = arrival;
            self.arrive(item, out);
        } else if let Some(index) = self
            .departed
            .measured_again
            .iter()
            .position(|again| again == id)
        {
            self.departed.measured_again.remove(index);
            self.refuse_repeat(id)?;
        } else if self.belt.unmeasured().iter().all(|item| item.id != id) {
            self.arrived_unmeasured(id, arrivals_lead)?;
        }
        Ok(())
    }

    fn arrivals_surely_lead(&self) -> bool {
        self.reused_ids.arrivals_surely_lead() && self.revision.weighs_evidence()
    }

    /// The numbers of the measured items whose arrival should be a moment away.
    pub(super) fn awaited_arrivals(&self) -> impl Iterator<Item = u64> {
        let most = MAX_AWAITED * usize::from(self.arrivals_surely_lead());
        self.belt
            .coming()
            .take(most)
            .filter(|item| !item.is_alone)
            .map(|item| item.number)
    }

    /// Takes an arrival for which no measurement waits: an early one, or a repeat.
    fn arrived_unmeasured(&mut self, id: &str, arrivals_lead: bool) -> Result<(), Refusal> {
        let is_used = self.place_in_agenda(id).is_some() || self.belt.gone_since(id).is_some();
        let is_old = self.reused_ids.is_old(id) && self.revision.weighs_evidence();
        if is_used && self.revision.judges_repeats() {
            self.belt.note_old_arrival(id, self.hold.is_held());
        }
        // A repeat would have to be a whole lap late to follow the id that it followed before.
        if !is_used || (is_old && self.belt.left_after(id, self.reused_ids.last_arrival())) {
            self.require_room()?;
            self.reused_ids.arrived(id);
            self.belt.push_unmeasured(id);
        } else if is_old || arrivals_lead {
            self.reused_ids.arrived_again(id);
        } else if id != self.reused_ids.last_arrival() && self.revision.weighs_evidence() {
            // Most likely a repeat, but a new measurement under its id would leave a doubt.
            self.reused_ids.passed_unmeasured(id);
        }
        Ok(())
    }

    fn arrive(&mut self, item: Measured<P::Item>, out: &mut Emitter) {
        let spreads_doubt = item.doubtful && self.revision.weighs_evidence();
        for missing in self.belt.overtake(item.number, spreads_doubt) {
            self.write_off(missing, ItemStatus::Missing, out);
        }
        // While the belt is in doubt, the `resume` decides. Any other hold would let the item through.
        if self.conveyor_lags && self.hold.doubt() == Doubt::Nothing {
            let why = format!(
                "{}: `{}` may have arrived while packd was away, and is not packed",
                P::ITEM,
                item.id
            );
            out.report("in/conveyor", Refusal::new(Code::Stale, why), None);
            return self.write_off(item, ItemStatus::Cleared, out);
        }
        if item.doubtful && self.hold.doubt() == Doubt::Nothing {
            let cause = format!(
                "{} `{}` is reported just as an earlier one was: a device has restarted its count, or repeats old messages",
                P::ITEM,
                item.id
            );
            self.hold.stop(Doubt::Belt, cause, out);
        }
        if self.conveyor.has_ignored_stop() && !self.hold.is_held() {
            let cause = format!(
                "the conveyor has not obeyed its stop, and {} `{}` has arrived, which may have passed since",
                P::ITEM,
                item.id
            );
            self.hold.stop(Doubt::Belt, cause, out);
        }
        self.agenda.push_back(Task::pack(item));
    }

    fn lost(&mut self, id: &str, out: &mut Emitter) -> Result<(), Refusal> {
        if let Some(index) = self.place_in_agenda(id) {
            // Once the robot has its command, only the robot or a person can say what became of the item.
            if index > 0 || !self.in_hand.is_busy() {
                self.drop_ready(index, ItemStatus::Lost, out);
            }
        } else if let Some(item) = self.belt.take(id) {
            self.write_off(item, ItemStatus::Lost, out);
        } else if let Some(item) = self.belt.take_unmeasured(|item| item.id == id) {
            self.pass_by(item, None, ItemStatus::Lost, out);
        } else if !self.belt.forget_overdue(id) && self.belt.gone_since(id).is_none() {
            let why = format!("{}: `{id}` was never seen", P::ITEM);
            return Err(Refusal::new(P::UNKNOWN_ITEM, why));
        }
        Ok(())
    }

    /// Notes that a measured item has left the line, so that repeats of its messages do nothing.
    pub(super) fn depart(&mut self, item: Measured<P::Item>, placed: bool) {
        let warns = placed && item.number > self.departed.seen_before_connection;
        self.remember_measurement(item.fingerprint(), warns);
        self.belt.remember_gone(item.id);
    }

    pub(super) fn remember_measurement(&mut self, fingerprint: Fingerprint, warns: bool) {
        if self.revision.judges_repeats() {
            self.departed.measurements.remember(fingerprint, warns);
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.belt.len() + self.agenda.len() >= self.product.settings().belt_limit
    }

    fn require_room(&self) -> Result<(), Refusal> {
        if !self.is_full() {
            return Ok(());
        }
        let limit = self.product.settings().belt_limit;
        let why = format!("belt_limit: {limit} items are already waiting");
        Err(Refusal::new(Code::Busy, why))
    }
}
