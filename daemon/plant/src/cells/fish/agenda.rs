//! What the cell has to do, in order, and the search that plans each fish.

use std::time::Duration;

use packers::fish::{Before, Decision, Fish, Pose, Situation};
use serde::{Deserialize, Serialize};

use super::FishCell;
use super::belt::Measured;
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::search::Question;
use crate::{Answer, Search, Ticket};

/// Bays count from 0 here, and from 1 in messages.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Task {
    Pack { fish: Measured, plan: Plan },
    Salt { bay: usize, grams: u32 },
    Change { bay: usize },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Plan {
    Open,
    /// `ahead` is fixed when the search begins, so that fish seen meanwhile cannot change its question.
    Searching {
        number: u64,
        ahead: Vec<Fish>,
    },
    Decided {
        bay: usize,
        pose: Pose,
        effort: u64,
    },
}

impl Task {
    pub(super) fn pack(fish: Measured) -> Self {
        Self::Pack {
            fish,
            plan: Plan::Open,
        }
    }

    pub(super) fn fish(&self) -> Option<&Measured> {
        match self {
            Self::Pack { fish, .. } => Some(fish),
            _ => None,
        }
    }

    pub(super) fn forget_plan(&mut self) {
        if let Self::Pack { plan, .. } = self {
            *plan = Plan::Open;
        }
    }
}

impl FishCell {
    pub(super) fn placement_key(&self) -> Option<String> {
        match self.agenda.front()? {
            Task::Pack {
                plan: Plan::Searching { number, .. },
                ..
            } => Some(format!("placement/{number}")),
            _ => None,
        }
    }

    pub(super) fn placement_search(&self, ticket: Ticket) -> Option<Search> {
        let Task::Pack {
            fish,
            plan: Plan::Searching { ahead, .. },
        } = self.agenda.front()?
        else {
            return None;
        };
        let situation = Situation {
            rules: self.settings.rules(),
            stacks: self.bays.iter().map(|bay| bay.stack.clone()).collect(),
            fish: fish.size,
            ahead: ahead.clone(),
            catch: self.catch.clone(),
            seed: self.settings.seed,
        };
        Some(Search {
            ticket,
            effort: self.settings.effort,
            deadline: Some(Duration::from_secs_f64(self.settings.seconds)),
            background: None,
            question: Question::Placement(Box::new(situation)),
        })
    }

    pub(super) fn begin_search(&mut self) {
        let arrived = self
            .agenda
            .iter()
            .skip(1)
            .filter_map(|task| Some(task.fish()?.size));
        let ahead = arrived
            .chain(self.belt.expected())
            .take(self.settings.lookahead)
            .collect();
        if let Some(Task::Pack { plan, .. }) = self.agenda.front_mut() {
            self.searches_begun += 1;
            *plan = Plan::Searching {
                number: self.searches_begun,
                ahead,
            };
        }
    }

    pub(super) fn decided(&mut self, answer: &Answer, out: &mut Emitter) {
        let decision = Decision::deserialize(&answer.result)
            .ok()
            .filter(|found| found.stack < self.bays.len());
        let Some(Task::Pack { fish, plan }) = self.agenda.front_mut() else {
            return;
        };
        let Some(Decision {
            stack: bay,
            before,
            pose,
            effort,
            ..
        }) = decision
        else {
            *plan = Plan::Open;
            let cause = answer
                .error
                .as_deref()
                .unwrap_or("its answer is not a placement");
            let refusal = Refusal::new(
                Code::PackerFailed,
                format!("the packer failed on fish `{}`: {cause}", fish.id),
            );
            out.error(&out.topic("out/robot"), &refusal, None);
            self.faults.push(refusal.message);
            return;
        };
        *plan = Plan::Decided { bay, pose, effort };
        self.totals.count_search(out.at, effort);
        if before == Before::Change {
            self.agenda.push_front(Task::Change { bay });
        }
        if before != Before::Nothing {
            self.agenda.push_front(Task::Salt {
                bay,
                grams: self.settings.salt_grams,
            });
        }
    }
}
