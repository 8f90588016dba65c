//! The search for the next item, run while the robot moves or the item travels.
//!
//! It takes every task before that item to succeed. Its answer is used only if the question turns
//! out to be the very same, so nothing that happens meanwhile can make it wrong.

use serde::{Deserialize, Serialize};

use super::Line;
use super::agenda::{Plan, Task};
use super::belt::Measured;
use super::product::{Decision, Product};
use crate::kernel::effects::Emitter;
use crate::kernel::repeats::Fingerprint;
use crate::kernel::search::{Question, Search};
use crate::kernel::ticket::{Answer, Ticket};

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(super) struct Forecast<P: Product> {
    /// The number of its item.
    item: u64,
    ahead: Vec<P::Size>,
    question: Fingerprint,
    /// The number of the search that runs.
    search: Option<u64>,
    /// How many searches have ended. Each has four times the effort of the one before.
    passes: u32,
    best: Option<Decision<P::Pose>>,
}

/// The effort and the seconds of the search that follows `passes` others.
fn deepened((effort, seconds): (u64, f64), passes: u32) -> (u64, f64) {
    // A little over four times, so that a packer whose own passes grow fourfold finishes one more.
    let effort = (0..passes).fold(effort, |effort, _| {
        effort.saturating_mul(4).saturating_add(16)
    });
    (effort, seconds * f64::from(8u32.pow(passes)))
}

type Projection<'a, P> = (
    &'a Measured<<P as Product>::Item>,
    P,
    Vec<<P as Product>::Contents>,
);

impl<P: Product> Line<P> {
    /// The next item to plan, and the product and the bays as it will find them. Nothing while an
    /// item before it is being planned.
    fn projection(&self) -> Option<Projection<'_, P>> {
        let (mut product, mut bays) = (self.product.clone(), self.contents_with_reservations());
        for task in &self.agenda {
            match task {
                Task::Pack {
                    item,
                    plan: Plan::Open,
                } => return Some((item, product, bays)),
                Task::Pack {
                    plan: Plan::Searching { .. },
                    ..
                } => return None,
                Task::Pack {
                    item,
                    plan: Plan::Decided { bay, pose, .. },
                } => {
                    P::add(bays.get_mut(*bay)?, &item.item, *pose);
                    product.learn(&item.item);
                }
                Task::Cover { bay, cover } => {
                    if let Some(contents) = bays
                        .get_mut(*bay)
                        .filter(|contents| P::takes(contents, cover))
                    {
                        product.apply_cover(contents, cover);
                    }
                }
                Task::Change { bay } => {
                    if let Some(contents) = bays.get_mut(*bay) {
                        *contents = product.empty_container();
                    }
                }
            }
        }
        Some((self.belt.expected().next()?, product, bays))
    }

    /// Its question, unless that is no longer for its item.
    fn forecast_question(&self, item: u64, ahead: &[P::Size]) -> Option<Question> {
        let (next, product, bays) = self.projection().filter(|(next, ..)| next.number == item)?;
        self.question(&product, bays, &next.item, ahead)
    }

    /// Drops a forecast that events have overtaken, and begins one if there is none.
    pub(super) fn keep_forecast(&mut self) {
        if self.product.settings().effort == 0 || !self.revision.searches_ahead() {
            return;
        }
        if let Some(Forecast {
            item,
            ahead,
            question,
            ..
        }) = &self.forecast
            && self
                .forecast_question(*item, ahead)
                .is_some_and(|now| Fingerprint::of(&now) == *question)
        {
            return;
        }
        self.forecast = None;
        let Some((next, product, bays)) = self.projection().filter(|_| !self.hold.is_held()) else {
            return;
        };
        // Only items that were known at a message, and not at the end of a search: a capture of the
        // broker's traffic shows the first and not the second.
        let (item, ahead) = (
            next.number,
            self.behind(next.number, self.seen_at_last_turn),
        );
        if let Some(question) = self.question(&product, bays, &next.item, &ahead) {
            self.searches_begun += 1;
            self.forecast = Some(Forecast {
                item,
                ahead,
                question: Fingerprint::of(&question),
                search: Some(self.searches_begun),
                passes: 0,
                best: None,
            });
        }
    }

    pub(super) fn forecast_number(&self) -> Option<u64> {
        self.forecast.as_ref()?.search
    }

    pub(super) fn forecast_search(&self, ticket: Ticket) -> Option<Search> {
        let Forecast {
            item,
            ahead,
            passes,
            ..
        } = self.forecast.as_ref()?;
        let settings = self.product.settings();
        let limits = deepened((settings.effort, settings.seconds), *passes);
        let mut search = self.search_of(ticket, self.forecast_question(*item, ahead)?, limits);
        search.in_spare_time = *passes > 0;
        Some(search)
    }

    /// The most effort that any placement may have had.
    pub(super) fn most_effort(&self) -> u64 {
        let settings = self.product.settings();
        deepened((settings.effort, settings.seconds), settings.spare_passes).0
    }

    /// A search that failed is left to be run again, and reported, when its item is due.
    pub(super) fn forecast_answered(&mut self, answer: &Answer) {
        let Some(forecast) = &mut self.forecast else {
            return;
        };
        let found = P::decision(&answer.result);
        let deeper = found.filter(|found| {
            forecast
                .best
                .as_ref()
                .is_none_or(|best| found.effort > best.effort)
        });
        forecast.passes += 1;
        forecast.search = None;
        if deeper.is_some() && forecast.passes <= self.product.settings().spare_passes {
            self.searches_begun += 1;
            forecast.search = Some(self.searches_begun);
        }
        forecast.best = deeper.or(forecast.best.take());
    }

    /// Gives the item at the agenda's front what was found for it, or the search that still runs.
    /// Says whether there was either.
    pub(super) fn use_forecast(&mut self, out: &mut Emitter) -> bool {
        let Some(Forecast {
            item,
            ahead,
            question,
            search,
            best,
            ..
        }) = self.forecast.take()
        else {
            return false;
        };
        let holds = self
            .forecast_question(item, &ahead)
            .is_some_and(|now| Fingerprint::of(&now) == question);
        // It is worth a wait to plan for the items behind it at all.
        if !holds || (ahead.is_empty() && !self.behind(item, u64::MAX).is_empty()) {
            return false;
        }
        match (best, search, self.agenda.front_mut()) {
            (Some(decision), ..) => self.follow_decision(decision, out),
            (None, Some(number), Some(Task::Pack { plan, .. })) => {
                *plan = Plan::Searching { number, ahead }
            }
            _ => return false,
        }
        true
    }

    /// Keeps a finished forecast although the item before it lies a little off, if the rules still allow it.
    pub(super) fn adjust_forecast(&mut self) {
        let adjusted = self.forecast.as_ref().and_then(|forecast| {
            let best = forecast
                .best
                .as_ref()
                .filter(|best| !best.cover && !best.change)?;
            let (next, product, bays) = self.projection()?;
            let bay = *self.bays_for(&product, &bays, &next.item).get(best.bay)?;
            let question = self.forecast_question(forecast.item, &forecast.ahead)?;
            product
                .allows(&bays[bay], &next.item, best.pose)
                .then(|| Fingerprint::of(&question))
        });
        if let (Some(forecast), Some(question)) = (&mut self.forecast, adjusted) {
            (forecast.question, forecast.search) = (question, None);
        }
    }
}
