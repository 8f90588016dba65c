//! A place command's item and pose: recorded once it is done, and reserved while nobody knows.

use packers::Invalid;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Line;
use super::agenda::{Plan, Task};
use super::belt::Measured;
use super::product::{Product, Target};
use crate::kernel::command::Pending;
use crate::kernel::effects::Emitter;

/// A robot that reports an item further than this from its pose, in millimetres, uses other coordinates.
const FURTHEST_MISS: f64 = 200.0;

/// Refuses a reported `x` and `y` that cannot be a miss of the commanded ones.
pub(crate) fn check_miss(reported: [f64; 2], commanded: [f64; 2]) -> Result<(), Invalid> {
    for (field, (real, meant)) in ["x", "y"]
        .into_iter()
        .zip(reported.into_iter().zip(commanded))
    {
        jobs::check_range(field, real, meant - FURTHEST_MISS..=meant + FURTHEST_MISS)?;
    }
    Ok(())
}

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
        let bay = target.bay.checked_sub(1)?;
        let open = self.open_layer(bay)?;
        (open.container == target.container && open.layer == target.layer).then_some(bay)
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
            }
            _ => true,
        }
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
        let real = (!reported.is_null()).then(|| self.product.reported_pose(reported, pose));
        let real = real.and_then(|read| {
            read.map_err(|why| {
                out.report("in/robot", why.within("pose").into(), Some(command.id()))
            })
            .ok()
        });
        let pose = real.unwrap_or(pose);
        if let Some(bay) = self.bay_of(&target) {
            self.bays[bay].last_item = item.number;
            P::add(&mut self.bays[bay].contents, &item.item, pose);
        }
        out.record(P::record_placed(
            item.number,
            target,
            pose,
            command.id().into(),
        ));
        self.product.learn(&item.item);
        self.totals.count_placement(out.at);
        self.depart(item, true);
        if real.is_some() {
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
