//! What every live cell has: a camera, a conveyor, a robot, a truck and an operator.
//!
//! Items wait on the [`Belt`] until they arrive, and then join the agenda. The task at the agenda's
//! front is the only one in motion, so the containers never change under a search. A kind of cell
//! adds only its [`Product`]. The loader of a job cell uses [`Hold`] and [`InHand`] alone.

mod agenda;
mod arrivals;
mod bay;
mod belt;
mod conflict;
mod containers;
mod conveyor;
mod evidence;
mod forecast;
mod frame;
mod hold;
mod in_hand;
mod operator;
mod order;
mod placement;
mod product;
mod reused_ids;
mod sensors;
mod signals;
mod sources;
mod status;
mod work;
mod write_offs;

use std::collections::VecDeque;

use jobs::read_fields;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::kernel::cell::{Attachments, Cell, Incoming, StoredCell};
use crate::kernel::command::{CommandIds, Device, OpenCommand, Pending, Reply};
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::interruption::Interruption;
use crate::kernel::refusal::Refusal;
use crate::kernel::revision::Revision;
use crate::kernel::search::Search;
use crate::kernel::spelling::without_blanks;
use crate::kernel::ticket::{Answer, Ticket};
use crate::kernel::wait::Wait;
use agenda::Task;
use arrivals::Departed;
pub(crate) use bay::Bay;
use belt::Belt;
pub(crate) use belt::{BeltEvent, ItemStatus, Movement};
use conveyor::Conveyor;
use forecast::Forecast;
pub use frame::Frame;
pub(crate) use frame::{Pick, check_one_a_bay};
pub(crate) use hold::{Doubt, Hold, HoldStatus};
pub(crate) use in_hand::{InHand, Outcome};
use operator::Closing;
pub(crate) use order::{Action, Order};
use placement::Placement;
pub(crate) use product::{
    Absent, ContainerStatus, Decision, Fit, LineSettings, MAX_LEVEL_ERROR, Product, Reported,
    Target,
};
use reused_ids::ReusedIds;
use signals::Lacks;
use sources::Source;
pub(crate) use sources::channels;
use status::Totals;
pub(crate) use status::round_to_grams;

/// How much of a run's id prefix sets the containers after a restore apart.
const NAME_SUFFIX_CHARS: usize = 6;

/// The whole state of a live cell. It is stored as JSON: a new field needs a default.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Line<P: Product> {
    #[serde(skip)]
    revision: Revision,
    #[serde(flatten)]
    product: P,
    ids: CommandIds,
    belt: Belt<P::Item>,
    #[serde(default)]
    departed: Departed,
    #[serde(default)]
    reused_ids: ReusedIds,
    /// The number of the item that a person has seen at the pick point, since the belt came into doubt.
    #[serde(default)]
    seen_ready: Option<u64>,
    agenda: VecDeque<Task<P>>,
    /// The command for the task at the agenda's front.
    #[serde(flatten)]
    in_hand: InHand<Placement<P>>,
    #[serde(default)]
    closings: Vec<Closing>,
    #[serde(default)]
    missed_in_a_row: u32,
    searches_begun: u64,
    forecast: Option<Forecast<P>>,
    /// The latest item's number when an item last became due or was placed.
    #[serde(default)]
    seen_at_last_turn: u64,
    pub(crate) bays: Vec<Bay<P::Contents>>,
    /// How many bays the last run's settings had.
    bays_set: Option<usize>,
    containers_begun: u64,
    /// Ends the name of each container once the count may have been used before.
    #[serde(default)]
    name_suffix: String,
    conveyor: Conveyor,
    /// The conveyor has not answered since an interruption, so what it reports may be from before.
    #[serde(default)]
    conveyor_lags: bool,
    #[serde(flatten)]
    hold: Hold,
    #[serde(default)]
    lacks: Lacks,
    #[serde(default)]
    ticks: u64,
    pub(crate) totals: Totals<P::Totals>,
}

// Deriving it would ask for a default item.
impl<P: Product> Default for Line<P> {
    fn default() -> Self {
        Self {
            revision: Revision::default(),
            product: P::default(),
            ids: CommandIds::default(),
            belt: Belt::default(),
            departed: Departed::default(),
            reused_ids: ReusedIds::default(),
            seen_ready: None,
            agenda: VecDeque::new(),
            in_hand: InHand::default(),
            closings: Vec::new(),
            missed_in_a_row: 0,
            searches_begun: 0,
            forecast: None,
            seen_at_last_turn: 0,
            bays: Vec::new(),
            bays_set: None,
            containers_begun: 0,
            name_suffix: String::new(),
            conveyor: Conveyor::default(),
            conveyor_lags: false,
            hold: Hold::default(),
            lacks: Lacks::default(),
            ticks: 0,
            totals: Totals::default(),
        }
    }
}

