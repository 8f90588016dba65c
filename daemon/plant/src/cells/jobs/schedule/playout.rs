//! Tells the studio what to play. It only ever asks what is on air now, so a restart or a jump of
//! the clock gives one command and not one for each programme that was missed.

use std::ops::Range;

use jiff::Timestamp;
use jiff::tz::TimeZone;
use jobs::internal::default_name;
use packers::Invalid;
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use super::airing::{Airing, Moment};
use super::library::Stored;
use super::{Edition, Library};
use crate::kernel::cell::Attachments;
use crate::kernel::command::{
    Command, CommandIds, CommandStatus, Device, Pending, Progress, Reply, Status,
};
use crate::kernel::effects::Emitter;
use crate::kernel::record::Record;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::timeouts::Timeouts;
use crate::kernel::wait::Wait;

/// A clock that is set back by up to this much is being corrected: what has begun plays on.
const CORRECTION_MILLISECONDS: i64 = 60_000;

/// `in/activate`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Activation {
    /// The schedule.
    #[serde(default = "default_name")]
    name: String,
    /// By default the latest.
    version: Option<u32>,
    /// The studio's zone in the IANA database, such as `Africa/Accra`.
    time_zone: String,
    #[serde(rename = "id")]
    #[schemars(with = "Option<serde_json::Value>")]
    _id: Option<IgnoredAny>,
}

/// `in/deactivate`.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Deactivation {
    #[serde(rename = "id")]
    #[schemars(with = "Option<serde_json::Value>")]
    _id: Option<IgnoredAny>,
}

/// `out/playout`.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Play<'a> {
    programme: &'a str,
    /// When it is due, in UTC. A command that comes later joins the programme part-way.
    start: String,
    end: String,
    /// If the programme goes on after an interruption, the `start` of its first part.
    #[serde(skip_serializing_if = "Option::is_none")]
    resumes: Option<String>,
    schedule: &'a str,
    version: u32,
}

impl Command for Play<'_> {
    const DEVICE: Device = Device::Playout;

    fn action(&self) -> &'static str {
        "play"
    }
}

/// The playout's part of a job cell's state. Text is empty where there is nothing to name.
#[derive(Serialize, JsonSchema)]
pub(in crate::cells::jobs) struct OnAir<'a> {
    /// The active schedule.
    schedule: &'a str,
    schedule_version: u32,
    time_zone: &'a str,
    /// The programme on air.
    now: &'a str,
    now_start: String,
    now_end: String,
    next: &'a str,
    next_start: String,
    /// Why the studio may not be playing it.
    playout_fault: &'a str,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Active {
    edition: Edition,
    time_zone: String,
    moment: Moment,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::cells::jobs) struct Playout {
    active: Option<Active>,
    /// The last programme that the studio was told to play.
    commanded: Option<Airing>,
    /// Its command, while it is on air and not done.
    work: Option<Pending>,
    fault: Option<String>,
    wakes: u64,
    /// The active schedule may be an outdated one, so nothing is commanded until a person has said so.
    #[serde(default)]
    held: bool,
}

/// What the playout borrows from its cell.
pub(in crate::cells::jobs) struct CellParts<'a> {
    pub(in crate::cells::jobs) ids: &'a mut CommandIds,
    pub(in crate::cells::jobs) timeouts: &'a Timeouts,
    pub(in crate::cells::jobs) attachments: &'a Attachments,
}

fn is_silent(work: &Pending) -> bool {
    work.in_doubt() && !work.has_failed()
}

fn instant(at: i64) -> String {
    Timestamp::from_millisecond(at)
        .unwrap_or_default()
        .to_string()
}

impl Playout {
    pub(in crate::cells::jobs) fn edition(&self) -> Option<&Edition> {
        self.active.as_ref().map(|active| &active.edition)
    }

