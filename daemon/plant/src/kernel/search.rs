//! A search that a cell waits for, complete in itself so that any thread can run it.

use std::sync::Arc;
use std::time::Duration;

use packers::{Budget, Invalid, fish, pallet};
use serde_json::{Value, json};

use crate::{Answer, JobKind, Request, Supervisor, Ticket, Unwatched, parse_object, read_fields};
use jobs::internal::Work;

/// A question for a packer.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Search {
    /// Names the search in its answer.
    pub ticket: Ticket,
    /// The most work to do.
    pub effort: u64,
    /// When to interrupt it, counted from its start.
    pub deadline: Option<Duration>,
    /// Set for a job, which must give way to any search that a robot waits for.
    pub background: Option<Background>,
    /// It only improves on an answer that is at hand, so it gives way like a job.
    pub in_spare_time: bool,
    /// The most effort that an answer to this question may have had, in this search or a deeper one.
    pub(crate) most_effort: u64,
    pub(crate) question: Question,
}

/// How a job is run.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Background {
    /// The job's number in its cell.
    pub number: u64,
    /// The memory that it may use; 0 leaves that to the daemon.
    pub memory_megabytes: u32,
    /// How many threads it may use; 0 is one for each core.
    pub threads: usize,
    /// What names the job in a progress message.
    pub heading: Value,
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) enum Question {
    Placement(Box<fish::Situation<fish::Piece>>),
    Stacking(Box<pallet::Situation>),
    /// The request stays text until it runs, which keeps a long queue small.
    Job(JobKind, Arc<str>),
}

impl Search {
    /// The search of a job that another process took apart with [`Search::job`].
    pub fn of_job(ticket: Ticket, kind: JobKind, request: Arc<str>, effort: u64) -> Self {
        Self {
            ticket,
            effort,
            deadline: None,
            background: None,
            in_spare_time: false,
            most_effort: effort,
            question: Question::Job(kind, request),
        }
    }

    /// A job's kind and request.
    pub fn job(&self) -> Option<(JobKind, &str)> {
        match &self.question {
            Question::Job(kind, request) => Some((*kind, request)),
            _ => None,
        }
    }

    /// The packer's name in [`Start::packers`](crate::Start::packers), and its version today.
    pub fn packer(&self) -> (&'static str, u32) {
        let kind = match self.question {
            Question::Placement(_) => JobKind::Fish,
            Question::Stacking(_) => JobKind::Pallet,
            Question::Job(kind, _) => kind,
        };
        (kind.name(), kind.row().version)
    }

    /// Searches on the current rayon pool.
    pub fn run(&self, supervisor: &dyn Supervisor) -> Answer {
        self.answer(self.effort, supervisor, &Value::Null)
    }

    /// Searches again with just the effort that gave the `recorded` result.
    pub fn repeat(&self, effort: u64, recorded: &Value) -> Answer {
        self.answer(effort.min(self.most_effort), &Unwatched, recorded)
    }

    /// Checks an answer against the rules alone, for one that another version of the packer gave.
    pub fn check(&self, answer: &Answer) -> Result<(), Invalid> {
        match &self.question {
            Question::Placement(situation) => fish::check(situation, &read_fields(&answer.result)?),
            Question::Stacking(situation) => {
                pallet::check(situation, &read_fields(&answer.result)?)
            }
            Question::Job(kind, text) => read_request(*kind, text)?.check(&answer.result),
        }
    }

    fn answer(&self, effort: u64, supervisor: &dyn Supervisor, recorded: &Value) -> Answer {
        let interrupt = || supervisor.interrupted();
        let budget = Budget::new(effort).until(&interrupt);
        let found = match &self.question {
            Question::Placement(situation) => fish::decide(situation, budget).map(|it| json!(it)),
            Question::Stacking(situation) => pallet::decide(situation, budget).map(|it| json!(it)),
            Question::Job(kind, text) => match read_request(*kind, text) {
                Ok(request) => request.work(Work {
                    effort,
                    supervisor,
                    recorded,
                }),
                Err(why) => {
                    return Answer {
                        invalid: true,
                        ..Answer::failed(self.ticket.clone(), why.to_string())
                    };
                }
            },
        };
        match found {
            Ok(result) => Answer::found(
                self.ticket.clone(),
                result["effort"].as_u64().unwrap_or_default(),
                result,
            ),
            Err(why) => Answer::failed(self.ticket.clone(), why.to_string()),
        }
    }
}

fn read_request(kind: JobKind, text: &str) -> Result<Request, Invalid> {
    Request::read(kind, parse_object(text.as_bytes())?)
}
