//! Why a cell stands still, and which of a person's orders may start it again.

use jobs::read_fields;
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize};

use super::order::{Action, Order};
use crate::kernel::cell::Incoming;
use crate::kernel::command::Pending;
use crate::kernel::effects::Emitter;
use crate::kernel::interruption::Interruption;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::repeats::{Fingerprint, Heard, Memory};
use crate::kernel::timeouts::Timeouts;
use crate::kernel::wait::Wait;

/// The most causes that the state lists.
const MAX_CHECKS: usize = 8;
/// This many messages within the wait for the backlog mean that it is still coming in.
const BACKLOG_STEP: u64 = 50;

/// How much of what the cell knows may no longer be true.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Doubt {
    #[default]
    Nothing,
    /// Whether the items that were reported ready still lie there.
    Belt,
    /// Also what has been put into the containers.
    Records,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Hold {
    paused: bool,
    /// A device's or the packer's. Confirming a command clears them too.
    #[serde(alias = "fault", deserialize_with = "one_or_many")]
    faults: Vec<String>,
    /// Things for a person to look at. Only `resume` clears them.
    checks: Vec<String>,
    doubt: Doubt,
    /// Counts the causes, so that an order can say which it answers.
    holds: u64,
    /// An interruption that holds the cell as soon as it has work.
    unannounced: Option<(Doubt, String)>,
    /// Set while messages from during an interruption may still be coming in.
    in_backlog: bool,
    backlog_messages: u64,
    /// Each with `holds` as it was when the order was obeyed.
    orders: Memory<Option<u64>>,
}

/// The part of a cell's state that is about its hold.
#[derive(Serialize, JsonSchema)]
pub(crate) struct HoldStatus {
    /// Why the cell has stopped; empty if it has not, or is only paused.
    pub(crate) fault: String,
    /// 1 if a person has paused it, which a fault hides from `status`; else 0.
    paused: u8,
    /// Rises with each new cause to stand still.
    hold: u64,
    /// `belt` or `records` if packd no longer trusts what it knows of them; else empty.
    pub(super) distrusts: &'static str,
}

/// Release 0.1.0 stored a loader's one fault as text or null.
fn one_or_many<'de, D: Deserializer<'de>>(stored: D) -> Result<Vec<String>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Faults {
        Many(Vec<String>),
        One(Option<String>),
    }
    Ok(match Faults::deserialize(stored)? {
        Faults::Many(faults) => faults,
        Faults::One(fault) => fault.into_iter().collect(),
    })
}

impl Hold {
    /// Whether a person has to act before anything more moves.
    pub(crate) fn is_held(&self) -> bool {
        self.paused || self.has_fault()
    }

    pub(crate) fn has_fault(&self) -> bool {
        !self.faults.is_empty() || !self.checks.is_empty()
    }

    pub(crate) fn doubt(&self) -> Doubt {
        self.doubt
    }

    pub(crate) fn status(&self) -> HoldStatus {
        HoldStatus {
            fault: [&self.checks[..], &self.faults].concat().join("; "),
            paused: self.paused.into(),
            hold: self.holds,
            distrusts: match self.doubt {
                Doubt::Nothing => "",
                Doubt::Belt => "belt",
                Doubt::Records => "records",
            },
        }
    }

    /// A second pause counts too: a `resume` from before it must not end it.
    pub(crate) fn pause(&mut self, out: &Emitter) {
        self.holds += u64::from(!self.paused || out.revision.weighs_evidence());
        self.paused = true;
    }

    /// Takes a cause that has been published.
    pub(crate) fn fault(&mut self, cause: String) {
        self.holds += 1;
        self.faults.push(cause);
    }

    /// Takes a cause that has been published, and that only `resume` clears.
    pub(crate) fn require_look(&mut self, cause: String) {
        self.holds += 1;
        if self.checks.len() < MAX_CHECKS && !self.checks.contains(&cause) {
            self.checks.push(cause);
        }
    }

    /// Publishes a cause, and holds until `resume`.
    pub(crate) fn stop(&mut self, doubt: Doubt, cause: String, out: &mut Emitter) {
        self.doubt = self.doubt.max(doubt);
        self.require_look(out.report("state", Refusal::new(Code::Held, cause), None));
    }

    pub(crate) fn clear_faults(&mut self) {
        self.faults.clear();
    }

    /// Drops one cause, which a person has answered.
    pub(crate) fn withdraw(&mut self, cause: &str) {
        self.checks.retain(|check| check != cause);
    }

    /// Says whether the records were in doubt, and leaves that to the caller.
    pub(super) fn take_doubt_of_records(&mut self) -> bool {
        let doubt = self.doubt;
        self.doubt = doubt.min(Doubt::Belt);
        doubt == Doubt::Records
    }

    /// A person has put empty containers in place.
    pub(super) fn forget_interruption(&mut self) {
        self.unannounced = None;
    }

