//! A cell that takes requests, solves them one at a time, and can load or play the results.

mod channels;
mod job_status;
mod last_container;
mod loader;
mod queue;
mod repeats;
mod schedule;
mod settings;
mod source;
mod status;
mod steps;
mod versions;

pub(crate) use status::DESCRIPTION;

use std::collections::VecDeque;
use std::ops::Range;

use jobs::read_fields;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::kernel::cell::{Attachments, Cell, Incoming, StoredCell};
use crate::kernel::command::Device;
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::interruption::Interruption;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::repeats::Memory;
use crate::kernel::revision::Revision;
use crate::kernel::search::Search;
use crate::kernel::ticket::{Answer, Ticket};
use crate::kernel::wait::Wait;
use crate::line::Doubt;
pub(crate) use channels::channels;
use loader::Loader;
use queue::Job;
use schedule::{CellParts, Library, Playout};
pub use settings::JobSettings;
use source::Source;

/// The whole state of a job cell. It is stored as JSON: a new field needs a default.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct JobCell {
    #[serde(skip)]
    settings: JobSettings,
    /// Each waiting job's request and each load's steps, which are too large to store at every event.
    #[serde(skip)]
    attachments: Attachments,
    jobs_received: u64,
    /// The job at the front is the one that runs.
    queue: VecDeque<Job>,
    loader: Loader,
    jobs_done: u64,
    jobs_failed: u64,
    #[serde(default)]
    library: Library,
    #[serde(default)]
    playout: Playout,
    /// Each with the number of its job, if it made one.
    #[serde(default)]
    requests: Memory<Option<u64>>,
    /// The loads that may be mere repeats of finished ones, until a person has said.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    sent_again: Vec<String>,
    /// Activations and deactivations.
    #[serde(default)]
    switches: Memory<()>,
    #[serde(default)]
    ticks: u64,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Cancellation {
    /// The job to cancel. Without it, `id` names the job.
    job: Option<String>,
    id: Option<String>,
}

impl JobCell {
    fn has_loads(&self) -> bool {
        self.loader.len() > 0 || self.has_queued_loads()
    }

    fn has_queued_loads(&self) -> bool {
        self.queue.iter().any(|job| job.execute && !job.cancelled)
    }

    fn announce_interruption(&mut self, out: &mut Emitter) {
        if self.has_loads() {
            self.loader.hold.announce_interruption(out);
        }
    }

    fn playout(&mut self) -> (&mut Playout, CellParts<'_>) {
        let parts = CellParts {
            ids: &mut self.loader.ids,
            timeouts: &self.settings.timeouts,
            attachments: &self.attachments,
        };
        (&mut self.playout, parts)
    }

    fn cancel(
        &mut self,
        Cancellation { job, id }: Cancellation,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let name = job
            .or(id)
            .ok_or_else(|| Refusal::new(Code::Invalid, "job: is missing"))?;
        let found = self.cancel_queued(&name, out) | self.loader.cancel(&name);
        // In a shared cell every daemon hears it, and only one has the job.
        if found || self.settings.shared {
            return Ok(());
        }
        Err(Refusal::new(
            Code::UnknownJob,
            format!("job: `{name}` is not waiting, running or loading"),
        ))
    }
}

impl Cell for JobCell {
    fn begin_run(&mut self, id_prefix: &str, out: &mut Emitter) {
        self.loader.ids.begin_run(id_prefix, out.cell);
    }

    fn message(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        self.loader.hold.count_message();
        match Source::named(message.source)? {
            Source::Request(kind) => self.enqueue_once(kind, message, out),
            Source::Cancel => {
                let cancelled = self.cancel(read_fields(message.body)?, out);
                if self.repeats_cancellation(message, out) {
                    Ok(())
                } else {
                    cancelled
                }
            }
            Source::Load => self
                .loader
                .reply(Device::Load, &read_fields(message.body)?, out),
            Source::Truck => self
                .loader
                .reply(Device::Truck, &read_fields(message.body)?, out),
            Source::Operator => {
                let order = self.loader.hold.read_order(message, out)?;
                order.check_hold(self.settings.require_hold)?;
                if self
                    .loader
                    .operate(&order, message, self.has_queued_loads(), out)?
                {
                    self.settle_loads_sent_again(&order, out);
                    self.loader.answer_for_last_container();
                    self.playout.release(out);
                }
                Ok(())
            }
            Source::Activate => {
                let activation = read_fields(message.body)?;
                if self.admit_switch(message, out)? {
                    self.playout
                        .activate(activation, &self.library, &self.attachments, out)?;
                }
                Ok(())
            }
            Source::Deactivate => {
                let deactivation = read_fields(message.body)?;
                if self.admit_switch(message, out)? {
                    self.playout.deactivate(deactivation, out);
                }
                Ok(())
            }
            Source::Playout => {
                self.playout
                    .reply(&read_fields(message.body)?, &self.loader.ids, out)
            }
        }
    }