    pub(in crate::cells::jobs) fn activate(
        &mut self,
        Activation {
            name,
            version,
            time_zone,
            ..
        }: Activation,
        library: &Library,
        attachments: &Attachments,
        out: &mut Emitter,
    ) -> Result<(), Invalid> {
        let zone = TimeZone::get(time_zone.trim()).ok();
        let time_zone = zone.as_ref().and_then(TimeZone::iana_name).ok_or_else(|| {
            Invalid::new(
                "time_zone",
                format!("`{time_zone}` is not a zone such as Africa/Accra or Europe/Oslo"),
            )
        })?;
        let (edition, _) = library.find(&name, ("version", version), attachments)?;
        out.record(Record::Activation {
            schedule: Some((name, edition.version, time_zone.into())),
        });
        self.active = Some(Active {
            edition,
            time_zone: time_zone.into(),
            moment: Moment::UNKNOWN,
        });
        self.release(out);
        Ok(())
    }

    pub(in crate::cells::jobs) fn deactivate(&mut self, _: Deactivation, out: &mut Emitter) {
        if self.active.take().is_some() {
            out.record(Record::Activation { schedule: None });
        }
        self.held = false;
        self.let_go(out);
    }

    pub(in crate::cells::jobs) fn hold(&mut self, cause: &str, out: &mut Emitter) {
        if self.active.is_some() {
            self.let_go(out);
            let why = format!("{cause}; `activate` or `resume` starts the playout again");
            self.fault = Some(out.report("out/playout", Refusal::new(Code::Held, why), None));
            self.held = true;
        }
    }

    /// A person wants the schedule on air, so a programme that is not known to play is commanded again.
    pub(in crate::cells::jobs) fn release(&mut self, out: &mut Emitter) {
        let Some(active) = self
            .active
            .as_mut()
            .filter(|_| out.revision.expects_late_commands())
        else {
            return;
        };
        active.moment = Moment::UNKNOWN;
        match self.work.as_mut().filter(|work| work.in_doubt()) {
            Some(silent) if !silent.has_failed() => silent.deny(out),
            Some(_) => self.let_go(out),
            None if self.held => self.fault = None,
            None => {}
        }
        self.held = false;
    }

    /// Follows the clock, and says whether that took a new command.
    pub(in crate::cells::jobs) fn advance(
        &mut self,
        cell: &mut CellParts,
        out: &mut Emitter,
    ) -> bool {
        if self
            .window()
            .is_none_or(|(_, window)| window.contains(&out.at))
        {
            return false;
        }
        let Some(mut active) = self.active.take() else {
            return false;
        };
        let stored = active.edition.open(cell.attachments);
        let calendar = stored.and_then(Stored::calendar).unwrap_or_default();
        active.moment = Moment::at(
            out.at,
            &calendar,
            &TimeZone::get(&active.time_zone).unwrap_or(TimeZone::UTC),
        );
        self.wakes += 1;
        let changed = !self.held && active.moment.now != self.commanded;
        if let Some(work) = self
            .work
            .as_mut()
            .filter(|work| work.is_denied() && !changed)
        {
            work.start_over(cell.timeouts, out);
        } else if changed {
            self.let_go(out);
            self.commanded.clone_from(&active.moment.now);
            self.work = active.moment.now.as_ref().map(|airing| {
                let (start, end, Edition { name, version }) =
                    (instant(airing.start), instant(airing.end), &active.edition);
                let play = Play {
                    programme: &airing.name,
                    start,
                    end,
                    resumes: airing.resumes.map(instant),
                    schedule: name,
                    version: *version,
                };
                Pending::send(&play, cell.ids, cell.timeouts, out)
            });
        }
        self.active = Some(active);
        changed
    }

    /// The programme is over, so its command is never sent again.
    fn let_go(&mut self, out: &mut Emitter) {
        if let Some(work) = self.work.take().filter(|work| !work.in_doubt()) {
            work.record(
                if work.is_acknowledged() {
                    CommandStatus::Done
                } else {
                    CommandStatus::Superseded
                },
                out,
            );
        }
        (self.commanded, self.fault) = (None, None);
    }

