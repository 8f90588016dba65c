//! Command ids: `PREFIX-CELL-N`, with a new random prefix at every start.
//!
//! A prefix kept in the database would repeat ids once a backup is restored.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::kernel::refusal::{Code, Refusal};

/// How many runs back a late reply is still told from a reply to nothing.
const RUNS_REMEMBERED: usize = 64;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct CommandIds {
    /// Each run's stem and how many ids it gave out, newest first.
    runs: VecDeque<(String, u64)>,
}

impl CommandIds {
    pub(crate) fn begin_run(&mut self, prefix: &str, cell: &str) {
        self.runs.retain(|(_, issued)| *issued > 0);
        self.runs.push_front((format!("{prefix}-{cell}"), 0));
        self.runs.truncate(RUNS_REMEMBERED);
    }

    /// The prefix of this run.
    pub(crate) fn prefix(&self, cell: &str) -> &str {
        let stem = self.runs.front().map_or("", |(stem, _)| stem);
        stem.strip_suffix(cell)
            .unwrap_or(stem)
            .trim_end_matches('-')
    }

    pub(crate) fn issue(&mut self) -> String {
        let (stem, issued) = self
            .runs
            .front_mut()
            .expect("a cell is only served after its run began");
        *issued += 1;
        format!("{stem}-{issued}")
    }

    /// The id that was given out last; empty if none was.
    pub(crate) fn latest(&self) -> String {
        let latest = self.runs.iter().find(|(_, issued)| *issued > 0);
        latest.map_or_else(String::new, |(stem, issued)| format!("{stem}-{issued}"))
    }

    /// Whether a cell's state with this `last_command` was written from another database, or a later copy of this one.
    pub(crate) fn is_foreign(&self, last_command: Option<&str>) -> bool {
        match last_command {
            Some(id) => !id.is_empty() && self.require_issued(id).is_err(),
            // Releases up to 0.2.0 did not say.
            None => self.latest().is_empty(),
        }
    }

    pub(crate) fn require_issued(&self, id: &str) -> Result<(), Refusal> {
        let issued = |(stem, count): &(String, u64)| {
            let number = id
                .strip_prefix(stem.as_str())
                .and_then(|rest| rest.strip_prefix('-'));
            let number = number.filter(|digits| !digits.starts_with(['0', '+']));
            number
                .and_then(|digits| digits.parse::<u64>().ok())
                .is_some_and(|n| n <= *count)
        };
        if self.runs.iter().any(issued) {
            return Ok(());
        }
        Err(Refusal::new(
            Code::UnknownCommand,
            format!("command: this cell never sent `{id}`"),
        ))
    }
}
