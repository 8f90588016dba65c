//! Replaying a capture of the broker's traffic.
//!
//! A capture lacks the daemon's own events, so they are inferred. Command ids give the runs and a
//! placement gives its search's effort. A recorded output that the plant has not sent yet means
//! that a search or a timer ended. A capture of inputs alone runs on its own timestamps instead.

use std::collections::btree_map::Entry as Slot;
use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::time::Duration;

use packers::Invalid;
use plant::{Input, Plant, Record, Settings, Start, Unwatched};
use serde_json::Value;

use super::difference::require_same;
use super::inference::{self, Inferred};
use super::{Printer, play};
use crate::daemon::Timers;
use crate::process::watch::{Watch, guarded};
use crate::store::journal::{Entry, Kind};

pub(super) fn replay(
    log: Vec<(u64, Entry)>,
    settings: &Settings,
    check: bool,
    printer: &mut Printer,
) -> anyhow::Result<u64> {
    let mut cells: BTreeMap<&str, Cell> = BTreeMap::new();
    let mut matched = 0;
    for (line, entry) in &log {
        let Some(name) = inference::cell_of(entry, &settings.prefix) else {
            continue;
        };
        let cell = match cells.entry(name) {
            Slot::Occupied(known) => known.into_mut(),
            Slot::Vacant(new) => new.insert(Cell::new(name, settings, &log, entry.at, printer)?),
        };
        if entry.kind != Kind::Out {
            cell.take_input(entry, printer)?;
        } else if let Some(expected) = cell.expect(entry, printer)?
            && check
        {
            require_same(*line, Some(entry), expected.as_ref())?;
            matched += 1;
        }
    }
    if check && matched == 0 {
        Err(Invalid::new(
            "--check",
            "the log holds no command or error to compare with",
        ))?;
    }
    let end = log.last().map_or(0, |(line, _)| line + 1);
    for cell in cells.values_mut() {
        if check && let Some(skipped) = cell.skipped() {
            require_same(end, None, Some(skipped))?;
        }
        cell.finish_searches(printer)?;
    }
    Ok(matched)
}

/// One cell on a plant of its own, since each cell shows a restart at a different line.
struct Cell {
    plant: Plant,
    settings: Settings,
    inferred: Inferred,
    timers: Timers,
    at: i64,
    /// Replayed outputs that no recorded one has matched yet, numbered in order.
    owed: VecDeque<(u64, Entry)>,
    produced: u64,
    last_matched: u64,
    /// Each command's first sending, by id.
    commands: HashMap<String, Entry>,
    /// Release 0.1.0 took every equal message for a repeat, before its plant saw it.
    seen: HashSet<[u8; 16]>,
}

impl Cell {
    fn new(
        name: &str,
        all: &Settings,
        log: &[(u64, Entry)],
        at: i64,
        printer: &mut Printer,
    ) -> anyhow::Result<Self> {
        let mut settings = all.clone();
        settings.cells.retain(|cell, _| cell == name);
        if settings.cells.is_empty() {
            Err(Invalid::new(
                "--config",
                format!("the log has the cell `{name}`, which the settings do not"),
            ))?;
        }
        let own = log
            .iter()
            .map(|(_, entry)| entry)
            .filter(|entry| inference::cell_of(entry, &all.prefix) == Some(name));
        let mut cell = Self {
            plant: Plant::default(),
            settings,
            inferred: Inferred::gather(name, own.collect()),
            timers: Timers::default(),
            at,
            owed: VecDeque::new(),
            produced: 0,
            last_matched: 0,
            commands: HashMap::new(),
            seen: HashSet::new(),
        };
        cell.restart(printer)?;
        Ok(cell)
    }

    fn restart(&mut self, printer: &mut Printer) -> anyhow::Result<()> {
        let mut start = Start::new(
            "replay".into(),
            self.inferred.id_prefix(),
            self.settings.clone(),
        );
        if self.inferred.is_first_release {
            start.revision = 0;
        }
        self.play(Input::Start(start), printer)?;
        self.play(Input::Connected, printer)
    }

