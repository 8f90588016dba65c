//! Sends a result's boxes to the loader, each after the last is done.

use std::collections::VecDeque;

use jobs::check_range;
use packers::load_order::Placement;
use packers::pallet::Handling;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::job_status::JobStatus;
use super::last_container::{LastContainer, Need};
use super::settings::JobSettings;
use super::steps::Details;
use crate::kernel::cell::{Attachments, Incoming};
use crate::kernel::command::{Command, CommandIds, Device, Pending, Reply};
use crate::kernel::effects::{Delivery, Emitter, to_json};
use crate::kernel::record::Record;
use crate::kernel::refusal::{Code, Refusal};
use crate::line::{Action, Doubt, Hold, InHand, Order, Outcome};

/// `out/load`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Load<'a> {
    job: &'a str,
    step: usize,
    #[serde(flatten)]
    placement: &'a Placement,
    #[serde(flatten)]
    handling: Option<Handling>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mass: Option<f64>,
    /// With a fleet, the type of the box's container.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    vehicle: Option<&'a str>,
}

/// `out/truck`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Change<'a> {
    job: &'a str,
    /// The one that is full.
    container: u32,
    /// With a fleet, the type of container to bring.
    #[serde(skip_serializing_if = "Option::is_none")]
    next_type: Option<&'a str>,
}

impl Command for Change<'_> {
    const DEVICE: Device = Device::Truck;

    fn action(&self) -> &'static str {
        "change"
    }
}

/// `event/load`.
#[derive(Serialize, JsonSchema)]
pub(super) struct LoadEnd<'a> {
    job: &'a str,
    /// `loaded` or `cancelled`.
    status: JobStatus,
    boxes_loaded: usize,
}

impl Command for Load<'_> {
    const DEVICE: Device = Device::Load;

    fn action(&self) -> &'static str {
        "load"
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Loading {
    number: u64,
    job: String,
    #[serde(skip)]
    steps: Vec<Placement>,
    #[serde(skip)]
    details: Details,
    loaded: usize,
    /// How many were loaded when the truck last came.
    #[serde(default)]
    changed_after: Option<usize>,
    cancelled: bool,
}

impl Loading {
    fn steps_key(&self) -> String {
        format!("steps/{}", self.number)
    }

    fn details_key(&self) -> String {
        format!("details/{}", self.number)
    }

    /// The container that has to leave before the next box.
    fn full_container(&self) -> Option<u32> {
        let next = self.steps.get(self.loaded)?.container?;
        // Boxes that were loaded already may leave no room for any in the first container.
        let last = match self.loaded.checked_sub(1) {
            Some(step) => self.steps[step].container?,
            None if self.details.containers.loaded.is_empty() => next,
            None => 1,
        };
        (last != next && self.changed_after != Some(self.loaded)).then_some(last)
    }

    /// The container that it leaves at the loader, unless it has put nothing into that.
    fn last_container(&self) -> Option<LastContainer> {
        let loaded = self.steps.get(..self.loaded)?;
        let container = loaded
            .last()
            .filter(|_| self.changed_after != Some(self.loaded))?
            .container;
        let number = container.unwrap_or(1);
        let own = loaded
            .iter()
            .filter(|step| step.container == container)
            .count();
        let earlier = self
            .details
            .containers
            .loaded
            .iter()
            .filter(|_| number == 1);
        Some(LastContainer {
            job: self.job.clone(),
            known: Some((number, own + earlier.count())),
            question: None,
        })
    }

