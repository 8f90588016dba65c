//! Notices when a cell stops and starts again, and who started it, for the `stops` table.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::Value;

use crate::store::journal::Entry;
use crate::store::{Batch, Stop, StopChange};

/// An order is far shorter.
const MAX_ORDER_BYTES: usize = 4096;
const MAX_NAME_CHARS: usize = 100;

/// The part of any cell's state that says why it stands.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Standing {
    status: String,
    fault: String,
    waits_for: String,
}

/// The stop that each standing cell is in.
pub(super) struct Stops(pub(super) BTreeMap<String, Stop>);

impl Stops {
    /// Adds a change to the batch if the `state` of `cell` makes one. A cell that is gone has no state.
    pub(super) fn follow(&mut self, cell: &str, state: Option<&str>, at: i64, batch: &mut Batch) {
        let standing: Standing = state
            .and_then(|state| serde_json::from_str(state).ok())
            .unwrap_or_default();
        let cause = match &*standing.status {
            "fault" => Some(standing.fault),
            "paused" => Some("paused".to_owned()),
            "waiting" => Some(format!("waits for `{}`", standing.waits_for)),
            _ => None,
        };
        let stop = cause.map(|cause| Stop {
            kind: standing.status,
            cause,
        });
        if stop.as_ref() == self.0.get(cell) {
            return;
        }
        let (by, with) = match batch.last_message(cell) {
            Some(message) => sender_and_action(message),
            None => ("packd".to_owned(), None),
        };
        match &stop {
            Some(stop) => self.0.insert(cell.to_owned(), stop.clone()),
            None => self.0.remove(cell),
        };
        batch.stops.push(StopChange {
            cell: cell.to_owned(),
            at,
            stop,
            by,
            with,
        });
    }
}

/// Who sent a message, as well as packd knows, and the action that it asks for.
fn sender_and_action(message: &Entry) -> (String, Option<String>) {
    let body = Some(&message.payload).filter(|payload| payload.len() <= MAX_ORDER_BYTES);
    let body: Value = body
        .and_then(|payload| serde_json::from_slice(payload).ok())
        .unwrap_or_default();
    let field = |name: &str| match &body[name] {
        Value::Null => None,
        other => Some(
            other
                .as_str()
                .map_or_else(|| other.to_string(), Into::into)
                .chars()
                .take(MAX_NAME_CHARS)
                .collect::<String>(),
        ),
    };
    let source = message.topic.rsplit('/').next().unwrap_or_default();
    let by = match (&message.sender, field("by")) {
        (Some(account), Some(by)) => format!("{account} ({by})"),
        (Some(account), None) => account.clone(),
        (None, by) => by.unwrap_or_else(|| source.to_owned()),
    };
    (by, field("action"))
}
