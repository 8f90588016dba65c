//! What a capture gives away about the daemon that it watched.

use std::collections::{HashSet, VecDeque};
use std::num::NonZeroUsize;

use serde_json::Value;

use crate::store::journal::{Entry, Kind};
use crate::store::result_part;
use crate::topics::levels_below;

/// Begins the command ids of a log that shows none.
const OWN_ID_PREFIX: &str = "replay";

/// The cell of a message that went in or out. The daemon's own topics have none.
pub(super) fn cell_of<'a>(entry: &'a Entry, prefix: &str) -> Option<&'a str> {
    let cell = *levels_below(prefix, &entry.topic).first()?;
    let message = entry.kind.is_message() || is_compared(entry);
    (message && !result_part::concerns(entry)).then_some(cell)
}

/// Commands, results and errors are compared. Receipts and state depend on timing.
pub(super) fn is_compared(entry: &Entry) -> bool {
    entry.kind == Kind::Out && entry.topic.rsplit('/').nth(1) == Some("out")
}

fn body(entry: &Entry) -> Value {
    plant::parse_object(&entry.payload).unwrap_or_default()
}

pub(super) fn command_id(entry: &Entry) -> Option<String> {
    let body = body(entry);
    body.get("action").and(body["id"].as_str()).map(Into::into)
}

pub(super) struct Inferred {
    pub(super) has_outputs: bool,
    /// A place command lacks the fish's size, as only those of release 0.1.0 do.
    pub(super) is_first_release: bool,
    /// Each run's id prefix, and how many of its commands are still to come.
    runs: VecDeque<(String, usize)>,
    /// The effort behind each placement that is still to come.
    efforts: VecDeque<u64>,
}

impl Inferred {
    pub(super) fn gather(cell: &str, entries: Vec<&Entry>) -> Self {
        let has_outputs = entries.iter().any(|entry| is_compared(entry));
        let mut inferred = Self {
            has_outputs,
            is_first_release: entries
                .iter()
                .filter(|entry| is_compared(entry))
                .map(|entry| body(entry))
                .any(|sent| sent["action"] == "place" && sent["length"].is_null()),
            runs: VecDeque::new(),
            efforts: VecDeque::new(),
        };
        let mut known = HashSet::new();
        for entry in entries {
            let id = match entry.kind {
                Kind::Out => command_id(entry),
                _ if has_outputs => None,
                _ => body(entry)["command"].as_str().map(Into::into),
            };
            if let Some(id) = id.filter(|id| known.insert(id.clone())) {
                inferred.efforts.extend(body(entry)["effort"].as_u64());
                inferred.count_command(&id, cell);
            }
        }
        inferred
    }

    /// Ids are `PREFIX-CELL-N`, from 1.
    fn count_command(&mut self, id: &str, cell: &str) -> Option<()> {
        let (stem, number) = id.rsplit_once('-')?;
        let (prefix, number) = (
            stem.strip_suffix(cell)?.strip_suffix('-')?,
            number.parse::<NonZeroUsize>().ok()?.get(),
        );
        match self.runs.iter_mut().find(|(known, _)| known == prefix) {
            Some((_, count)) => *count = number.max(*count),
            None => self.runs.push_back((prefix.into(), number)),
        }
        Some(())
    }

    pub(super) fn id_prefix(&self) -> String {
        self.runs
            .front()
            .map_or(OWN_ID_PREFIX, |(prefix, _)| prefix)
            .into()
    }

    /// Counts new commands, and says whether the daemon restarted before the next.
    pub(super) fn run_ends_after(&mut self, commands: usize) -> bool {
        let more_runs = self.runs.len() > 1;
        let Some((_, left)) = self.runs.front_mut() else {
            return false;
        };
        *left = left.saturating_sub(commands);
        *left == 0 && more_runs && self.runs.pop_front().is_some()
    }

    pub(super) fn next_effort(&self) -> Option<u64> {
        self.efforts.front().copied()
    }

    /// Notes a recorded output that has been replayed.
    pub(super) fn passed(&mut self, recorded: &Value) {
        if recorded["action"] == "place" {
            self.efforts.pop_front();
        }
    }
}