    /// Ends the hold, and returns what was in doubt.
    pub(crate) fn resume(&mut self) -> Doubt {
        self.paused = false;
        self.faults.clear();
        self.checks.clear();
        std::mem::take(&mut self.doubt)
    }

    pub(crate) fn interrupt(&mut self, interruption: &Interruption) {
        let doubt = match interruption.outdates_records() {
            true => Doubt::Records,
            false => Doubt::Belt,
        };
        if self
            .unannounced
            .as_ref()
            .is_none_or(|(earlier, _)| *earlier <= doubt)
        {
            self.unannounced = Some((doubt, interruption.to_string()));
        }
        self.in_backlog = true;
        self.backlog_messages = (self.backlog_messages / BACKLOG_STEP + 1) * BACKLOG_STEP;
    }

    /// Holds for an interruption, now that the cell has work. Says whether there was one.
    pub(crate) fn announce_interruption(&mut self, out: &mut Emitter) -> bool {
        let interruption = self.unannounced.take();
        interruption
            .map(|(doubt, cause)| self.stop(doubt, cause, out))
            .is_some()
    }

    pub(crate) fn count_message(&mut self) {
        self.backlog_messages += u64::from(self.in_backlog);
    }

    pub(crate) fn backlog_timer(&self, timeouts: &Timeouts) -> Option<(Wait, f64)> {
        let wait = Wait::Backlog(self.backlog_messages / BACKLOG_STEP);
        self.in_backlog.then_some((wait, timeouts.backlog))
    }

    /// An interruption that found no work is forgotten, unless its doubt is more than `up_to`.
    pub(crate) fn end_backlog(&mut self, up_to: Doubt) {
        self.in_backlog = false;
        self.unannounced.take_if(|(doubt, _)| *doubt <= up_to);
    }

    pub(crate) fn tick(&mut self) {
        self.orders.tick(|_| false);
        self.orders.forget_old();
    }

    pub(crate) fn is_ageing(&self) -> bool {
        self.orders.is_ageing()
    }

    /// A pause is obeyed even if the rest of its order is refused.
    pub(crate) fn read_order(
        &mut self,
        message: &Incoming,
        out: &Emitter,
    ) -> Result<Order, Refusal> {
        let order = read_fields(message.body);
        if order.is_err() && read_fields(&message.body["action"]) == Ok(Action::Pause) {
            self.pause(out);
        }
        Ok(order?)
    }

    /// Says whether to obey an order, or only to give it its receipt. `work` is the command in hand.
    pub(crate) fn admit(
        &mut self,
        order: &Order,
        message: &Incoming,
        work: Option<&Pending>,
        out: &Emitter,
    ) -> Result<bool, Refusal> {
        let id = message.whole.id().filter(|_| out.revision.judges_repeats());
        let fingerprint = id.map(|id| Fingerprint::of(&(id, order)));
        if order.action == Action::Pause {
            self.admit_pause(fingerprint);
            return Ok(true);
        }
        if message.whole.retained {
            let why = "retain: a broker may deliver a retained order again at any time; send it without the flag";
            return Err(Refusal::new(Code::Stale, why));
        }
        if let Some(Heard::Lately(obeyed_at)) = fingerprint.map(|known| self.orders.find(known)) {
            let why = "id: an order with this id came seconds ago, so this is taken for its repeat; wait, or give it a new id";
            return match self.is_held() && obeyed_at != Some(self.holds) {
                true => Err(Refusal::new(Code::Repeat, why)),
                false => Ok(false),
            };
        }
        if let Some(work) = work
            .filter(|work| work.in_doubt() && order.action == Action::Resume && !self.in_backlog)
        {
            let why = format!(
                "action: first confirm whether command {} was carried out",
                work.id()
            );
            return Err(Refusal::new(Code::WrongState, why));
        }
        if let Some(fingerprint) = fingerprint {
            self.orders
                .remember(fingerprint, (!self.in_backlog).then_some(self.holds));
        }
        if self.in_backlog {
            let why = "action: may have been sent while packd was away; if it still applies, send it again in a few seconds";
            return Err(Refusal::new(Code::Stale, why));
        }
        if order.hold.is_some_and(|seen| seen != self.holds) {
            let why = format!("hold: is now {}; read the cell's state again", self.holds);
            return Err(Refusal::new(Code::WrongState, why));
        }
        Ok(true)
    }

    /// A pause is always obeyed. If it is a repeat, the `resume` that followed it may come again too.
    fn admit_pause(&mut self, fingerprint: Option<Fingerprint>) {
        let Some(fingerprint) = fingerprint else {
            return;
        };
        if !self.is_held() && self.orders.count_after(fingerprint) == Some(1) {
            self.orders.forget_latest();
        }
        self.orders.remember(fingerprint, None);
    }
}
