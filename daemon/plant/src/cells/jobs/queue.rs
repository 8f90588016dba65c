//! A job's way from its request to its result.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use jobs::internal::{Envelope, Load, Summary};
use jobs::{JobKind, Request};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::JobCell;
use super::job_status::JobStatus;
use crate::kernel::cell::Incoming;
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::search::{Background, Question};
use crate::{Answer, Delivery, Record, ReplyTo, Search, Ticket, parse_object};

/// The most that a cell's unfinished jobs may hold between them.
const MAX_QUEUE_BYTES: usize = 256 << 20;
/// A larger request is checked when its turn comes, since every cell waits for a check at once.
const MAX_BYTES_CHECKED_AT_ONCE: usize = 256 << 10;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Job {
    pub(super) number: u64,
    /// Its `id` as text, or `CELL-NUMBER` if it has none.
    pub(super) name: String,
    id: Option<Value>,
    pub(super) kind: JobKind,
    effort: u64,
    deadline: Option<Duration>,
    pub(super) execute: bool,
    reply_to: Option<ReplyTo>,
    begun: bool,
    pub(super) cancelled: bool,
    /// Its request is a change, to be made once the jobs before it have stored their versions.
    #[serde(default)]
    pub(super) replans: bool,
}

/// `progress`. The daemon adds `seconds`, `effort` and `best` while the job runs.
#[derive(Serialize, JsonSchema)]
pub(super) struct Heading<'a> {
    job: &'a str,
    kind: JobKind,
    /// `queued`, `running`, `done`, `failed` or `cancelled`.
    status: JobStatus,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
}

impl Job {
    pub(super) fn request_key(&self) -> String {
        format!(
            "{}/{}",
            if self.replans { "change" } else { "job" },
            self.number
        )
    }

    fn heading(&self, status: JobStatus) -> Heading<'_> {
        Heading {
            job: &self.name,
            kind: self.kind,
            status,
            id: self.id.as_ref(),
        }
    }

    fn announce(&self, status: JobStatus, out: &mut Emitter) {
        out.publish("progress", to_json(&self.heading(status)), Delivery::Once);
    }

    /// Ends it without a result.
    fn refuse(&self, status: JobStatus, refusal: &Refusal, out: &mut Emitter) {
        let topic = out.topic(&format!("in/{}", self.kind.name()));
        out.error(&topic, refusal, self.id.as_ref());
        out.also_reply(self.reply_to.as_ref());
        out.record(Record::JobEnd {
            number: self.number,
            status: status.name(),
            result: None,
            error: Some(refusal.message.clone()),
        });
        self.announce(status, out);
    }
}

impl JobCell {
    pub(super) fn enqueue(
        &mut self,
        kind: JobKind,
        message: &Incoming,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let limit = self.settings.queue;
        if self.queue.len() + self.loader.len() >= limit {
            return Err(Refusal::new(
                Code::Busy,
                format!("queue: {limit} jobs are already unfinished"),
            ));
        }
        let text: Arc<str> = to_json(message.body).into();
        if self
            .attachments
            .values()
            .map(|held| held.len())
            .sum::<usize>()
            + text.len()
            > MAX_QUEUE_BYTES
        {
            return Err(Refusal::new(
                Code::Busy,
                format!(
                    "queue: the unfinished jobs hold {} MiB",
                    MAX_QUEUE_BYTES >> 20
                ),
            ));
        }
        let request = Envelope::peek(kind, message.body)?;
        let replans = request.replans();
        if replans && self.settings.shared {
            let why = "base: a shared cell cannot re-plan, since each daemon stores its own versions; send `previous`";
            return Err(Refusal::new(Code::Invalid, why));
        } else if !replans && text.len() <= MAX_BYTES_CHECKED_AT_ONCE {
            Request::read(kind, message.body.clone())?;
        }
        if request.execute && self.settings.shared {
            let why =
                "execute: a shared cell cannot load, since two daemons would command one loader";
            return Err(Refusal::new(Code::Invalid, why));
        }
        self.jobs_received += 1;
        let (number, deadline) = (self.jobs_received, request.deadline);
        let (id, name) = request.id.unzip();
        let job = Job {
            number,
            name: name.unwrap_or_else(|| format!("{}-{number}", out.cell)),
            id,
            kind,
            effort: request.effort,
            deadline,
            execute: request.execute,
            reply_to: message.reply_to.cloned(),
            begun: false,
            cancelled: false,
            replans,
        };
        out.record(Record::Job {
            number,
            name: job.name.clone(),
            kind: kind.name(),
            request: Arc::clone(&text),
        });
        job.announce(JobStatus::Queued, out);
        self.attachments.insert(job.request_key(), text);
        self.queue.push_back(job);
        Ok(())
    }

