//! A cell that takes requests, solves them one at a time, and can load or play the results.

mod channels;
mod loader;
mod queue;
mod schedule;
mod settings;
mod status;
mod versions;

use std::collections::VecDeque;
use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::cell::{Attachments, Cell, Incoming};
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::refusal::{Code, Refusal};
use crate::{Answer, JobKind, Search, Ticket, read_fields};
pub(crate) use channels::channels;
use loader::Loader;
use queue::Job;
use schedule::{Library, Playout, Surroundings};
pub use settings::JobSettings;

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
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Cancellation {
    /// The job to cancel. Without it, `id` names the job.
    job: Option<String>,
    id: Option<String>,
}

impl JobCell {
    pub(crate) fn under(mut self, settings: &JobSettings, attachments: Attachments) -> Self {
        self.settings = settings.clone();
        self.attachments = attachments;
        self.loader.attach(&self.attachments);
        self
    }

    fn playout(&mut self) -> (&mut Playout, Surroundings<'_>) {
        let surroundings = Surroundings {
            ids: &mut self.loader.ids,
            timeouts: &self.settings.timeouts,
            attachments: &self.attachments,
        };
        (&mut self.playout, surroundings)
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
    fn begin_run(&mut self, id_stem: String) {
        self.loader.ids.begin_run(id_stem);
    }

    fn message(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        match (message.source, JobKind::named(message.source)) {
            (_, Some(kind)) => self.enqueue(kind, message, out),
            ("cancel", _) => self.cancel(read_fields(message.body)?, out),
            ("load", _) => self.loader.reply(&read_fields(message.body)?, out),
            ("operator", _) => self.loader.operate(&read_fields(message.body)?, out),
            ("activate", _) => Ok(self.playout.activate(
                read_fields(message.body)?,
                &self.library,
                &self.attachments,
                out,
            )?),
            ("deactivate", _) => {
                self.playout.deactivate(read_fields(message.body)?, out);
                Ok(())
            }
            ("playout", _) => {
                self.playout
                    .reply(&read_fields(message.body)?, &self.loader.ids, out)
            }
            (source, None) => {
                let kinds: Vec<_> = JobKind::ALL.iter().map(|kind| kind.name()).collect();
                let why = format!(
                    "topic: a job cell takes {}, cancel, load, operator, activate, deactivate and playout, not `{source}`",
                    kinds.join(", ")
                );
                Err(Refusal::new(Code::UnknownTopic, why))
            }
        }
    }

    fn connected(&mut self, out: &mut Emitter) {
        self.loader.connected(&self.settings.timeouts, out);
        let (playout, mut cell) = self.playout();
        playout.connected(&mut cell, out);
    }

    fn expire(&mut self, key: &str, out: &mut Emitter) {
        self.loader.expire(key, &self.settings.timeouts, out);
        let (playout, mut cell) = self.playout();
        playout.expire(key, &mut cell, out);
    }

    fn answer(&mut self, answer: &Answer, out: &mut Emitter) {
        self.finish_job(answer, out);
    }

    fn advance(&mut self, out: &mut Emitter) {
        self.begin_job(out);
        self.loader
            .advance(&self.settings.timeouts, &mut self.attachments, out);
        let (playout, mut cell) = self.playout();
        playout.advance(&mut cell, out);
    }

    fn timers(&self) -> Vec<(String, f64)> {
        let timeouts = &self.settings.timeouts;
        self.loader
            .timer(timeouts)
            .into_iter()
            .chain(self.playout.timer(timeouts))
            .collect()
    }

    fn window(&self) -> Option<(String, Range<i64>)> {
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

    fn status(&self) -> String {
        to_json(&self.status_payload())
    }

    fn save(&self) -> (String, Attachments) {
        (to_json(self), self.attachments.clone())
    }
}
