//! A place command's item and pose: recorded once it is done, and reserved while nobody knows.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Line;
use super::agenda::{Plan, Task};
use super::belt::Measured;
use super::conflict::Conflict;
use super::evidence::Finding;
use super::frame::Frame;
use super::product::{Product, Reported, Target};
use crate::kernel::command::Pending;
use crate::kernel::effects::{Emitter, to_json};

#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(super) struct Placement<P: Product> {
    pub(super) item: Measured<P::Item>,
    pub(super) target: Target,
    pub(super) pose: P::Pose,
    /// The pose is free again, although its layer is still open.
    pub(super) released: bool,
}

impl<P: Product> Line<P> {
    /// That of the task at the agenda's front, if it has a pose in a container.
    pub(super) fn next_placement(&self) -> Option<Placement<P>> {
        let Task::Pack {
            item,
            plan: Plan::Decided { bay, pose, .. },
        } = self.agenda.front()?
        else {
            return None;
        };
        Some(Placement {
            item: item.clone(),
            target: self.open_layer(*bay)?,
            pose: *pose,
            released: false,
        })
    }

    /// The bay in which this layer is still open.
    fn bay_of(&self, target: &Target) -> Option<usize> {
        self.bay_with(&target.container, Some(target.layer))
    }

    /// The poses in a bay's open layer where the robot may yet lay an item, or have laid one unheard.
    /// A later answer does not free them, since the `done` may have been lost.
    pub(super) fn reserved(&self, bay: usize) -> impl Iterator<Item = &Placement<P>> {
        let in_bay =
            move |kept: &&Placement<P>| !kept.released && self.bay_of(&kept.target) == Some(bay);
        self.in_hand.possibly_done().filter(in_bay)
    }

    /// Calls off the command in hand, which was not carried out. Its task is planned afresh.
    pub(super) fn withdraw_command(&mut self, out: &mut Emitter) {
        if self.in_hand.command().is_some() {
            self.in_hand.withdraw(self.next_placement(), out);
            if self.revision.follows_changed_settings() {
                self.forget_plans();
            }
        }
    }

    /// Whether the settings still allow the task at the agenda's front, as it was planned.
    pub(super) fn allows_next_task(&self) -> bool {
        match self.agenda.front() {
            Some(Task::Pack {
                item,
                plan: Plan::Decided { bay, pose, .. },
            }) => {
                let bay = self
                    .bays
                    .get(*bay)
                    .filter(|_| *bay < self.bays_in_service());
                bay.is_some_and(|bay| self.product.allows(&bay.contents, &item.item, *pose))
                    && !self.frame_has_moved()
            }
            _ => true,
        }
    }

    /// Whether the place command in hand is in other coordinates than its bay has now.
    fn frame_has_moved(&self) -> bool {
        #[derive(Deserialize)]
        struct InFrame {
            robot: Option<Frame>,
        }
        let in_frame = |text: &str| Some(serde_json::from_str::<InFrame>(text).ok()?.robot);
        let sent = self.in_hand.command().zip(self.next_placement());
        sent.is_some_and(
            |(
                sent,
                Placement {
                    item, target, pose, ..
                },
            )| {
                let contents = &self.bays[target.bay - 1].contents;
                let today = self
                    .product
                    .place(&item.id, &item.item, (target, contents), pose, 0);
                in_frame(sent.payload()) != in_frame(&to_json(&today))
            },
        )
    }

    pub(super) fn record_placement(
        &mut self,
        placement: Placement<P>,
        command: &Pending,
        reported: &Value,
        out: &mut Emitter,
    ) {
        let Placement {
            item, target, pose, ..
        } = placement;
        let bay = self.bay_of(&target);
        let judged = bay.filter(|_| !reported.is_null()).and_then(|bay| {
            let contents = &self.bays[bay].contents;
            let judged = self
                .product
                .judge_pose(contents, &item.item, pose, reported);
            judged
                .map_err(|why| {
                    out.report("in/robot", why.within("pose").into(), Some(command.id()))
                })
                .ok()
        });
        let (real, built_on) = match judged {
            Some(Reported::At(real)) => (real, real),
            Some(Reported::AsCommanded(real)) => (real, pose),
            Some(Reported::Astray(_)) | None => (pose, pose),
        };
        if let Some(bay) = bay.map(|bay| &mut self.bays[bay]) {
            let level = P::level(&bay.contents);
            P::add(&mut bay.contents, &item.item, built_on);
            bay.levels.last_rise = P::level(&bay.contents) - level;
            (bay.last_item, bay.levels.is_levelled) = (item.number, false);
            if bay.conflicts.is_empty() {
                bay.numbers.settle();
            }
        }
        if let (Some(bay), Some(Reported::Astray(how))) = (bay, &judged) {
            let cause = format!(
                "the robot reports {} `{}` in {} {how}; look where it is",
                P::ITEM,
                item.id,
                self.container_in_words(bay)
            );
            self.weigh(bay, Finding::Contradicts(Conflict::Pose, cause), out);
        }
        out.record(P::record_placed(
            item.number,
            target,
            real,
            command.id().into(),
        ));
        self.product.learn(&item.item);
        self.totals.count_placement(out.at);
        self.depart(item, true);
        if let Some(Reported::At(_)) = judged {
            self.adjust_forecast();
        }
    }

    /// Corrects the record for a withdrawn command that the robot has carried out.
    pub(super) fn record_late_placement(
        &mut self,
        placement: Placement<P>,
        command: &Pending,
        reported: &Value,
        out: &mut Emitter,
    ) {
        let is_it = |task: &Task<P>| {
            task.item()
                .is_some_and(|item| item.number == placement.item.number)
        };
        match self.agenda.iter().position(is_it) {
            Some(0) if self.in_hand.is_busy() => self.in_hand.give_up(out),
            Some(index) => {
                if index == 0 {
                    self.withdraw_command(out);
                }
                self.agenda.remove(index);
            }
            None => self.totals.missed = self.totals.missed.saturating_sub(1),
        }
        self.record_placement(placement, command, reported, out);
        self.forget_plans();
    }
}
