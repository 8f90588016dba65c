//! What the line has to do, in order, and the search that plans each item.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Line;
use super::belt::Measured;
use super::product::{Decision, Product};
use crate::kernel::effects::Emitter;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::search::{Question, Search};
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

    /// The search that the line waits for, or else the one that it runs ahead.
    pub(super) fn placement_key(&self) -> Option<String> {
        let number = match self.agenda.front() {
            Some(Task::Pack {
                plan: Plan::Searching { number, .. },
                ..
            }) => *number,
            _ => self.forecast_number()?,
        };
        Some(format!("placement/{number}"))
    }

    pub(super) fn placement_search(&self, ticket: Ticket) -> Option<Search> {
        let Some(Task::Pack {
            item,
            plan: Plan::Searching { ahead, .. },
        }) = self.agenda.front()
        else {
            return self.forecast_search(ticket);
        };
        let question = self.question(
            &self.product,
            self.contents_with_reservations(),
            &item.item,
            ahead,
        )?;
        let settings = self.product.settings();
        Some(self.search_of(ticket, question, (settings.effort, settings.seconds)))
    }

    pub(super) fn search_of(
        &self,
        ticket: Ticket,
        question: Question,
        (effort, seconds): (u64, f64),
    ) -> Search {
        Search {
            ticket,
            effort,
            deadline: Some(Duration::from_secs_f64(seconds)),
            background: None,
            in_spare_time: false,
            most_effort: self.most_effort(),
            question,
        }
    }

    /// The bays in service, with an item on every reserved pose.
    pub(super) fn contents_with_reservations(&self) -> Vec<P::Contents> {
        let mut bays: Vec<_> = self
            .bays
            .iter()
            .take(self.bays_in_service())
            .map(|bay| bay.contents.clone())
            .collect();
        for (bay, contents) in bays.iter_mut().enumerate() {
            self.reserved(bay)
                .for_each(|kept| P::add(contents, &kept.item.item, kept.pose));
        }
        bays
    }

    /// Nothing if a container has to leave first.
    pub(super) fn question(
        &self,
        product: &P,
        bays: Vec<P::Contents>,
        item: &P::Item,
        ahead: &[P::Size],
    ) -> Option<Question> {
        let chosen = self.bays_for(product, &bays, item);
        let bays = bays
            .into_iter()
            .enumerate()
            .filter(|(bay, _)| chosen.contains(bay));
        (!chosen.is_empty())
            .then(|| product.question(item, ahead, bays.map(|(_, contents)| contents).collect()))
    }

    /// The items that follow item `number` and may lie beside it, of those seen up to `last`.
    pub(super) fn behind(&self, number: u64, last: u64) -> Vec<P::Size> {
        let mut items = self
            .ready()
            .chain(self.belt.expected())
            .skip_while(|item| item.number != number);
        let Some(first) = items.next() else {
            return Vec::new();
        };
        let behind = items.filter(|later| {
            later.number <= last && self.product.go_together(&first.item, &later.item)
        });
        behind
            .take(self.product.settings().lookahead)
            .map(|later| P::size(&later.item))
            .collect()
    }

    /// Begins to plan the item at the agenda's front. Says whether it then waits for a search.
    pub(super) fn begin_plan(&mut self, out: &mut Emitter) -> bool {
        self.arrange_bays();
        self.seen_at_last_turn = self.belt.seen();
        self.totals.search_began_at = out.at;
        let Some(item) = self.agenda.front().and_then(Task::item) else {
            return false;
        };
        let ahead = self.behind(item.number, u64::MAX);
        if let Some(bay) = self.bay_to_free(&item.item) {
            self.agenda.push_front(Task::Change { bay });
            self.cover_first(bay);
        } else if !self.use_forecast(out)
            && let Some(Task::Pack { plan, .. }) = self.agenda.front_mut()
        {
            self.searches_begun += 1;
            *plan = Plan::Searching {
                number: self.searches_begun,
                ahead,
            };
        }
        self.is_searching()
    }

    pub(super) fn is_searching(&self) -> bool {
        matches!(
            self.agenda.front(),
            Some(Task::Pack {
                plan: Plan::Searching { .. },
                ..
            })
        )
    }

    pub(super) fn answered(&mut self, answer: &Answer, out: &mut Emitter) {
        match P::decision(&answer.result) {
            _ if !self.is_searching() => self.forecast_answered(answer),
            Some(decision) => self.follow_decision(decision, out),
            None => self.packer_failed(answer.error.as_deref(), out),
        }
    }

    fn packer_failed(&mut self, cause: Option<&str>, out: &mut Emitter) {
        if let Some(Task::Pack { item, plan }) = self.agenda.front_mut() {
            *plan = Plan::Open;
            let cause = cause.unwrap_or("its answer is not a placement");
            let why = format!("the packer failed on {} `{}`: {cause}", P::ITEM, item.id);
            self.hold
                .fault(out.report("out/robot", Refusal::new(Code::PackerFailed, why), None));
        }
    }

    /// Plans the item at the agenda's front, and puts before it what has to happen first.
    pub(super) fn follow_decision(&mut self, decision: Decision<P::Pose>, out: &mut Emitter) {
        let Decision {
            pose,
            effort,
            cover,
            change,
            ..
        } = decision;
        let asked = self.ready().next().map(|item| {
            self.bays_for(
                &self.product,
                &self.contents_with_reservations(),
                &item.item,
            )
        });
        let Some(&bay) = asked.as_ref().and_then(|bays| bays.get(decision.bay)) else {
            return self.packer_failed(None, out);
        };
        self.totals.count_search(out.at, effort);
        // A pose for a later layer must not build on an item that may not be there.
        let replans = cover && self.reserved(bay).next().is_some();
        if let Some(Task::Pack { plan, .. }) = self.agenda.front_mut() {
            *plan = if replans {
                Plan::Open
            } else {
                Plan::Decided { bay, pose, effort }
            };
        }
        if change && !replans {
            self.agenda.push_front(Task::Change { bay });
        }
        if cover {
            self.cover_first(bay);
        }
    }

    fn cover_first(&mut self, bay: usize) {
        if let Some(cover) = self.product.cover() {
            self.agenda.push_front(Task::Cover { bay, cover });
        }
    }
}
