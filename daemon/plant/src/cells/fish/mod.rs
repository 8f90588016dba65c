//! The packing cell of Mirmotahari, Berg and Høvin: camera, conveyor, robot, salter and truck.
//!
//! Fish wait on the [`belt`](belt::Belt) until they arrive, and then join the agenda. The task at
//! the agenda's front is the only one in motion, so the containers never change under a search.

mod agenda;
mod arrivals;
mod bay;
mod belt;
mod channels;
mod conveyor;
mod messages;
mod operator;
mod settings;
mod status;
mod work;

use std::collections::VecDeque;

use packers::fish::Catch;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::kernel::cell::{Attachments, Cell, Incoming};
use crate::kernel::command::{CommandIds, Device, Pending, Progress, Reply};
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::refusal::{Code, Refusal};
use crate::{Answer, Search, Ticket, read_fields};
use agenda::Task;
use bay::Bay;
use belt::Belt;
pub(crate) use channels::channels;
use conveyor::Conveyor;
pub use settings::{FishSettings, SkinUp};
use status::Totals;

/// The whole state of a fish cell. It is stored as JSON: a new field needs a default.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct FishCell {
    #[serde(skip)]
    settings: FishSettings,
    ids: CommandIds,
    belt: Belt,
    agenda: VecDeque<Task>,
    /// The command for the task at the agenda's front.
    work: Option<Pending>,
    searches_begun: u64,
    bays: Vec<Bay>,
    containers_begun: u64,
    catch: Catch,
    conveyor: Conveyor,
    paused: bool,
    /// Why the cell has stopped; empty while it has no fault.
    faults: Vec<String>,
    totals: Totals,
}

impl Cell for FishCell {
    fn begin_run(&mut self, id_stem: String) {
        self.ids.begin_run(id_stem);
        // A pose that was never sent may break the new settings.
        let sent = usize::from(self.work.is_some());
        self.agenda
            .iter_mut()
            .skip(sent)
            .for_each(Task::forget_plan);
        self.arrange_bays();
    }

    fn connected(&mut self, out: &mut Emitter) {
        for pending in [self.conveyor.pending_mut(), self.work.as_mut()]
            .into_iter()
            .flatten()
        {
            pending.reconnected(&self.settings.timeouts, out);
        }
    }

    fn message(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        let Incoming { source, body, .. } = *message;
        let is_reply =
            body.get("event").is_none_or(Value::is_null) && body.get("command").is_some();
        match source {
            "camera" => self.measured(body, out),
            "conveyor" if is_reply => self.reply(Device::Conveyor, body, out),
            "conveyor" => self.moved(&read_fields(body)?, out),
            "robot" => self.reply(Device::Robot, body, out),
            "salt" => self.reply(Device::Salt, body, out),
            "truck" => self.reply(Device::Truck, body, out),
            "operator" => self.operate(&read_fields(body)?, out),
            _ => Err(Refusal::new(
                Code::UnknownTopic,
                format!(
                    "topic: a fish cell takes camera, conveyor, robot, salt, truck and operator, not `{source}`"
                ),
            )),
        }
    }

    fn timers(&self) -> Vec<(String, f64)> {
        let timeouts = &self.settings.timeouts;
        let commands = [self.work.as_ref(), self.conveyor.pending()]
            .into_iter()
            .flatten();
        let strays = self
            .belt
            .stray_keys()
            .map(|key| (key, timeouts.measurement));
        commands
            .filter_map(|pending| pending.timer(timeouts))
            .chain(strays)
            .collect()
    }

    fn expire(&mut self, key: &str, out: &mut Emitter) {
        if let Some(work) = &mut self.work {
            let progress = work.expire(key, &self.settings.timeouts, out);
            self.work_progressed(progress, out);
        }
        if let Some(pending) = self.conveyor.pending_mut() {
            let progress = pending.expire(key, &self.settings.timeouts, out);
            self.faults.extend(self.conveyor.progressed(progress));
        }
        self.never_measured(key, out);
    }

    fn answer(&mut self, answer: &Answer, out: &mut Emitter) {
        self.decided(answer, out);
    }

    fn advance(&mut self, out: &mut Emitter) {
        self.send_due_commands(out);
    }

    fn search_key(&self) -> Option<String> {
        self.placement_key()
    }

    fn search(&self, ticket: Ticket) -> Option<Search> {
        self.placement_search(ticket)
    }

    fn status(&self) -> String {
        self.status_payload().expect("a started cell has a bay")
    }

    fn save(&self) -> (String, Attachments) {
        (to_json(self), Attachments::new())
    }
}

impl FishCell {
    pub(crate) fn under(self, settings: &FishSettings) -> Self {
        Self {
            settings: settings.clone(),
            ..self
        }
    }

    fn reply(&mut self, from: Device, body: &Value, out: &mut Emitter) -> Result<(), Refusal> {
        let reply: Reply = read_fields(body)?;
        let answered = |pending: &&mut Pending| pending.id() == reply.command;
        if let Some(work) = self.work.as_mut().filter(answered) {
            let progress = work.reply(from, &reply, out)?;
            self.work_progressed(progress, out);
        } else if let Some(pending) = self.conveyor.pending_mut().filter(answered) {
            let progress = pending.reply(from, &reply, out)?;
            self.faults.extend(self.conveyor.progressed(progress));
        } else {
            self.ids.require_issued(&reply.command)?;
        }
        Ok(())
    }

    fn work_progressed(&mut self, progress: Progress, out: &mut Emitter) {
        match progress {
            Progress::Unchanged => {}
            Progress::Done => self.finish_task(out),
            Progress::InDoubt(cause) => self.faults.push(cause),
        }
    }

    /// Whether a person has to act before anything more moves.
    fn held(&self) -> bool {
        self.paused || !self.faults.is_empty()
    }
}