impl<P: Product> Cell for Line<P> {
    fn begin_run(&mut self, id_prefix: &str, out: &mut Emitter) {
        self.ids.begin_run(id_prefix, out.cell);
        // A pose that was never sent may break the new settings.
        self.forecast = None;
        self.forget_plans();
        self.arrange_bays();
        self.question_outdated_bays();
        if !self.revision.follows_changed_settings() {
            return;
        }
        self.leave_dropped_bays(out);
        if let Some(work) = self
            .in_hand
            .command()
            .filter(|work| !work.in_doubt() && !self.allows_next_task())
        {
            let cause = format!(
                "the new settings do not allow command {}, so it is not sent again",
                work.id()
            );
            self.hold.stop(Doubt::Nothing, cause, out);
            self.in_hand.give_up(out);
        }
    }

    fn connected(&mut self, out: &mut Emitter) {
        let timeouts = self.product.settings().timeouts;
        if let Some(pending) = self.conveyor.pending_mut() {
            pending.reconnected(timeouts, out);
        }
        if !self.withholds_command() {
            self.in_hand.reconnected(timeouts, out);
        }
        if self.revision.judges_repeats() {
            self.departed.connected(self.belt.seen());
        }
    }

    fn interrupted(&mut self, interruption: &Interruption, out: &mut Emitter) {
        self.hold.interrupt(interruption);
        self.in_hand.give_up(out);
        self.forget_plans();
        self.seen_ready = None;
        if interruption.outdates_records() || matches!(interruption, Interruption::Replaced { .. })
        {
            let run = self.ids.prefix(out.cell).chars().take(NAME_SUFFIX_CHARS);
            self.name_suffix = std::iter::once('-').chain(run).collect();
            // The camera may have given these ids to other items since.
            self.forget_coming_items(out);
        }
        self.announce_interruption(interruption.holds_unused_lines(), out);
    }

    fn message(&mut self, message: &Incoming, out: &mut Emitter) -> Result<(), Refusal> {
        self.hold.count_message();
        let filled = without_blanks(message.body).filter(|_| self.revision.reads_plc_spellings());
        let message = &Incoming {
            body: filled.as_ref().unwrap_or(message.body),
            ..*message
        };
        match Source::of::<P>(message.source, message.body)? {
            Source::Camera => self.measured(message, out),
            Source::Conveyor => self.moved(message, out),
            Source::Device(device) => self.reply(device, &read_fields(message.body)?, out),
            Source::Level => self.level_read(message.body, out),
            Source::Tub => self.number_read(message.body, out),
            Source::Signals => self.signal(message, out),
            Source::Operator => self.operate(message, out),
        }
    }

    fn timers(&self) -> Vec<(Wait, f64)> {
        let timeouts = self.product.settings().timeouts;
        let is_ageing =
            self.awaits_items() || self.departed.measurements.is_ageing() || self.hold.is_ageing();
        let waits = [
            self.in_hand
                .timer(timeouts)
                .filter(|_| !self.withholds_command()),
            self.conveyor.timer(timeouts),
            self.hold.backlog_timer(timeouts),
            is_ageing.then_some((Wait::Tick(self.ticks), timeouts.repeat)),
        ];
        let unmeasured = self.belt.unmeasured().iter();
        let measurements = unmeasured
            .map(|item| Wait::Measurement(item.number))
            .chain(self.reused_ids.waits())
            .chain(self.awaited_arrivals().map(Wait::Arrival))
            .map(|wait| (wait, timeouts.measurement));
        waits.into_iter().flatten().chain(measurements).collect()
    }

    fn expire(&mut self, wait: &Wait, out: &mut Emitter) {
        let timeouts = self.product.settings().timeouts;
        match *wait {
            Wait::Reply { .. } => {
                self.in_hand.expire(wait, timeouts, &mut self.hold, out);
                let fault = self
                    .conveyor
                    .expire(wait, timeouts, self.lacks.machines, out);
                fault.into_iter().for_each(|cause| self.hold.fault(cause));
            }
            Wait::Measurement(number) => self.never_measured(number, out),
            Wait::ReusedId(number) => self.reused_ids.expire(number),
            Wait::Arrival(number) => self.belt.note_alone(number),
            Wait::Backlog(_) => {
                self.hold.end_backlog(Doubt::Belt);
                // These may be repeats for items that the lost records had seen off.
                if self.doubts_records() && self.revision.weighs_evidence() {
                    self.forget_coming_items(out);
                }
            }
            Wait::Tick(_) => {
                self.ticks += 1;
                self.hold.tick();
                self.departed.measurements.tick(|_| false);
                self.age_belt(out);
            }
            Wait::Playout(_) => {}
        }
    }

