//! Which of a job cell's messages are repeats.

use jobs::JobKind;

use super::JobCell;
use crate::kernel::cell::Incoming;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::repeats::{Fingerprint, Heard};
use crate::line::{Doubt, Order};

/// Nothing for a message without an id, since sending that twice may be meant, unless it is the
/// broker that may send it twice.
fn fingerprint(message: &Incoming, out: &Emitter) -> Option<Fingerprint> {
    let may_repeat = message.whole.id().is_some() || message.whole.retained;
    (may_repeat && out.revision.judges_repeats())
        .then(|| Fingerprint::of(&(message.source, message.body)))
}

impl JobCell {
    /// A request is a repeat while its job is unfinished, and shortly after. Later it is run again.
    pub(super) fn enqueue_once(
        &mut self,
        kind: JobKind,
        message: &Incoming,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let Some(fingerprint) = fingerprint(message, out) else {
            return self.enqueue(kind, message, out);
        };
        let heard = self.requests.find(fingerprint);
        if let (Heard::Lately(job), _) | (Heard::LongAgo(job), true) =
            (heard, message.whole.retained)
        {
            self.requests.remember(fingerprint, job);
            return Ok(());
        }
        let queued = self.enqueue(kind, message, out);
        if !queued
            .as_ref()
            .is_err_and(|refusal| refusal.code == Code::Busy)
        {
            self.requests
                .remember(fingerprint, queued.is_ok().then_some(self.jobs_received));
        }
        queued?;
        if let (Heard::LongAgo(Some(_)), Some(job)) =
            (heard, self.queue.back().filter(|job| job.execute))
        {
            let cause = format!(
                "job `{}` has come again just as it was; `resume` cancels it, unless `retry` is true",
                job.name
            );
            self.sent_again.push(job.name.clone());
            self.loader.hold.stop(Doubt::Nothing, cause, out);
        }
        Ok(())
    }

    /// A `resume` may be meant for another stop, so it must not by itself load the same boxes twice.
    pub(super) fn settle_loads_sent_again(&mut self, resume: &Order, out: &mut Emitter) {
        for name in std::mem::take(&mut self.sent_again) {
            if !resume.retries() {
                self.cancel_queued(&name, out);
                self.loader.cancel(&name);
            }
        }
    }

    /// A cancellation is always obeyed, but its repeat is no error.
    pub(super) fn repeats_cancellation(&mut self, message: &Incoming, out: &Emitter) -> bool {
        fingerprint(message, out).is_some_and(|fingerprint| {
            let heard = self.requests.find(fingerprint);
            self.requests.remember(fingerprint, None);
            matches!(heard, Heard::Lately(_))
        })
    }

    /// Says whether to obey an activation or a deactivation. The repeat of one must not undo a later one.
    pub(super) fn admit_switch(
        &mut self,
        message: &Incoming,
        out: &Emitter,
    ) -> Result<bool, Refusal> {
        let Some(fingerprint) = fingerprint(message, out) else {
            return Ok(true);
        };
        match (self.switches.find(fingerprint), message.whole.retained) {
            (Heard::Lately(()) | Heard::LongAgo(()), true) => return Ok(false),
            (Heard::Lately(()), false) if self.switches.count_after(fingerprint) != Some(0) => {
                let why = "id: this came seconds ago and was overruled, so it is taken for a repeat; wait, or give it a new id";
                return Err(Refusal::new(Code::Repeat, why));
            }
            _ => self.switches.remember(fingerprint, ()),
        }
        Ok(true)
    }

    pub(super) fn is_ageing(&self) -> bool {
        self.requests.is_ageing() || self.switches.is_ageing() || self.loader.hold.is_ageing()
    }

    pub(super) fn tick(&mut self) {
        self.ticks += 1;
        let is_unfinished = |number| {
            self.loader.has_job(number) || self.queue.iter().any(|job| job.number == number)
        };
        self.requests.tick(|job| job.is_some_and(is_unfinished));
        self.switches.tick(|()| false);
        self.loader.hold.tick();
    }
}