    pub(super) fn begin_job(&mut self, out: &mut Emitter) {
        while let Some(mut job) = self.queue.pop_front_if(|job| !job.begun) {
            if let Err(why) = self.complete_request(&mut job, out) {
                self.jobs_failed += 1;
                job.refuse(JobStatus::Failed, &why.into(), out);
                continue;
            }
            job.begun = true;
            out.record(Record::JobStatus {
                number: job.number,
                status: JobStatus::Running.name(),
                loaded: None,
            });
            job.announce(JobStatus::Running, out);
            self.queue.push_front(job);
        }
    }

    pub(super) fn job_search(&self, ticket: Ticket) -> Option<Search> {
        let job = self.queue.front()?;
        // A request that has gone missing from the database fails its job like an empty one.
        let request = self
            .attachments
            .get(&job.request_key())
            .cloned()
            .unwrap_or_default();
        Some(Search {
            ticket,
            effort: job.effort,
            deadline: job.deadline,
            background: Some(Background {
                number: job.number,
                memory_megabytes: self.settings.memory_megabytes,
                threads: self.settings.threads,
                heading: json!(job.heading(JobStatus::Running)),
            }),
            in_spare_time: false,
            most_effort: job.effort,
            question: Question::Job(job.kind, request),
        })
    }

    pub(super) fn finish_job(&mut self, answer: &Answer, out: &mut Emitter) {
        let Some(job) = self.queue.pop_front() else {
            return;
        };
        let request = self
            .attachments
            .remove(&job.request_key())
            .unwrap_or_default();
        // Copied only to be changed, since it may take a large share of the memory.
        let mut result = Cow::Borrowed(&answer.result);
        let steps = match &answer.error {
            Some(cause) if answer.invalid => Err(Refusal::new(Code::Invalid, cause)),
            Some(cause) => Err(Refusal::new(Code::JobFailed, cause)),
            None if !answer.result.is_object() => {
                Err(Refusal::new(Code::JobFailed, "result: is not an object"))
            }
            None if job.kind.row().has_versions && !job.cancelled => self
                .store_schedule(&job, &request, result.to_mut(), out)
                .map(|()| None)
                .map_err(Into::into),
            None if job.execute && !job.cancelled => parse_object(request.as_bytes())
                .and_then(|request| Load::read(&request, &answer.result))
                .map(|load| Some(super::steps::of(load)))
                .map_err(Into::into),
            None => Ok(None),
        };
        let steps = match steps {
            Ok(steps) => steps,
            Err(refusal) => {
                self.jobs_failed += 1;
                return job.refuse(JobStatus::Failed, &refusal, out);
            }
        };
        let (status, result) = match result.as_object().filter(|_| job.cancelled) {
            Some(fields) => {
                let mut fields: BTreeMap<_, _> = fields
                    .iter()
                    .map(|(name, value)| (name.as_str(), value))
                    .collect();
                fields.insert("cancelled", &Value::Bool(true));
                (JobStatus::Cancelled, to_json(&fields))
            }
            None => (JobStatus::Done, to_json(&result)),
        };
        self.jobs_done += 1;
        out.publish(
            &format!("out/{}", job.kind.name()),
            result.clone(),
            Delivery::Durable,
        );
        out.also_reply(job.reply_to.as_ref());
        out.record(Record::JobEnd {
            number: job.number,
            status: status.name(),
            result: Some(result),
            error: None,
        });
        if let Some(outcome) = Summary::of(&answer.result).ok().and_then(|it| it.outcome()) {
            let number = job.number;
            out.record(Record::JobOutcome { number, outcome });
        }
        job.announce(status, out);
        if let Some(steps) = steps {
            self.loader
                .enqueue(job.number, job.name, steps, &mut self.attachments, out);
        }
    }

    /// Drops the waiting jobs of this name. A running one ends with its best result so far.
    pub(super) fn cancel_queued(&mut self, name: &str, out: &mut Emitter) -> bool {
        let mut found = false;
        self.queue.retain_mut(|job| {
            job.cancelled |= job.name == name;
            found |= job.name == name;
            let dropped = job.cancelled && !job.begun;
            if dropped {
                self.attachments.remove(&job.request_key());
                job.refuse(
                    JobStatus::Cancelled,
                    &Refusal::new(Code::Cancelled, "job: was cancelled before it began"),
                    out,
                );
            }
            !dropped
        });
        found
    }
}
