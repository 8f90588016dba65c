//! A job's request, the same whether it came over MQTT or from a file.

use std::panic::catch_unwind;
use std::time::Duration;

use packers::{Invalid, Method};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Map, Value};

use crate::json::take_fields;
use crate::kinds::{JobKind, Problem, Work};
use crate::limits::{ITEM_SECONDS, check_id, check_range};
use crate::naming::Naming;
use crate::{Supervisor, read_fields};

const DEFAULT_SECONDS: f64 = 5.0;
const MAX_SECONDS: f64 = 86_400.0;

/// The fields that any request may carry.
#[derive(Deserialize, JsonSchema)]
pub struct Options {
    /// Repeated in the result.
    #[schemars(extend("type" = ["string", "number", "null"]))]
    id: Option<String>,
    /// Return the best result so far after this long.
    seconds: Option<f64>,
    /// Do this much work, which gives the same result on any machine.
    effort: Option<u64>,
    #[serde(default)]
    seed: u64,
    #[serde(default)]
    method: Method,
    /// Send the result to the loader, box by box.
    #[serde(default)]
    execute: bool,
}

impl Options {
    const FIELDS: [&str; 6] = ["id", "seconds", "effort", "seed", "method", "execute"];
}

/// All that a request says besides its problem.
pub struct Envelope {
    /// The `id` as the sender wrote it, and as text.
    pub id: Option<(Value, String)>,
    /// Whether the result goes to the loader.
    pub execute: bool,
    /// The most work to do.
    pub effort: u64,
    /// The most time to take.
    pub deadline: Option<Duration>,
    /// Set for a schedule.
    pub naming: Option<Naming>,
    seed: u64,
    method: Method,
}

impl Envelope {
    /// Reads it without copying the problem, which may be megabytes long.
    pub fn peek(kind: JobKind, request: &Value) -> Result<Self, Invalid> {
        let own = Options::FIELDS
            .iter()
            .chain(&Naming::FIELDS)
            .filter_map(|&name| Some((name, request.get(name)?.clone())));
        Self::open(kind, own.collect()).map(|(envelope, _)| envelope)
    }

    /// Whether the problem is only whole together with a stored schedule.
    pub fn replans(&self) -> bool {
        self.naming.as_ref().is_some_and(Naming::replans)
    }

    /// Also returns the fields that are left for the packer.
    pub fn open(kind: JobKind, request: Value) -> Result<(Self, Map<String, Value>), Invalid> {
        let Value::Object(mut fields) = request else {
            return Err(Invalid::new("payload", "must be a JSON object"));
        };
        let mut common = Options::FIELDS.to_vec();
        common.retain(|&field| field != "execute" || kind.row().executes);
        let common = take_fields(&mut fields, &common);
        let Options {
            id,
            seconds,
            effort,
            seed,
            method,
            execute,
        } = read_fields(&common)?;
        id.iter().try_for_each(|id| check_id("id", id))?;
        seconds
            .iter()
            .try_for_each(|&seconds| check_range("seconds", seconds, 0.0..=MAX_SECONDS))?;
        let (seconds, effort) = match (seconds, effort, kind.row().item_effort) {
            (None, None, Some(effort)) => (Some(ITEM_SECONDS), effort),
            (None, None, None) => (Some(DEFAULT_SECONDS), u64::MAX),
            (seconds, effort, _) => (seconds, effort.unwrap_or(u64::MAX)),
        };
        let envelope = Self {
            id: id.map(|text| (common["id"].clone(), text)),
            execute,
            effort,
            deadline: seconds.map(Duration::from_secs_f64),
            naming: (kind.row().has_versions)
                .then(|| Naming::take(&mut fields))
                .transpose()?,
            seed,
            method,
        };
        Ok((envelope, fields))
    }
}

/// A valid request.
pub struct Request {
    envelope: Envelope,
    problem: Box<dyn Problem>,
}

impl Request {
    /// Reads a request, naming the field at fault. A misspelt field is an error.
    pub fn read(kind: JobKind, fields: Value) -> Result<Self, Invalid> {
        let (envelope, problem) = Envelope::open(kind, fields)?;
        if envelope.replans() {
            return Err(Invalid::new(
                "base",
                "re-planning a stored version needs the daemon; without one, give its slots as `previous`",
            ));
        }
        // A daemon validates on its engine's thread, where a packer's bug must not end every cell.
        let read = catch_unwind(|| (kind.row().read)(&Value::Object(problem)));
        let problem = read.map_err(|_| {
            Invalid::new("payload", "the packer met an internal error in checking it")
        })??;
        Ok(Self { envelope, problem })
    }

    /// A request's fields without those that any job may carry: what its packer's `Problem` reads.
    pub fn problem_fields(kind: JobKind, fields: Value) -> Result<Value, Invalid> {
        Envelope::open(kind, fields).map(|(_, problem)| Value::Object(problem))
    }

    /// When the supervisor should interrupt the search. A request with only an `effort` has no deadline.
    pub fn deadline(&self) -> Option<Duration> {
        self.envelope.deadline
    }

    /// Whether the result is to be sent to a loader, which only a daemon can do.
    pub fn executes(&self) -> bool {
        self.envelope.execute
    }

    /// Solves it on the current rayon pool. The result has passed its packer's checker.
    pub fn solve(&self, supervisor: &dyn Supervisor) -> Result<Value, Invalid> {
        self.work(Work {
            effort: self.envelope.effort,
            supervisor,
            recorded: &Value::Null,
        })
    }

    #[doc(hidden)]
    pub fn work(&self, work: Work) -> Result<Value, Invalid> {
        let mut result = self
            .problem
            .solve(self.envelope.method, self.envelope.seed, work)?;
        if let Some((id, _)) = &self.envelope.id {
            result["id"] = id.clone();
        }
        Ok(result)
    }

    #[doc(hidden)]
    pub fn check(&self, result: &Value) -> Result<(), Invalid> {
        let mut result = result.clone();
        result
            .as_object_mut()
            .and_then(|fields| fields.remove("id"));
        self.problem.check(&result)
    }
}