    pub(in crate::cells::jobs) fn connected(&mut self, cell: &mut CellParts, out: &mut Emitter) {
        if !self.advance(cell, out)
            && let Some(work) = self.work.as_mut().filter(|work| !work.is_acknowledged())
        {
            match is_silent(work) && out.revision.expects_late_commands() {
                true => work.send_again(cell.timeouts, out),
                false => work.reconnected(cell.timeouts, out),
            }
        }
    }

    pub(in crate::cells::jobs) fn expire(
        &mut self,
        wait: &Wait,
        cell: &mut CellParts,
        out: &mut Emitter,
    ) {
        self.advance(cell, out);
        // The clock may have moved back since it woke the cell, and then it needs waking again.
        self.wakes += u64::from(self.window().is_some_and(|(own, _)| own == *wait));
        let Some(work) = self.work.as_mut().filter(|work| work.wait() == *wait) else {
            return;
        };
        if is_silent(work) {
            work.send_again(cell.timeouts, out);
        } else {
            let progress = work.expire(wait, cell.timeouts, out);
            self.progressed(progress);
        }
    }

    pub(in crate::cells::jobs) fn reply(
        &mut self,
        reply: &Reply,
        ids: &CommandIds,
        out: &mut Emitter,
    ) -> Result<(), Refusal> {
        let Some(work) = self.work.as_mut().filter(|work| work.id() == reply.command) else {
            return ids.require_issued(&reply.command);
        };
        let progress = work.reply(Device::Playout, reply, out)?;
        if reply.status == Status::Ack && !work.has_failed() {
            if !work.is_acknowledged() {
                work.acknowledge(out);
            }
            self.fault = None;
        }
        self.progressed(progress);
        Ok(())
    }

    /// A fault holds nothing up: the next programme starts on time.
    fn progressed(&mut self, progress: Progress) {
        match progress {
            Progress::Unchanged | Progress::Missed => {}
            Progress::Done => (self.work, self.fault) = (None, None),
            Progress::InDoubt(cause) => self.fault = Some(cause),
        }
    }

    pub(in crate::cells::jobs) fn timer(&self, timeouts: &Timeouts) -> Option<(Wait, f64)> {
        let work = self.work.as_ref()?;
        // Dead air is the worse fault, so a silent studio is asked for as long as the programme lasts.
        let asks_again =
            is_silent(work).then(|| (work.wait(), timeouts.ack * f64::from(timeouts.resends + 1)));
        asks_again.or_else(|| work.timer(timeouts))
    }

    /// Its wait for the clock, and the times in which nothing changes.
    pub(in crate::cells::jobs) fn window(&self) -> Option<(Wait, Range<i64>)> {
        let Moment { from, until, .. } = self.active.as_ref()?.moment;
        Some((
            Wait::Playout(self.wakes),
            from.saturating_sub(CORRECTION_MILLISECONDS)..until,
        ))
    }

    pub(in crate::cells::jobs) fn on_air(&self) -> OnAir<'_> {
        let active = self.active.as_ref();
        let now = active.and_then(|active| active.moment.now.as_ref());
        let next = active.and_then(|active| active.moment.next.as_ref());
        OnAir {
            schedule: active.map_or("", |active| &active.edition.name),
            schedule_version: active.map_or(0, |active| active.edition.version),
            time_zone: active.map_or("", |active| &active.time_zone),
            now: now.map_or("", |airing| &airing.name),
            now_start: now.map(|airing| instant(airing.start)).unwrap_or_default(),
            now_end: now.map(|airing| instant(airing.end)).unwrap_or_default(),
            next: next.map_or("", |airing| &airing.name),
            next_start: next.map(|airing| instant(airing.start)).unwrap_or_default(),
            playout_fault: self.fault.as_deref().unwrap_or_default(),
        }
    }
}
