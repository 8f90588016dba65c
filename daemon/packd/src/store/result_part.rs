//! `in/result` and `out/result`: a stored job's result, one part a message.

use packers::Invalid;
use plant::check_range;
use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::store::JobOutcome;
use crate::store::journal::Entry;

const REQUEST_LEAF: &str = "in/result";
pub(crate) const ANSWER_LEAF: &str = "out/result";

const DEFAULT_PART_BYTES: u64 = 4096;
const MIN_PART_BYTES: u64 = 256;
/// A command that follows a larger part on a slow link would be late.
const MAX_PART_BYTES: u64 = 64 << 10;

/// The two topics, each with its payload's schema.
pub(crate) fn schemas() -> [(String, Value); 2] {
    let generator = || SchemaSettings::draft07().into_generator();
    [
        (
            REQUEST_LEAF.into(),
            generator().into_root_schema_for::<PartRequest>().into(),
        ),
        (
            ANSWER_LEAF.into(),
            generator().into_root_schema_for::<Part>().into(),
        ),
    ]
}

/// Whether a captured message is such a request, or its answer or error. The plant has no part in
/// them, so a replay leaves them out.
pub(crate) fn concerns(entry: &Entry) -> bool {
    let is = |topic: &str, leaf| {
        topic
            .strip_suffix(leaf)
            .is_some_and(|root| root.ends_with('/'))
    };
    let refuses_request = |error: Value| {
        error["topic"]
            .as_str()
            .is_some_and(|topic| is(topic, REQUEST_LEAF))
    };
    is(&entry.topic, REQUEST_LEAF)
        || is(&entry.topic, ANSWER_LEAF)
        || (is(&entry.topic, "out/error") && entry.parse().is_ok_and(refuses_request))
}

/// Asks for a part of a stored job's result.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PartRequest {
    /// The job's id, or `CELL-NUMBER`. Without it, `id` names the job.
    #[schemars(extend("type" = ["string", "number", "null"]))]
    job: Option<String>,
    /// Repeated in the answer.
    #[schemars(extend("type" = ["string", "number", "null"]))]
    id: Option<String>,
    /// Where the part begins: 0, or the `next` of the part before.
    #[serde(default)]
    offset: usize,
    /// The most bytes in the answer's payload.
    max_bytes: Option<u64>,
    /// Chooses among jobs with one id. Without it, the latest is meant.
    pub(crate) number: Option<i64>,
    /// The daemon that is to answer, in a shared cell.
    pub(crate) node: Option<String>,
}

impl PartRequest {
    pub(crate) fn validated(self) -> Result<Self, Invalid> {
        if self.name().is_empty() {
            return Err(Invalid::new("job", "is missing"));
        }
        let max_bytes = self.max_bytes.unwrap_or(DEFAULT_PART_BYTES);
        check_range("max_bytes", max_bytes, MIN_PART_BYTES..=u32::MAX.into()).map(|()| self)
    }

    pub(crate) fn name(&self) -> &str {
        self.job
            .as_ref()
            .or(self.id.as_ref())
            .map_or("", String::as_str)
    }
}

/// A stored job's status, and a part of its result if it has one.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Part<'a> {
    /// The request's.
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
    job: &'a str,
    number: i64,
    node: &'a str,
    kind: &'a str,
    /// `queued`, `running`, `done`, `failed`, `cancelled`, `loading` or `loaded`.
    status: &'a str,
    /// Why it has no result, cut short if it does not fit.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'a str>,
    /// The length of the whole result.
    #[serde(skip_serializing_if = "Option::is_none")]
    bytes: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<usize>,
    /// The `offset` of the next part. The last part has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<usize>,
    /// The parts' texts, joined, are the result's JSON.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<&'a str>,
}

impl Part<'_> {
    /// The payload that answers the request.
    pub(crate) fn cut(
        request: &PartRequest,
        id: Option<&Value>,
        node: &str,
        job: &JobOutcome,
        result: Option<&str>,
    ) -> Result<String, Invalid> {
        let (offset, bytes) = (request.offset, result.map(str::len));
        let mut part = Part {
            id,
            job: &job.id,
            number: job.number,
            node,
            kind: &job.kind,
            status: &job.status,
            error: job.error.as_ref().map(|_| ""),
            bytes,
            offset: result.map(|_| offset),
            next: bytes,
            text: result.map(|_| ""),
        };
        let max_bytes = request
            .max_bytes
            .unwrap_or(DEFAULT_PART_BYTES)
            .min(MAX_PART_BYTES) as usize;
        let least = part.to_json().len() + LONGEST_ESCAPE;
        if max_bytes < least {
            return Err(Invalid::new(
                "max_bytes",
                format!("must be at least {least} for this job"),
            ));
        }
        let room = max_bytes - least + LONGEST_ESCAPE;
        if let Some(result) = result {
            let rest = result.get(offset..).ok_or_else(|| {
                Invalid::new(
                    "offset",
                    format!(
                        "must be 0 or a part's `next`, within {} bytes",
                        result.len()
                    ),
                )
            })?;
            let text = fitting(rest, room);
            (part.text, part.next) = (
                Some(text),
                (text.len() < rest.len()).then_some(offset + text.len()),
            );
        } else {
            part.error = job.error.as_deref().map(|error| fitting(error, room));
        }
        Ok(part.to_json())
    }

    fn to_json(&self) -> String {
        serde_json::to_string(self).expect("it has only string keys")
    }
}

/// The most bytes that one character takes in a JSON string.
const LONGEST_ESCAPE: usize = 6;

/// The start of `text` that takes at most `room` bytes in a JSON string.
fn fitting(text: &str, room: usize) -> &str {
    let mut used = 0;
    let end = text.char_indices().find(|&(_, character)| {
        used += match character {
            '"' | '\\' => 2,
            ..' ' => LONGEST_ESCAPE,
            _ => character.len_utf8(),
        };
        used > room
    });
    end.map_or(text, |(index, _)| &text[..index])
}
