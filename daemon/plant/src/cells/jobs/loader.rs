//! Sends a result's boxes to the loader, each after the last is done.

use std::collections::VecDeque;

use packers::load_order::Placement;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::kernel::cell::Attachments;
use crate::kernel::command::{
    Action, Command, CommandIds, Device, Order, Pending, Progress, Reply,
};
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::refusal::{Code, Refusal};
use crate::{Delivery, Record, Timeouts};

/// `out/load`.
#[derive(Serialize, JsonSchema)]
pub(super) struct Load<'a> {
    job: &'a str,
    step: usize,
    #[serde(flatten)]
    placement: &'a Placement,
}

/// `event/load`.
#[derive(Serialize, JsonSchema)]
pub(super) struct LoadEnd<'a> {
    job: &'a str,
    /// `loaded` or `cancelled`.
    status: &'static str,
    boxes_loaded: usize,
}

impl Command for Load<'_> {
    fn kind(&self) -> (Device, &'static str) {
        (Device::Load, "load")
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Loading {
    number: u64,
    job: String,
    #[serde(skip)]
    steps: Vec<Placement>,
    loaded: usize,
    cancelled: bool,
}

impl Loading {
    fn steps_key(&self) -> String {
        format!("steps/{}", self.number)
    }

    fn record(&self, status: &'static str, out: &mut Emitter) {
        out.record(Record::JobStatus {
            number: self.number,
            status,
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
    work: Option<Pending>,
    paused: bool,
    fault: Option<String>,
}

impl Loader {
    pub(super) fn attach(&mut self, attachments: &Attachments) {
        for load in &mut self.loads {
            let steps = attachments
                .get(&load.steps_key())
                .and_then(|text| serde_json::from_str(text).ok());
            load.cancelled |= steps.is_none();
            load.steps = steps.unwrap_or_default();
        }
    }

    pub(super) fn enqueue(
        &mut self,
        number: u64,
        job: String,
        steps: Vec<Placement>,
        attachments: &mut Attachments,
        out: &mut Emitter,
    ) {
        let load = Loading {
            number,
            job,
            steps,
            loaded: 0,
            cancelled: false,
        };
        attachments.insert(load.steps_key(), to_json(&load.steps).into());
        load.record("loading", out);
        self.loads.push_back(load);
    }

    /// Ends the loads that are over, and sends the next box.
    pub(super) fn advance(
        &mut self,
        timeouts: &Timeouts,
        attachments: &mut Attachments,
        out: &mut Emitter,
    ) {
        let mut in_hand = self.work.is_some();
        self.loads.retain(|load| {
            let complete = load.loaded >= load.steps.len() && !load.steps.is_empty();
            let over = !std::mem::take(&mut in_hand)
                && (load.cancelled || load.loaded >= load.steps.len());
            if over {
                let status = if complete || !load.cancelled {
                    "loaded"
                } else {
                    "cancelled"
                };
                attachments.remove(&load.steps_key());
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
        if let (Some(load), None, None) = (self.loads.front(), &self.work, self.hold())
            && let Some(placement) = load.steps.get(load.loaded)
        {
            let command = Load {
                job: &load.job,
                step: load.loaded + 1,
                placement,
            };
            self.work = Some(Pending::send(&command, &mut self.ids, timeouts, out));
        }
    }

    pub(super) fn reply(&mut self, reply: &Reply, out: &mut Emitter) -> Result<(), Refusal> {
        let Some(work) = self.work.as_mut().filter(|work| work.id() == reply.command) else {
            return self.ids.require_issued(&reply.command);
        };
        let progress = work.reply(Device::Load, reply, out)?;
        self.progressed(progress, out);
        Ok(())
    }

    pub(super) fn expire(&mut self, key: &str, timeouts: &Timeouts, out: &mut Emitter) {
        if let Some(progress) = self
            .work
            .as_mut()
            .map(|work| work.expire(key, timeouts, out))
        {
            self.progressed(progress, out);
        }
    }

    pub(super) fn connected(&mut self, timeouts: &Timeouts, out: &mut Emitter) {
        self.work
            .iter_mut()
            .for_each(|work| work.reconnected(timeouts, out));
    }

    pub(super) fn operate(&mut self, order: &Order, out: &mut Emitter) -> Result<(), Refusal> {
        match order.action {
            Action::Pause => self.paused = true,
            Action::Resume => {
                Order::allow_resume(self.work.as_ref())?;
                (self.paused, self.fault) = (false, None);
            }
            Action::CloseLayer | Action::CloseContainer => {
                return Err(Refusal::new(
                    Code::Invalid,
                    "action: a job cell has no layers or containers to close",
                ));
            }
            Action::Placed | Action::Done | Action::NotPlaced | Action::NotDone => {
                // A box that was not loaded stays next, and gets a new command.
                if order.settle(self.work.as_ref(), None, self.fault.is_some(), out)? {
                    self.progressed(Progress::Done, out);
                }
                (self.work, self.fault) = (None, None);
            }
        }
        Ok(())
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

    fn progressed(&mut self, progress: Progress, out: &mut Emitter) {
        match (progress, self.loads.front_mut()) {
            (Progress::Done, Some(load)) => {
                self.work = None;
                load.loaded += 1;
                load.record("loading", out);
            }
            (Progress::InDoubt(cause), _) => self.fault = Some(cause),
            _ => {}
        }
    }

    pub(super) fn timer(&self, timeouts: &Timeouts) -> Option<(String, f64)> {
        self.work.as_ref()?.timer(timeouts)
    }

    pub(super) fn len(&self) -> usize {
        self.loads.len()
    }

    /// Why a person has to act before anything more is loaded.
    pub(super) fn hold(&self) -> Option<&'static str> {
        self.fault
            .as_ref()
            .map(|_| "fault")
            .or(self.paused.then_some("paused"))
    }

    pub(super) fn fault(&self) -> &str {
        self.fault.as_deref().unwrap_or_default()
    }

    pub(super) fn in_doubt(&self) -> &str {
        self.work
            .as_ref()
            .filter(|work| work.in_doubt())
            .map_or("", Pending::id)
    }

    /// The job in hand, its boxes loaded, and its boxes in all.
    pub(super) fn position(&self) -> Option<(&str, usize, usize)> {
        self.loads
            .front()
            .map(|load| (&*load.job, load.loaded, load.steps.len().max(load.loaded)))
    }
}