    fn answer(&mut self, answer: &Answer, out: &mut Emitter) {
        self.answered(answer, out);
    }

    fn advance(&mut self, out: &mut Emitter) {
        self.announce_interruption(false, out);
        self.send_due_commands(out);
        self.keep_forecast();
    }

    fn search_key(&self) -> Option<String> {
        self.placement_key()
    }

    fn search(&self, ticket: Ticket) -> Option<Search> {
        self.placement_search(ticket)
    }

    fn commands(&self) -> Vec<OpenCommand> {
        let sent = self.in_hand.command().into_iter();
        sent.chain(self.conveyor.pending())
            .filter_map(Pending::open)
            .collect()
    }

    fn compare_state(&self, kept: &Value) -> Option<Option<String>> {
        // A cell that is in doubt already has nothing more to learn from it.
        let is_foreign = self.ids.is_foreign(kept["last_command"].as_str());
        (is_foreign && !self.doubts_records()).then(|| self.unfinished_by(kept))
    }

    fn heeds_kept_signals(&self, body: &Value) -> bool {
        self.heeds_kept(body)
    }

    fn status(&self) -> String {
        to_json(&self.status_payload())
    }

    fn save(&self) -> (String, Attachments) {
        (to_json(self), Attachments::new())
    }
}

impl<P: Product> StoredCell for Line<P> {
    type Settings = P::Settings;

    fn prepare(&mut self, settings: &P::Settings, revision: Revision, _: Attachments) {
        self.product.configure(settings, revision);
        self.revision = revision;
    }

    fn unfinished(&self) -> Option<String> {
        let open = self.open_containers();
        (!open.is_empty()).then(|| format!("{} open", open.join(" and ")))
    }

    fn take_over(&mut self, old: &mut Self, out: &mut Emitter) -> bool {
        // A command that the old cell never settled could have added to a container.
        if !self.open_containers().is_empty()
            || old.in_hand.command().is_some()
            || old.in_hand.possibly_done().next().is_some()
        {
            return false;
        }
        self.bays = std::mem::take(&mut old.bays);
        old.forget_plans();
        old.agenda.retain(|task| task.item().is_some());
        (0..self.bays.len()).for_each(|bay| self.record_open(bay, out));
        true
    }

    fn hold_for(&mut self, cause: String, trusts_records: bool, out: &mut Emitter) {
        self.hold.stop(
            if trusts_records {
                Doubt::Belt
            } else {
                Doubt::Records
            },
            cause,
            out,
        );
        self.conveyor.distrust(out);
    }
}

impl<P: Product> Line<P> {
    fn announce_interruption(&mut self, even_if_unused: bool, out: &mut Emitter) {
        let is_used = self.belt.seen() > 0 || self.hold.is_held();
        if (is_used || even_if_unused) && self.hold.announce_interruption(out) {
            self.conveyor_lags = true;
            self.conveyor.distrust(out);
            self.question_outdated_bays();
        }
    }

    fn reply(&mut self, from: Device, reply: &Reply, out: &mut Emitter) -> Result<(), Refusal> {
        if let Some(pending) = self
            .conveyor
            .pending_mut()
            .filter(|pending| pending.id() == reply.command)
        {
            let progress = pending.reply(from, reply, out)?;
            self.conveyor_lags = false;
            // A conveyor that is switched off may well refuse its stop.
            if let Some(cause) = self
                .conveyor
                .progressed(progress)
                .filter(|_| !self.lacks.machines)
            {
                self.hold.fault(cause);
            }
            return Ok(());
        }
        match self.in_hand.reply(from, reply, &mut self.hold, out)? {
            Outcome::Unrelated => self.ids.require_issued(&reply.command)?,
            Outcome::Unchanged => {}
            Outcome::Done(command) => self.finish_task(&command, &reply.pose, out),
            Outcome::Missed(command) => self.missed(&command, out),
            Outcome::DoneLate(command, placement) => {
                self.record_late_placement(placement, &command, &reply.pose, out)
            }
        }
        Ok(())
    }
}
