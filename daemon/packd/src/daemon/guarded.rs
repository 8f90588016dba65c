//! The plant, with a panic or an unreadable state kept to its one cell.
//!
//! An event that panics may have changed half of a cell. So the plant is built again as it stood
//! before, and the event stays out of the journal, which therefore still replays.

use std::ops::Deref;

use anyhow::{Context, bail};
use plant::{
    Answer, Checkpoint, ErrorCode, Event, Input, Interruption, Plant, Snapshot, Start,
    Subscriptions,
};

use super::requester::Requester;
use super::round::{CellState, Round};
use super::stand_in::StandIn;
use crate::process::watch::caught;
use crate::store::Delivered;
use crate::store::journal::{Entry, Kind, now};

/// The plant as it stood when its changes were last taken.
enum Saved {
    Stored(Vec<Snapshot>),
    Running(Box<Checkpoint>),
}

pub(super) struct GuardedPlant {
    plant: Plant,
    saved: Saved,
    /// The journal's end at that time. The events since are all in the round in hand.
    saved_seq: i64,
    run: Start,
    node_topic: String,
    stand_ins: Vec<StandIn>,
}

impl Deref for GuardedPlant {
    type Target = Plant;

    fn deref(&self) -> &Plant {
        &self.plant
    }
}

/// Begins the command ids of one run.
pub(super) fn new_id_prefix() -> anyhow::Result<String> {
    Ok(format!("{:012x}", getrandom::u64()? >> 16))
}

impl GuardedPlant {
    pub(super) fn start(
        stored: Vec<Snapshot>,
        run: Start,
        node_topic: String,
        round: &mut Round,
    ) -> anyhow::Result<Self> {
        let mut guarded = Self {
            plant: Plant::restore(stored.clone()),
            saved: Saved::Stored(stored),
            saved_seq: round.batch.last_seq(),
            run,
            node_topic,
            stand_ins: Vec::new(),
        };
        guarded.begin_run(round).map(|()| guarded)
    }

    /// A cell that is out of service stays subscribed, so that the broker keeps nothing old for it.
    pub(super) fn subscriptions(&self) -> Subscriptions {
        let mut all = self.plant.subscriptions();
        for stand_in in &self.stand_ins {
            all.wanted.extend(stand_in.plant.subscriptions().wanted);
        }
        all.stale.retain(|filter| !all.wanted.contains(filter));
        all
    }

    /// Adds an event and its effects to the round. Says whether the plant has taken it for good.
    pub(super) fn apply(
        &mut self,
        input: Input,
        entry: Entry,
        delivered: Option<Delivered>,
        round: &mut Round,
    ) -> anyhow::Result<bool> {
        let event = Event {
            at: entry.at,
            input,
        };
        let why = match caught(|| self.plant.handle(&event)) {
            Ok(Ok(effects)) => {
                let is_taken = !effects.may_retry;
                round.add(effects, entry, delivered);
                if matches!(event.input, Input::Connected) {
                    self.announce_stand_ins(round);
                }
                return Ok(is_taken);
            }
            Ok(Err(refusal)) => refusal.to_string(),
            Err(panic) => format!("packd met an internal error in {}: {panic}", entry.topic),
        };
        let Some(cell) = self.plant.cell_in_hand().map(String::from) else {
            bail!(why)
        };
        let payload = String::from_utf8_lossy(&entry.payload);
        tracing::error!(cell, payload = format!("{payload:.1000}"), "{why}");
        self.rebuild(round)?;
        match event.input {
            Input::Message(_) => {
                // The receipt keeps its sender from repeating it.
                let sender = Requester::of(&entry, &self.run.settings.prefix, &cell);
                round.refuse(&sender, ErrorCode::Held, &why);
                self.interrupt(Interruption::Failed { cell, why }, round)?;
            }
            Input::Answer(answer) if answer.error.is_none() => {
                let failed = Answer::failed(answer.ticket, why);
                let entry = Entry::internal(entry.at, Kind::Search, entry.topic, &failed);
                self.apply(Input::Answer(failed), entry, None, round)?;
            }
            Input::Start(_) => self.retire(&cell, &why, round)?,
            // It would only come again. The other cells still need it.
            input => {
                self.retire(&cell, &why, round)?;
                self.apply(input, entry, None, round)?;
            }
        }
        Ok(false)
    }

