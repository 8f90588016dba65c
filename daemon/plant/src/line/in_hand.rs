//! The one command that a cell has in hand, and the earlier ones that a person settled.
//!
//! A device that was silent may still get its command, long after packd has given up on it. So such
//! a command is only ever retried under its old id, and is remembered when it is withdrawn.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::hold::{Doubt, Hold};
use super::order::Order;
use crate::kernel::command::{CommandStatus, Device, Pending, Progress, Reply, Status};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::timeouts::Timeouts;
use crate::kernel::wait::Wait;

const MAX_SETTLED: usize = 64;

/// `T` is what the cell needs to correct its record, should a withdrawn command be done after all.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct InHand<T> {
    work: Option<Pending>,
    /// Oldest first.
    #[serde(default = "Vec::new")]
    settled: Vec<Settled<T>>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Settled<T> {
    command: Pending,
    /// What the person said.
    done: bool,
    /// Whether it may still be on its way. Commands reach a device in order, so an answer to a later
    /// one ends that, as does a person's word that the device is clear.
    awaited: bool,
    subject: Option<T>,
}

/// What a reply means for the cell's records.
pub(crate) enum Outcome<T> {
    /// It is about none of these commands.
    Unrelated,
    Unchanged,
    /// The command in hand is done.
    Done(Pending),
    /// The robot never held the item of the command in hand.
    Missed(Pending),
    /// A withdrawn command was done after all. The cell has been stopped.
    DoneLate(Pending, T),
}

impl<T> Default for InHand<T> {
    fn default() -> Self {
        Self {
            work: None,
            settled: Vec::new(),
        }
    }
}

impl<T> InHand<T> {
    pub(crate) fn command(&self) -> Option<&Pending> {
        self.work.as_ref()
    }

    /// The id of the command that only a person can now settle, or nothing.
    pub(crate) fn in_doubt(&self) -> &str {
        self.command()
            .filter(|work| work.in_doubt())
            .map_or("", Pending::id)
    }

    /// Whether a device has, or may have, a command that nobody has called off.
    pub(crate) fn is_busy(&self) -> bool {
        self.command().is_some_and(|work| !work.is_denied())
    }

    pub(crate) fn timer(&self, timeouts: &Timeouts) -> Option<(Wait, f64)> {
        self.command()?.timer(timeouts)
    }

    pub(crate) fn begin(&mut self, command: Pending) {
        debug_assert!(self.work.is_none(), "one command at a time");
        self.work = Some(command);
    }

    /// Sends the command again if a person has asked for that.
    pub(crate) fn retry(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        if let Some(work) = self.work.as_mut().filter(|work| work.is_denied()) {
            work.start_over(timeouts, out);
        }
    }

    pub(crate) fn reconnected(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        self.work
            .iter_mut()
            .for_each(|work| work.reconnected(timeouts, out));
    }

    pub(crate) fn give_up(&mut self, out: &mut Emitter) {
        self.work.iter_mut().for_each(|work| work.give_up(out));
    }

    pub(crate) fn expire(
        &mut self,
        wait: &Wait,
        timeouts: &Timeouts,
        hold: &mut Hold,
        out: &mut Emitter,
    ) {
        if let Some(work) = &mut self.work
            && let Progress::InDoubt(cause) = work.expire(wait, timeouts, out)
        {
            hold.fault(cause);
        }
    }

    pub(crate) fn reply(
        &mut self,
        from: Device,
        reply: &Reply,
        hold: &mut Hold,
        out: &mut Emitter,
    ) -> Result<Outcome<T>, Refusal> {
        let Some(work) = self.work.as_mut().filter(|work| work.id() == reply.command) else {
            return Ok(self.late_reply(from, reply, hold, out));
        };
        let progress = work.reply(from, reply, out)?;
        for earlier in &mut self.settled {
            earlier.awaited &= earlier.command.device() != from;
        }
        match progress {
            Progress::Unchanged => {}
            Progress::InDoubt(cause) => hold.fault(cause),
            Progress::Missed => {
                return Ok(self.work.take().map_or(Outcome::Unchanged, Outcome::Missed));
            }
            Progress::Done => {
                if work.is_denied() {
                    contradict(work, reply, hold, out);
                }
                return Ok(self.work.take().map_or(Outcome::Unchanged, Outcome::Done));
            }
        }
        Ok(Outcome::Unchanged)
    }

    fn late_reply(
        &mut self,
        from: Device,
        reply: &Reply,
        hold: &mut Hold,
        out: &mut Emitter,
    ) -> Outcome<T> {
        let answered = |settled: &Settled<T>| {
            settled.command.id() == reply.command && settled.command.device() == from
        };
        let Some(index) = self.settled.iter().position(answered) else {
            return Outcome::Unrelated;
        };
        match (self.settled[index].done, reply.status) {
            // The device has taken it on after all, which an earlier warning could not know.
            (false, Status::Ack) => {
                let settled = &mut self.settled[index];
                settled.awaited |= settled.may_be_done() && out.revision.weighs_evidence();
            }
            (true, Status::Ack) => {}
            (true, Status::Done) => _ = self.settled.remove(index),
            (true, Status::Failed | Status::Missed) => {
                contradict(&self.settled.remove(index).command, reply, hold, out)
            }
            // Its pose stays reserved, since a search may be under way with it.
            (false, Status::Failed | Status::Missed) => self.settled[index].awaited = false,
            (false, Status::Done) => {
                let Settled {
                    command, subject, ..
                } = self.settled.remove(index);
                command.record(CommandStatus::Done, out);
                contradict(&command, reply, hold, out);
                return subject.map_or(Outcome::Unchanged, |subject| {
                    Outcome::DoneLate(command, subject)
                });
            }
        }
        Outcome::Unchanged
    }