    fn play(&mut self, input: Input, printer: &mut Printer) -> anyhow::Result<()> {
        let (effects, outputs) = play(&mut self.plant, self.at, input, printer)?;
        self.timers.follow(&self.plant, steady(self.at), self.at);
        let new_commands = effects
            .records
            .iter()
            .filter_map(|(_, record)| match record {
                Record::Command { payload, .. } => Some(payload.as_bytes()),
                _ => None,
            });
        let new_commands: Vec<_> = new_commands.collect();
        for output in outputs.into_iter().filter(inference::is_compared) {
            if inference::command_id(&output).is_none()
                || new_commands.contains(&&output.payload[..])
            {
                self.produced += 1;
                self.owed.push_back((self.produced, output));
            }
        }
        if self.inferred.run_ends_after(new_commands.len()) {
            self.restart(printer)?;
        }
        Ok(())
    }

    fn take_input(&mut self, entry: &Entry, printer: &mut Printer) -> anyhow::Result<()> {
        if !self.inferred.has_outputs {
            self.finish_searches(printer)?;
            while self
                .timers
                .next_due()
                .is_some_and(|due| due <= steady(entry.at))
            {
                self.run_out_a_timer(printer)?;
            }
        }
        self.at = entry.at;
        let mut message = entry.message();
        if self.inferred.is_first_release {
            message.repeat |= message
                .fingerprint()
                .is_some_and(|known| !self.seen.insert(known));
        }
        self.play(Input::Message(message), printer)
    }

    /// What a recorded output must equal, or `None` if it is not of a kind that is compared.
    fn expect(
        &mut self,
        recorded: &Entry,
        printer: &mut Printer,
    ) -> anyhow::Result<Option<Option<Entry>>> {
        if !inference::is_compared(recorded) {
            return Ok(None);
        }
        if let Some(id) = inference::command_id(recorded) {
            if let Some(first) = self.commands.get(&id) {
                return Ok(Some(Some(first.clone())));
            }
            self.commands.insert(id, recorded.clone());
        }
        let body: Value = serde_json::from_slice(&recorded.payload).unwrap_or_default();
        let timed = matches!(
            body["code"].as_str(),
            Some("device_silent" | "unmeasured" | "missing")
        ) || body["action"] == "play";
        loop {
            if let Some((number, replayed)) = self.take_owed(&recorded.topic) {
                self.last_matched = self.last_matched.max(number);
                self.inferred.passed(&body);
                return Ok(Some(Some(replayed)));
            }
            if !(if timed {
                self.run_out_a_timer(printer)?
            } else {
                self.finish_a_search(&body, printer)?
            }) {
                return Ok(Some(None));
            }
        }
    }

    fn take_owed(&mut self, topic: &str) -> Option<(u64, Entry)> {
        self.owed
            .remove(self.owed.iter().position(|(_, owed)| owed.topic == topic)?)
    }

    /// A replayed output that the capture lacks although it has a later one. Those at its very
    /// end do not count: a capture stops at any moment.
    fn skipped(&self) -> Option<&Entry> {
        self.owed
            .front()
            .filter(|(number, _)| *number < self.last_matched)
            .map(|(_, entry)| entry)
    }

    fn run_out_a_timer(&mut self, printer: &mut Printer) -> anyhow::Result<bool> {
        let Some(due) = self.timers.next_due() else {
            return Ok(false);
        };
        let Some(ticket) = self.timers.pop_due(due) else {
            return Ok(false);
        };
        self.at = self.at.max(due.as_millis() as i64);
        self.play(Input::Timer(ticket), printer).map(|()| true)
    }

    fn finish_a_search(&mut self, recorded: &Value, printer: &mut Printer) -> anyhow::Result<bool> {
        let plant = &self.plant;
        let Some(search) = plant
            .searches()
            .first()
            .and_then(|ticket| plant.search(ticket))
            // A recorded effort already counts these, and without one there is no spare time.
            .filter(|search| !search.in_spare_time)
        else {
            return Ok(false);
        };
        let effort = recorded["effort"].as_u64().or(self.inferred.next_effort());
        let answer = match effort {
            Some(effort) => guarded(&search, || search.repeat(effort, recorded)),
            // A job that only a deadline ends has to be given that time again.
            None if search.background.is_some() => {
                guarded(&search, || search.run(&Watch::start(search.deadline)))
            }
            None => guarded(&search, || search.run(&Unwatched)),
        };
        self.play(Input::Answer(answer), printer).map(|()| true)
    }

    fn finish_searches(&mut self, printer: &mut Printer) -> anyhow::Result<()> {
        while self.finish_a_search(&Value::Null, printer)? {}
        Ok(())
    }
}

fn steady(at: i64) -> Duration {
    Duration::from_millis(at.max(0) as u64)
}
