//! The plant as the daemon drives it: commit first, and then publish.

use std::collections::{BTreeMap, HashSet};

use plant::{
    CellSettings, Event, Input, Interruption, Message, Plant, Record, Settings, Snapshot, Start,
    Ticket,
};
use serde_json::{Value, json};

use super::Time;
use super::network::{Network, Packet, Step};

#[derive(Clone, Default)]
pub(super) struct Disk {
    saved: BTreeMap<String, Snapshot>,
    pub(super) records: Vec<Record>,
    /// The commands whose `done` is in the journal.
    pub(super) heard_done: HashSet<String>,
}

#[derive(Default)]
pub(super) struct Daemon {
    plant: Plant,
    timers: BTreeMap<Ticket, Time>,
    pub(super) states: BTreeMap<String, Value>,
    /// When each cell last sent a command or showed a fault, or the daemon started.
    pub(super) last_busy: BTreeMap<String, Time>,
    /// How far the wall clock is wrong.
    clock_error: i64,
    crash_chance: f64,
    runs: u32,
    pub(super) disk: Disk,
    backup: Option<Disk>,
    /// When it is back, and what the broker has kept for it.
    away: Option<(Time, Vec<Packet>)>,
    /// What it finds at its next start.
    interruption: Option<Interruption>,
}

impl Daemon {
    pub(super) fn new(network: &mut Network) -> Self {
        let mut daemon = Self {
            crash_chance: network.random.f64() * 0.05,
            ..Self::default()
        };
        daemon.start(network);
        daemon
    }

    fn start(&mut self, network: &mut Network) {
        let timeouts =
            json!({ "resends": 1, "truck": 10, "load": 10, "salt": 5, "measurement": 10 });
        let line = json!({ "container": { "length": 700, "width": 600, "height": 100 }, "timeouts": timeouts, "require_hold": network.requires_hold });
        let cells = [
            (
                "line",
                if network.item == "box" {
                    "pallet"
                } else {
                    "fish"
                },
                line,
            ),
            (
                "dock",
                "jobs",
                json!({ "timeouts": timeouts, "require_hold": network.requires_hold }),
            ),
        ];
        let mut settings = Settings::default();
        settings.cells = cells
            .map(|(name, kind, fields)| (name.into(), CellSettings::read(kind, &fields).unwrap()))
            .into();
        self.last_busy = settings
            .cells
            .keys()
            .map(|name| (name.clone(), network.now))
            .collect();
        self.runs += 1;
        self.plant = Plant::restore(self.disk.saved.values().cloned().collect());
        self.timers.clear();
        let start = Input::Start(Start::new(
            "edge".into(),
            format!("{:06}", self.runs),
            settings,
        ));
        let inputs = [
            Some(start),
            self.interruption.clone().map(Input::Interrupted),
            Some(Input::Connected),
        ];
        let _ = inputs
            .into_iter()
            .flatten()
            .all(|input| self.handle(input, network));
    }

    /// Says whether the daemon survived the event. If not, it has been started again.
    fn handle(&mut self, input: Input, network: &mut Network) -> bool {
        self.handle_with(input, None, network)
    }

    fn handle_with(&mut self, input: Input, done: Option<String>, network: &mut Network) -> bool {
        if network.chance(0.02) {
            self.clock_error = network.random.i64(-1 << 36..1 << 36);
        }
        let event = Event {
            at: network.now as i64 + self.clock_error,
            input,
        };
        let effects = self.plant.handle(&event).unwrap();
        // Its steps are the commit, and then each output.
        let steps = 1 + effects.outputs.len();
        let crashes = network.chance(self.crash_chance);
        let finished = if crashes {
            network.random.usize(..=steps)
        } else {
            steps
        };
        if finished > 0 {
            self.commit(effects.records, network.now);
            self.disk.heard_done.extend(done);
            self.interruption
                .take_if(|_| matches!(event.input, Input::Interrupted(_)));
        }
        for (cell, output) in effects.outputs.into_iter().take(finished.saturating_sub(1)) {
            if output.topic.contains("/out/") {
                network.note(&format!("  {} {}", output.topic, output.payload));
                self.last_busy.insert(cell, network.now);
            }
            network.send(output.topic, output.payload, Step::ToFloor);
        }
        if crashes {
            network.count("crash");
            self.start(network);
        }
        let running = std::mem::take(&mut self.timers);
        for timer in self.plant.timers() {
            let due = running.get(&timer.ticket).copied();
            self.timers.insert(
                timer.ticket,
                due.unwrap_or(network.now + timer.after.as_millis() as Time),
            );
        }
        !crashes
    }

    fn commit(&mut self, records: Vec<(String, Record)>, now: Time) {
        for snapshot in self.plant.take_changes() {
            let state =
                serde_json::from_str(&self.plant.status(&snapshot.cell).unwrap().payload).unwrap();
            let before = self.states.insert(snapshot.cell.clone(), state);
            if before.is_none_or(|before| before["fault"] != "" || before["ready"] == 0) {
                self.last_busy.insert(snapshot.cell.clone(), now);
            }
            self.disk.saved.insert(snapshot.cell.clone(), snapshot);
        }
        self.disk
            .records
            .extend(records.into_iter().map(|(_, record)| record));
    }

    pub(super) fn receive(&mut self, packet: Packet, network: &mut Network) {
        if let Some((_, kept)) = &mut self.away {
            return kept.push(packet);
        }
        network.note(&format!("{} {}", packet.topic, packet.payload));
        let body = packet.body();
        let done = body["command"]
            .as_str()
            .filter(|_| body["status"] == "done")
            .map(Into::into);
        let message = Message::new(packet.topic, packet.payload.as_bytes());
        self.handle_with(Input::Message(message), done, network);
    }

    pub(super) fn tick(&mut self, may_leave: bool, network: &mut Network) {
        if let Some((_, kept)) = self.away.take_if(|(back, _)| *back <= network.now) {
            self.start(network);
            kept.into_iter()
                .for_each(|packet| self.receive(packet, network));
        } else if may_leave && !self.is_away() && network.chance(0.002) {
            self.leave(network);
        }
        if self.is_away() {
            return;
        }
        if self.states["dock"]["jobs_done"] == 1 && network.chance(0.02) {
            self.backup = Some(self.disk.clone());
        }
        for ticket in self.plant.searches() {
            if let Some(search) = self.plant.search(&ticket).filter(|_| network.chance(0.7)) {
                self.handle(Input::Answer(search.repeat(0, &Value::Null)), network);
            }
        }
        while let Some((ticket, _)) = self.timers.iter().find(|(_, due)| **due <= network.now) {
            self.handle(Input::Timer(ticket.clone()), network);
        }
    }

    fn leave(&mut self, network: &mut Network) {
        // Longer than any link stays broken: a command from a time that a backup does not know is past help.
        let seconds = network.random.u64(100..200);
        self.away = Some((network.now + 1000 * seconds, Vec::new()));
        if let Some(backup) = self.backup.take_if(|_| network.chance(0.5)) {
            network.count("restore");
            (self.disk, self.interruption) = (backup, Some(Interruption::Restored));
        } else {
            network.count("absence");
            self.interruption = Some(Interruption::Away {
                seconds: Some(seconds),
            });
        }
    }

    pub(super) fn is_away(&self) -> bool {
        self.away.is_some()
    }

    pub(super) fn is_idle(&self) -> bool {
        let is_settled = |state: &Value| state["fault"] == "" && state["queue"] == 0;
        !self.is_away() && self.timers.is_empty() && self.states.values().all(is_settled)
    }
}