    pub(super) fn interrupt(
        &mut self,
        interruption: Interruption,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        let topic = format!("{}/interrupted", self.node_topic);
        let entry = Entry::internal(now(), Kind::Interrupted, topic, &interruption);
        self.apply(Input::Interrupted(interruption), entry, None, round)
            .map(drop)
    }

    /// Gives the round the cells that have changed, as they are stored and as they are shown.
    pub(super) fn take_changes(&mut self, round: &mut Round) -> anyhow::Result<()> {
        let snapshots = self.plant.take_changes();
        match &mut self.saved {
            Saved::Running(saved) if saved.start.id_prefix == self.run.id_prefix => {
                for new in &snapshots {
                    let is_same =
                        |old: &&mut Snapshot| old.cell == new.cell && old.kind == new.kind;
                    if let Some(old) = saved.cells.iter_mut().find(is_same) {
                        old.clone_from(new);
                    }
                }
            }
            saved => {
                let checkpoint = self.plant.checkpoint().context("no run has begun")?;
                *saved = Saved::Running(checkpoint.into());
            }
        }
        self.saved_seq = round.batch.last_seq();
        let mut broken = None;
        for Snapshot { cell, kind, .. } in &snapshots {
            match caught(|| Some((self.plant.status(cell)?, self.plant.commands(cell)))) {
                Ok(Some((state, commands))) => round.show(CellState {
                    cell: cell.clone(),
                    kind: kind.clone(),
                    state,
                    commands,
                }),
                Ok(None) => {}
                Err(panic) => broken = Some((cell.clone(), panic)),
            }
        }
        round.batch.update_cells(snapshots);
        let Some((cell, panic)) = broken else {
            return Ok(());
        };
        let why = format!("packd met an internal error in its state: {panic}");
        self.retire(&cell, &why, round)?;
        self.take_changes(round)
    }

    fn begin_run(&mut self, round: &mut Round) -> anyhow::Result<()> {
        let topic = format!("{}/start", self.node_topic);
        let entry = Entry::internal(now(), Kind::Start, topic, &self.run);
        self.apply(Input::Start(self.run.clone()), entry, None, round)
            .map(drop)
    }

    /// Begins a new run without the cell. Its stored state is kept, as for a cell that the settings drop.
    fn retire(&mut self, cell: &str, why: &str, round: &mut Round) -> anyhow::Result<()> {
        let why = format!("the cell is out of service until packd starts again: {why}");
        tracing::error!(cell, "{why}");
        let mut own_run = self.run.clone();
        (own_run.id_prefix, self.run.id_prefix) = (new_id_prefix()?, new_id_prefix()?);
        let settings = self.run.settings.cells.remove(cell);
        settings.with_context(|| why.clone())?;
        round.withhold_commands(&format!("{}/{cell}/", self.run.settings.prefix));
        self.stand_ins.push(StandIn::new(own_run, cell, why)?);
        self.announce_stand_ins(round);
        self.begin_run(round)
    }

    /// Takes a message for which the plant has no cell.
    pub(super) fn tell_stand_ins(&mut self, entry: &Entry, round: &mut Round) {
        for stand_in in &mut self.stand_ins {
            stand_in.hear(entry, &self.run.settings.prefix, round);
        }
    }

    /// Sends the stops of cells that are out of service again, until their conveyors have answered.
    pub(super) fn repeat_stops(&self, round: &mut Round) {
        for stand_in in self.stand_ins.iter().filter(|it| it.is_stopping()) {
            stand_in.announce(&self.run.settings.prefix, round);
        }
    }

    fn announce_stand_ins(&self, round: &mut Round) {
        for stand_in in &self.stand_ins {
            stand_in.announce(&self.run.settings.prefix, round);
        }
    }

    fn rebuild(&mut self, round: &Round) -> anyhow::Result<()> {
        self.plant = match &self.saved {
            Saved::Stored(stored) => Plant::restore(stored.clone()),
            Saved::Running(checkpoint) => Plant::resume(Checkpoint::clone(checkpoint))?,
        };
        for entry in round.batch.entries_after(self.saved_seq) {
            if let Some(input) = entry.input()? {
                let at = entry.at;
                self.plant.handle(&Event { at, input })?;
            }
        }
        Ok(())
    }
}
