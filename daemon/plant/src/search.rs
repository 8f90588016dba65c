//! A search that a cell waits for, complete in itself so that any thread can run it.

use std::collections::BTreeMap;
use std::time::Duration;

use packers::{Budget, Invalid, fish};
use serde_json::json;

use crate::{Answer, Ticket, read_fields};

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
    pub(crate) question: Question,
}

#[derive(Debug, Clone)]
pub(crate) enum Question {
    Placement(Box<fish::Situation>),
}

impl Search {
    /// The packer's name in [`Start::packers`](crate::Start::packers), and its version today.
    pub fn packer(&self) -> (&'static str, u32) {
        match self.question {
            Question::Placement(_) => ("fish", fish::VERSION),
        }
    }

    /// Checks an answer against the rules alone, for one that another version of the packer gave.
    pub fn check(&self, answer: &Answer) -> Result<(), Invalid> {
        match &self.question {
            Question::Placement(situation) => fish::check(situation, &read_fields(&answer.result)?),
        }
    }

    /// Searches on the current rayon pool until `effort` is spent or `interrupt` returns true.
    pub fn run(&self, effort: u64, interrupt: &(dyn Fn() -> bool + Sync)) -> Answer {
        let ticket = self.ticket.clone();
        match &self.question {
            Question::Placement(situation) => {
                match fish::decide(situation, Budget::new(effort).until(interrupt)) {
                    Ok(decision) => Answer::found(ticket, decision.effort, json!(decision)),
                    Err(why) => Answer::failed(ticket, why.to_string()),
                }
            }
        }
    }
}

pub(crate) fn packer_versions() -> BTreeMap<String, u32> {
    BTreeMap::from([("fish".into(), fish::VERSION)])
}