    fn record(&self, status: JobStatus, out: &mut Emitter) {
        out.record(Record::JobStatus {
            number: self.number,
            status: status.name(),
            loaded: Some(self.loaded as u64),
        });
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct Loader {
    /// The playout draws on these too.
    pub(super) ids: CommandIds,
    /// The load at the front is the one in hand.
    loads: VecDeque<Loading>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    last_container: Option<LastContainer>,
    #[serde(flatten)]
    pub(super) in_hand: InHand<Step>,
    #[serde(flatten)]
    pub(super) hold: Hold,
}

/// A box that a withdrawn command was for: its job's number, and how many were loaded before it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Step(u64, usize);

impl Loader {
    pub(super) fn attach(&mut self, attachments: &Attachments) {
        for load in &mut self.loads {
            let steps = attachments
                .get(&load.steps_key())
                .and_then(|text| serde_json::from_str(text).ok());
            load.cancelled |= steps.is_none();
            load.steps = steps.unwrap_or_default();
            let details = attachments.get(&load.details_key());
            load.details = details
                .and_then(|text| serde_json::from_str(text).ok())
                .unwrap_or_default();
        }
    }

    pub(super) fn enqueue(
        &mut self,
        number: u64,
        job: String,
        (steps, details): (Vec<Placement>, Details),
        attachments: &mut Attachments,
        out: &mut Emitter,
    ) {
        let load = Loading {
            number,
            job,
            steps,
            details,
            loaded: 0,
            changed_after: None,
            cancelled: false,
        };
        attachments.insert(load.steps_key(), to_json(&load.steps).into());
        attachments.insert(load.details_key(), to_json(&load.details).into());
        load.record(JobStatus::Loading, out);
        self.loads.push_back(load);
    }

    /// Ends the loads that are over, and sends the next box.
    pub(super) fn advance(
        &mut self,
        settings: &JobSettings,
        attachments: &mut Attachments,
        out: &mut Emitter,
    ) {
        let timeouts = &settings.timeouts;
        if !self.in_hand.is_busy() && self.loads.front().is_some_and(|load| load.cancelled) {
            self.withdraw_command(out);
        }
        let mut in_hand = self.in_hand.command().is_some();
        self.loads.retain(|load| {
            let complete = load.loaded >= load.steps.len() && !load.steps.is_empty();
            let over = !std::mem::take(&mut in_hand)
                && (load.cancelled || load.loaded >= load.steps.len());
            if over {
                let status = if complete || !load.cancelled {
                    JobStatus::Loaded
                } else {
                    JobStatus::Cancelled
                };
                if load.loaded > 0 && out.revision.weighs_evidence() {
                    self.last_container = load.last_container();
                }
                attachments.remove(&load.steps_key());
                attachments.remove(&load.details_key());
                load.record(status, out);
                let event = LoadEnd {
                    job: &load.job,
                    status,
                    boxes_loaded: load.loaded,
                };
                out.publish("event/load", to_json(&event), Delivery::Durable);
            }
            !over
        });
        let last_to_leave = self.make_room(settings, out);
        let Some(load) = self.loads.front().filter(|_| !self.hold.is_held()) else {
            return;
        };
        if self.in_hand.command().is_some() {
            return self.in_hand.retry(timeouts, out);
        }
        self.in_hand
            .stop_for_late_command(|_| false, &mut self.hold, out);
        let Some(placement) = load.steps.get(load.loaded).filter(|_| !self.hold.is_held()) else {
            return;
        };
        let (job, ids, details) = (&load.job, &mut self.ids, &load.details);
        let vehicle = details.containers.vehicle(placement.container.unwrap_or(1));
        let vehicle = vehicle.map(|vehicle| &*vehicle.id);
        let full = match &last_to_leave {
            Some((job, container)) => Some((job, *container)),
            None => load.full_container().map(|container| (job, container)),
        };
        let command = match full.filter(|_| settings.truck) {
            Some((job, container)) => Pending::send(
                &Change {
                    job,
                    container,
                    next_type: vehicle,
                },
                ids,
                timeouts,
                out,
            ),
            None => {
                let (earlier, is_described) = (
                    &load.steps[..load.loaded],
                    out.revision.describes_handling(),
                );
                let command = Load {
                    job,
                    step: load.loaded + 1,
                    placement,
                    handling: is_described.then(|| details.handling(earlier, placement)),
                    mass: details.mass(placement).filter(|_| is_described),
                    vehicle,
                };
                Pending::send(&command, ids, timeouts, out)
            }
        };
        self.in_hand.begin(command);
    }

    /// Keeps the next load out of the last one's container: holds for a person, or returns the job and
    /// the container that the truck has to take away.
    fn make_room(&mut self, settings: &JobSettings, out: &mut Emitter) -> Option<(String, u32)> {
        let (next, last) = (self.loads.front()?, self.last_container.as_mut()?);
        match last.need(next.details.containers.loaded.len(), settings) {
            Need::Truck(container) => return Some((last.job.clone(), container)),
            // The truck was called under earlier settings.
            _ if self.in_hand.command().is_some() => {}
            // Until a box goes in, the load may be cancelled and leave the container as it is.
            Need::Nothing => _ = self.last_container.take_if(|_| !self.hold.is_held()),
            Need::Person if last.question.is_some() => {}
            Need::Person => {
                let cause = format!(
                    "the container of job `{}` may still be at the loader; resume once the one for job `{}` is there",
                    last.job, next.job
                );
                self.hold
                    .stop(Doubt::Nothing, last.question.insert(cause).clone(), out);
            }
        }
        None
    }

    /// Another database has left a container of this job at the loader.
    pub(super) fn expect_container_of(&mut self, job: &str) {
        self.last_container = Some(LastContainer {
            job: job.into(),
            known: None,
            question: None,
        });
    }

    pub(super) fn container_of(&self) -> &str {
        self.last_container.as_ref().map_or("", |last| &last.job)
    }

    pub(super) fn reply(
        &mut self,
        from: Device,
        reply: &Reply,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        match self.in_hand.reply(from, reply, &mut self.hold, out)? {
            Outcome::Unrelated => self.ids.require_issued(&reply.command)?,
            Outcome::Unchanged | Outcome::Missed(_) => {}
            Outcome::Done(command) => self.finish(&command, out),
            Outcome::DoneLate(_, step) => self.count_late_box(step, out),
        }
        Ok(())
    }

    fn finish(&mut self, command: &Pending, out: &mut Emitter) {
        match (command.device(), self.loads.front_mut()) {
            (Device::Truck, _) if self.last_container.is_some() => self.last_container = None,
            (Device::Truck, Some(load)) => load.changed_after = Some(load.loaded),
            _ => self.count_box(out),
        }
    }

    fn count_box(&mut self, out: &mut Emitter) {
        if let Some(load) = self.loads.front_mut() {
            load.loaded += 1;
            load.record(JobStatus::Loading, out);
        }
    }

    fn count_late_box(&mut self, Step(number, before): Step, out: &mut Emitter) {
        match self.loads.front().filter(|load| load.number == number) {
            None => out.record(Record::JobStatus {
                number,
                status: JobStatus::Cancelled.name(),
                loaded: Some(before as u64 + 1),
            }),
            Some(load) if load.loaded != before => {}
            // The box has a second command, whose fate a person has to tell.
            Some(_) if self.in_hand.command().is_some() => self.in_hand.give_up(out),
            Some(_) => self.count_box(out),
        }
    }

    fn withdraw_command(&mut self, out: &mut Emitter) {
        let moves_a_box = self
            .in_hand
            .command()
            .is_some_and(|it| it.device() == Device::Load);
        let step = self
            .loads
            .front()
            .filter(|_| moves_a_box)
            .map(|load| Step(load.number, load.loaded));
        self.in_hand.withdraw(step, out);
    }

    /// Says whether it obeyed a `resume`. `more_to_come` is whether a queued job is to be loaded.
    pub(super) fn operate(
        &mut self,
        order: &Order,
        message: &Incoming,
        more_to_come: bool,
        out: &mut Emitter,
    ) -> Result<bool, Refusal> {
        if !self
            .hold
            .admit(order, message, self.in_hand.command(), out)?
        {
            return Ok(false);
        }
        if let Some(field) = order.line_field().filter(|_| order.action != Action::Pause) {
            let why = format!("{field}: only a fish or pallet cell takes it");
            return Err(Refusal::new(Code::Invalid, why));
        }
        match order.action {
            Action::Pause => self.hold.pause(out),
            Action::AbandonContainer => self.take_empty_container()?,
            Action::Resume => self.resume(order, more_to_come, out)?,
            Action::CloseLayer | Action::CloseContainer | Action::ClearBelt => {
                let why = "action: a job cell has no belt or layers; `in/cancel` ends a load";
                return Err(Refusal::new(Code::Invalid, why));
            }
            Action::Placed | Action::Done | Action::NotPlaced | Action::NotDone => {
                if let Some((device, done)) = self.in_hand.correction(order) {
                    return self.reply(device, &done, out).map(|()| false);
                }
                self.in_hand.check_confirmation(order, None, &self.hold)?;
                if order.says_done() {
                    if let Some(command) = self.in_hand.confirm_done(out) {
                        self.finish(&command, out);
                    }
                } else if !self.in_hand.keep_for_retry(out) {
                    self.withdraw_command(out);
                }
                self.hold.clear_faults();
            }
        }
        Ok(order.action == Action::Resume)
    }

    /// A person has put an empty container in the place of the last load's.
    fn take_empty_container(&mut self) -> Result<(), Refusal> {
        if self.in_hand.command().is_some()
            || self.loads.front().is_some_and(|load| load.loaded > 0)
        {
            let why = "action: a load is under way; `in/cancel` ends it";
            return Err(Refusal::new(Code::WrongState, why));
        }
        if let Some(question) = self.last_container.take().and_then(|last| last.question) {
            self.hold.withdraw(&question);
        }
        Ok(())
    }

    fn resume(
        &mut self,
        order: &Order,
        more_to_come: bool,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let in_doubt = self.hold.doubt() == Doubt::Records;
        match (order.loaded, self.loads.front()) {
            (Some(loaded), Some(load)) if in_doubt => {
                check_range("loaded", loaded, 0..=load.steps.len())?;
                if loaded != load.loaded {
                    self.withdraw_command(out);
                    self.loads[0].loaded = loaded;
                    self.loads[0].record(JobStatus::Loading, out);
                }
            }
            (Some(_), _) => {
                return Err(Refusal::new(
                    Code::WrongState,
                    "loaded: no load's count is in doubt",
                ));
            }
            (None, load) if in_doubt && !order.unchanged && (load.is_some() || more_to_come) => {
                let why = "loaded: more boxes may be in than packd knows; give their count, \
                           or `unchanged`: true if the state is right, or cancel the job";
                return Err(Refusal::new(Code::WrongState, why));
            }
            (None, _) => {}
        }
        self.hold.resume();
        Ok(())
    }

    /// Takes a `resume` as the answer about the last container, unless the load that it was asked for is cancelled.
    pub(super) fn answer_for_last_container(&mut self) {
        let goes_on = self.loads.front().is_some_and(|load| !load.cancelled);
        self.last_container
            .take_if(|last| last.question.take().is_some() && goes_on);
    }

    /// Stops the loads of this name after the command in hand.
    pub(super) fn cancel(&mut self, name: &str) -> bool {
        self.loads
            .iter_mut()
            .filter(|load| load.job == name)
            .map(|load| load.cancelled = true)
            .count()
            > 0
    }

    pub(super) fn len(&self) -> usize {
        self.loads.len()
    }

    pub(super) fn has_job(&self, number: u64) -> bool {
        self.loads.iter().any(|load| load.number == number)
    }

    /// The job in hand, its boxes loaded, and its boxes in all.
    pub(super) fn position(&self) -> Option<(&str, usize, usize)> {
        self.loads
            .front()
            .map(|load| (&*load.job, load.loaded, load.steps.len().max(load.loaded)))
    }
}
