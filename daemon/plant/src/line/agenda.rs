//! What the line has to do, in order, and the search that plans each item.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Line;
use super::belt::Measured;
use super::product::{Decision, Product};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::search::Search;
use crate::kernel::ticket::{Answer, Ticket};

/// Bays count from 0 here, and from 1 in messages.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", bound = "")]
pub(super) enum Task<P: Product> {
    Pack {
        #[serde(alias = "fish")]
        item: Measured<P::Item>,
        plan: Plan<P>,
    },
    #[serde(alias = "salt")]
    Cover {
        bay: usize,
        #[serde(flatten)]
        cover: P::Cover,
    },
    Change {
        bay: usize,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case", bound = "")]
pub(super) enum Plan<P: Product> {
    Open,
    /// `ahead` is fixed when the search begins, so that items seen meanwhile cannot change its question.
    Searching {
        number: u64,
        ahead: Vec<P::Size>,
    },
    Decided {
        bay: usize,
        pose: P::Pose,
        effort: u64,
    },
}

impl<P: Product> Task<P> {
    pub(super) fn pack(item: Measured<P::Item>) -> Self {
        Self::Pack {
            item,
            plan: Plan::Open,
        }
    }

    pub(super) fn item(&self) -> Option<&Measured<P::Item>> {
        match self {
            Self::Pack { item, .. } => Some(item),
            Self::Cover { .. } | Self::Change { .. } => None,
        }
    }

    /// The bay that it works on, once that is known.
    pub(super) fn bay(&self) -> Option<usize> {
        match *self {
            Self::Pack {
                plan: Plan::Decided { bay, .. },
                ..
            }
            | Self::Cover { bay, .. }
            | Self::Change { bay } => Some(bay),
            Self::Pack { .. } => None,
        }
    }
}

impl<P: Product> Line<P> {
    /// The items that have arrived and are not placed yet, in order.
    pub(super) fn ready(&self) -> impl Iterator<Item = &Measured<P::Item>> {
        self.agenda.iter().filter_map(Task::item)
    }

    pub(super) fn place_in_agenda(&self, id: &str) -> Option<usize> {
        self.agenda
            .iter()
            .position(|task| task.item().is_some_and(|item| item.id == id))
    }

    /// Drops every search and pose that has not gone into a command, since its question has changed.
    pub(super) fn forget_plans(&mut self) {
        let sent = usize::from(self.in_hand.command().is_some());
        for task in self.agenda.iter_mut().skip(sent) {
            if let Task::Pack { plan, .. } = task {
                *plan = Plan::Open;
            }
        }
    }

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
            item,
            plan: Plan::Searching { ahead, .. },
        } = self.agenda.front()?
        else {
            return None;
        };
        let with_reserved_poses = |(index, bay): (usize, &super::Bay<P::Contents>)| {
            let mut contents = bay.contents.clone();
            for reserved in self.reserved(index) {
                P::add(&mut contents, &reserved.item.item, reserved.pose);
            }
            contents
        };
        let bays = self.bays.iter().take(self.bays_in_service()).enumerate();
        let settings = self.product.settings();
        Some(Search {
            ticket,
            effort: settings.effort,
            deadline: Some(Duration::from_secs_f64(settings.seconds)),
            background: None,
            question: self.product.question(
                &item.item,
                ahead,
                bays.map(with_reserved_poses).collect(),
            ),
        })
    }

    pub(super) fn begin_search(&mut self, out: &Emitter) {
        self.arrange_bays();
        let behind = self.ready().skip(1).chain(self.belt.expected());
        let ahead = behind.take(self.product.settings().lookahead);
        let ahead = ahead.map(|measured| P::size(&measured.item)).collect();
        if let Some(Task::Pack { plan, .. }) = self.agenda.front_mut() {
            self.searches_begun += 1;
            self.totals.search_began_at = out.at;
            *plan = Plan::Searching {
                number: self.searches_begun,
                ahead,
            };
        }
    }

    pub(super) fn decided(&mut self, answer: &Answer, out: &mut Emitter) {
        let decision =
            P::decision(&answer.result).filter(|found| found.bay < self.bays_in_service());
        // A pose for a later layer must not build on an item that may not be there.
        let replans = decision
            .as_ref()
            .is_some_and(|found| found.cover && self.reserved(found.bay).next().is_some());
        let Some(Task::Pack { item, plan }) = self.agenda.front_mut() else {
            return;
        };
        *plan = Plan::Open;
        let Some(Decision {
            bay,
            pose,
            effort,
            cover,
            change,
        }) = decision
        else {
            let cause = answer
                .error
                .as_deref()
                .unwrap_or("its answer is not a placement");
            let why = format!("the packer failed on {} `{}`: {cause}", P::KIND, item.id);
            return self.hold.fault(out.report(
                "out/robot",
                Refusal::new(Code::PackerFailed, why),
                None,
            ));
        };
        self.totals.count_search(out.at, effort);
        if !replans {
            *plan = Plan::Decided { bay, pose, effort };
            if change {
                self.agenda.push_front(Task::Change { bay });
            }
        }
        if cover {
            self.agenda.push_front(Task::Cover {
                bay,
                cover: self.product.cover(),
            });
        }
    }
}
