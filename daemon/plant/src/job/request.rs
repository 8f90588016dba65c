//! A job's request, the same whether it came over MQTT or from a file.

use std::time::Duration;

use packers::{Invalid, Method, fish};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::kinds::{JobKind, Problem, Work};
use crate::message::check_id;
use crate::settings::check_range;
use crate::{FishSettings, Supervisor, read_fields};

const DEFAULT_SECONDS: f64 = 5.0;
const MAX_SECONDS: f64 = 86_400.0;

/// The fields that any request may carry.
#[derive(Deserialize)]
struct Options {
    id: Option<String>,
    seconds: Option<f64>,
    effort: Option<u64>,
    #[serde(default)]
    seed: u64,
    #[serde(default)]
    method: Method,
    #[serde(default)]
    execute: bool,
}

/// A valid request.
pub struct Request {
    /// The `id` as the sender wrote it, and as text.
    pub(super) id: Option<(Value, String)>,
    pub(super) execute: bool,
    pub(super) effort: u64,
    deadline: Option<Duration>,
    seed: u64,
    method: Method,
    problem: Box<dyn Problem>,
}

impl Request {
    /// Reads a request, naming the field at fault. A misspelt field is an error.
    pub fn read(kind: JobKind, mut fields: Value) -> Result<Self, Invalid> {
        let object = fields
            .as_object_mut()
            .ok_or_else(|| Invalid::new("payload", "must be a JSON object"))?;
        let common = ["id", "seconds", "effort", "seed", "method"]
            .into_iter()
            .chain(kind.executes().then_some("execute"));
        let common = Value::Object(
            common
                .filter_map(|name| object.remove_entry(name))
                .collect::<Map<_, _>>(),
        );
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
        let (seconds, effort) = match (seconds, effort, kind) {
            (None, None, JobKind::Fish) => {
                (Some(FishSettings::default().seconds), fish::DEFAULT_EFFORT)
            }
            (None, None, _) => (Some(DEFAULT_SECONDS), u64::MAX),
            (seconds, effort, _) => (seconds, effort.unwrap_or(u64::MAX)),
        };
        Ok(Self {
            id: id.map(|text| (common["id"].clone(), text)),
            execute,
            effort,
            deadline: seconds.map(Duration::from_secs_f64),
            seed,
            method,
            problem: kind.read(&fields)?,
        })
    }

    /// When the supervisor should interrupt the search. A request with only an `effort` has no deadline.
    pub fn deadline(&self) -> Option<Duration> {
        self.deadline
    }

    /// Whether the result is to be sent to a loader, which only a daemon can do.
    pub fn executes(&self) -> bool {
        self.execute
    }

    /// Solves it on the current rayon pool. The result has passed its packer's checker.
    pub fn solve(&self, supervisor: &dyn Supervisor) -> Result<Value, Invalid> {
        self.work(Work {
            effort: self.effort,
            supervisor,
            recorded: &Value::Null,
        })
    }

    pub(crate) fn work(&self, work: Work) -> Result<Value, Invalid> {
        let mut result = self.problem.solve(self.method, self.seed, work)?;
        if let Some((id, _)) = &self.id {
            result["id"] = id.clone();
        }
        Ok(result)
    }

    pub(crate) fn check(&self, result: &Value) -> Result<(), Invalid> {
        let mut result = result.clone();
        result
            .as_object_mut()
            .and_then(|fields| fields.remove("id"));
        self.problem.check(&result)
    }
}