    fn connected(&mut self, out: &mut Emitter) {
        self.loader
            .in_hand
            .reconnected(&self.settings.timeouts, out);
        let (playout, mut cell) = self.playout();
        playout.connected(&mut cell, out);
    }

    fn interrupted(&mut self, interruption: &Interruption, out: &mut Emitter) {
        // With a load in hand, a person is asked for its count instead.
        if let (Interruption::Replaced { left, .. }, false) = (interruption, self.has_loads()) {
            return left
                .iter()
                .for_each(|job| self.loader.expect_container_of(job));
        }
        self.loader.hold.interrupt(interruption);
        self.loader.in_hand.give_up(out);
        self.announce_interruption(out);
        // After a mere absence the clock still says what is on air.
        if interruption.outdates_records() {
            self.playout.hold(&interruption.to_string(), out);
        }
    }

    fn expire(&mut self, wait: &Wait, out: &mut Emitter) {
        let (in_hand, hold) = (&mut self.loader.in_hand, &mut self.loader.hold);
        match wait {
            Wait::Reply { .. } => in_hand.expire(wait, &self.settings.timeouts, hold, out),
            Wait::Backlog(_) => hold.end_backlog(Doubt::Records),
            Wait::Tick(_) => self.tick(),
            Wait::Playout(_) | Wait::Measurement(_) | Wait::ReusedId(_) | Wait::Arrival(_) => {}
        }
        let (playout, mut cell) = self.playout();
        playout.expire(wait, &mut cell, out);
    }

    fn answer(&mut self, answer: &Answer, out: &mut Emitter) {
        self.finish_job(answer, out);
    }

    fn advance(&mut self, out: &mut Emitter) {
        self.announce_interruption(out);
        self.begin_job(out);
        self.loader
            .advance(&self.settings, &mut self.attachments, out);
        let (playout, mut cell) = self.playout();
        playout.advance(&mut cell, out);
    }

    fn timers(&self) -> Vec<(Wait, f64)> {
        let timeouts = &self.settings.timeouts;
        let waits = [
            self.loader.in_hand.timer(timeouts),
            self.playout.timer(timeouts),
            self.loader.hold.backlog_timer(timeouts),
            self.is_ageing()
                .then_some((Wait::Tick(self.ticks), timeouts.repeat)),
        ];
        waits.into_iter().flatten().collect()
    }

    fn window(&self) -> Option<(Wait, Range<i64>)> {
        self.playout.window()
    }

    fn search_key(&self) -> Option<String> {
        self.queue.front().map(Job::request_key)
    }

    fn search(&self, ticket: Ticket) -> Option<Search> {
        self.job_search(ticket)
    }

    fn cuts_search_short(&self) -> bool {
        self.queue.front().is_some_and(|job| job.cancelled)
    }

    fn drives_devices(&self) -> bool {
        self.has_loads() || self.loader.hold.is_held() || self.playout.edition().is_some()
    }

    fn compare_state(&self, kept: &Value) -> Option<Option<String>> {
        let jobs = ["loading", "container_of"].map(|field| kept[field].as_str());
        let job = jobs.into_iter().flatten().find(|job| !job.is_empty());
        let is_foreign = self.loader.ids.is_foreign(kept["last_command"].as_str());
        let is_news =
            (job.is_some() || self.has_loads()) && self.loader.hold.doubt() != Doubt::Records;
        (is_foreign && is_news)
            .then(|| job.unwrap_or_default().into())
            .map(Some)
    }

    fn status(&self) -> String {
        to_json(&self.status_payload())
    }

    fn save(&self) -> (String, Attachments) {
        (to_json(self), self.attachments.clone())
    }
}

impl StoredCell for JobCell {
    type Settings = JobSettings;

    fn prepare(&mut self, settings: &JobSettings, _: Revision, attachments: Attachments) {
        self.settings = settings.clone();
        self.attachments = attachments;
        self.loader.attach(&self.attachments);
    }

    fn unfinished(&self) -> Option<String> {
        let load = self.has_loads().then_some("an unfinished load");
        let schedule = self.playout.edition().map(|_| "an active schedule");
        load.or(schedule).map(Into::into)
    }

    fn hold_for(&mut self, cause: String, _: bool, out: &mut Emitter) {
        self.loader.hold.stop(Doubt::Nothing, cause, out);
    }
}