    /// The reply that an order stands for, if it says that a command was done after all.
    pub(crate) fn correction(&self, order: &Order) -> Option<(Device, Reply)> {
        let id = order.command.as_ref().filter(|_| order.says_done())?;
        let withdrawn = self
            .settled
            .iter()
            .filter(|it| it.may_be_done())
            .map(|it| &it.command);
        let mut denied = withdrawn.chain(self.command().filter(|work| work.is_denied()));
        let done = Reply {
            command: id.clone(),
            status: Status::Done,
            reason: Value::Null,
            pose: Value::Null,
        };
        Some((denied.find(|command| command.id() == id)?.device(), done))
    }

    /// Refuses a confirmation that is not about the command in doubt, which moves `item` if any.
    pub(crate) fn check_confirmation(
        &self,
        order: &Order,
        item: Option<&str>,
        hold: &Hold,
    ) -> Result<(), Refusal> {
        let why = match self.in_doubt() {
            "" if hold.has_fault() => {
                "action: no command is in doubt; `resume` clears the fault".into()
            }
            "" => "action: no command is in doubt".into(),
            id if order.command.as_ref().is_some_and(|named| named != id) => {
                format!("command: the one in doubt is {id}")
            }
            id if order.item().is_some() && order.item() != item => {
                let field = order.item_field();
                format!("{field}: command {id}, which is in doubt, is not for that {field}")
            }
            _ => return Ok(()),
        };
        Err(Refusal::new(Code::WrongState, why))
    }

    /// Takes a person's word that the command in doubt was carried out, and returns it.
    pub(crate) fn confirm_done(&mut self, out: &mut Emitter) -> Option<Pending> {
        let command = self.work.take()?;
        command.record(CommandStatus::ConfirmedDone, out);
        if !command.has_failed() {
            self.remember(
                Settled {
                    command: command.clone(),
                    done: true,
                    awaited: false,
                    subject: None,
                },
                out,
            );
        }
        Some(command)
    }

    /// Keeps a command that was not carried out for a retry, if its device may still get it.
    pub(crate) fn keep_for_retry(&mut self, out: &mut Emitter) -> bool {
        let silent = self.work.as_mut().filter(|work| !work.has_failed());
        let kept = silent.filter(|_| out.revision.expects_late_commands());
        kept.map(|work| work.deny(out)).is_some()
    }

    /// Calls off a command that was not carried out.
    pub(crate) fn withdraw(&mut self, subject: Option<T>, out: &mut Emitter) {
        if let Some(command) = self.work.take() {
            debug_assert!(!command.is_under_way());
            command.record(CommandStatus::ConfirmedNotDone, out);
            let awaited = !command.has_failed();
            self.remember(
                Settled {
                    command,
                    done: false,
                    awaited,
                    subject,
                },
                out,
            );
        }
    }

    fn remember(&mut self, settled: Settled<T>, out: &Emitter) {
        if self.settled.len() == MAX_SETTLED {
            let spare = self.settled.iter().position(|old| !old.may_be_done());
            self.settled.remove(spare.unwrap_or(0));
        }
        self.settled
            .extend(out.revision.expects_late_commands().then_some(settled));
    }

    /// The subjects of withdrawn commands that their device may have carried out unheard.
    pub(crate) fn possibly_done(&self) -> impl Iterator<Item = &T> {
        let silent = self.settled.iter().filter(|settled| settled.may_be_done());
        silent.filter_map(|settled| settled.subject.as_ref())
    }

    pub(crate) fn subjects_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.settled
            .iter_mut()
            .filter_map(|settled| settled.subject.as_mut())
    }

    /// Stops the cell, once, if a withdrawn command may still reach its device and is not `harmless`.
    pub(crate) fn stop_for_late_command(
        &mut self,
        harmless: impl Fn(&T) -> bool,
        hold: &mut Hold,
        out: &mut Emitter,
    ) {
        let in_the_way = |settled: &&Settled<T>| {
            settled.awaited && !settled.subject.as_ref().is_some_and(&harmless)
        };
        let Some(Settled { command, .. }) = self.settled.iter().find(in_the_way) else {
            return;
        };
        let cause = format!(
            "{} has not been heard since command {}, and may still carry it out; make sure that it will not",
            command.device().name(),
            command.id()
        );
        hold.stop(Doubt::Nothing, cause, out);
        self.settled
            .iter_mut()
            .for_each(|settled| settled.awaited = false);
    }
}

impl<T> Settled<T> {
    fn may_be_done(&self) -> bool {
        !self.done && !self.command.has_failed()
    }
}

fn contradict(command: &Pending, reply: &Reply, hold: &mut Hold, out: &mut Emitter) {
    let what = match reply.status {
        Status::Done => {
            "has done what a person confirmed as not done; the record now says done".into()
        }
        _ => format!(
            "{} of what a person confirmed as done; the record still says done",
            reply.failure()
        ),
    };
    hold.require_look(command.report(Code::Contradiction, &what, out));
}
