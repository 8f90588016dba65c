//! The plant as the daemon drives it: commit first, and then publish.

use std::collections::{BTreeMap, HashMap, HashSet};

use plant::{
    CellSettings, Event, Input, Interruption, Message, Plant, Record, Settings, Snapshot, Start,
    Ticket,
};
use registers::Reading;
use serde_json::{Value, json};

use super::Time;
use super::bays::{MAX_LEVEL_ERROR, SIZE};
use super::network::{Network, Packet, Step};

pub(super) const WARNING: &str = "may still carry it out";

#[derive(Clone, Default)]
pub(super) struct Disk {
    saved: BTreeMap<String, Snapshot>,
    pub(super) records: Vec<Record>,
    /// The commands whose `done` is in the journal.
    pub(super) heard_done: HashSet<String>,
    /// The progress of the line's Modbus block.
    pub(super) modbus: Option<String>,
}

/// What is stored with an event.
#[derive(Default)]
struct Along {
    /// The command that it reports done, or the id of a sensor's message that packd can judge.
    done: Option<String>,
    sensed: Option<String>,
    modbus: Option<String>,
}

#[derive(Default)]
pub(super) struct Daemon {
    plant: Plant,
    timers: BTreeMap<Ticket, Time>,
    pub(super) states: BTreeMap<String, Value>,
    /// When each cell last sent a command or showed a fault, or the daemon started.
    pub(super) last_busy: BTreeMap<String, Time>,
    /// How often it has stopped for a command that may still come.
    pub(super) warnings: usize,
    /// How far the wall clock is wrong.
    clock_error: i64,
    crash_chance: f64,
    pub(super) runs: u32,
    /// The states as the broker has them, and whether a run has yet to connect.
    retained: BTreeMap<String, String>,
    is_starting: bool,
    /// The line as Modbus sees it.
    pub(super) reading: Option<Reading>,
    /// When packd first had each of those ids, from whichever database.
    pub(super) heard: HashMap<String, Time>,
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
        let line = json!({
            "container": { "length": SIZE[0], "width": SIZE[1], "height": SIZE[2] }, "containers": network.setup.bays,
            "max_level_error": MAX_LEVEL_ERROR, "timeouts": timeouts, "require_hold": network.setup.requires_hold,
        });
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
                json!({ "timeouts": timeouts, "require_hold": network.setup.requires_hold }),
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
        self.is_starting = true;
        let inputs = [
            Some(start),
            self.interruption.clone().map(Input::Interrupted),
        ];
        if !inputs
            .into_iter()
            .flatten()
            .all(|input| self.handle(input, network))
        {
            return;
        }
        for (cell, state) in self.retained.clone() {
            if let Some(replaced) = self.plant.compare_state(&cell, state.as_bytes()) {
                assert!(network.has_lost_records(), "{replaced}");
                if !self.handle(Input::Interrupted(replaced), network) {
                    return;
                }
            }
        }
        self.is_starting = false;
        self.handle(Input::Connected, network);
    }

    /// Says whether the daemon survived the event. If not, it has been started again.
    fn handle(&mut self, input: Input, network: &mut Network) -> bool {
        self.handle_with(input, Along::default(), network)
    }

    fn handle_with(&mut self, input: Input, along: Along, network: &mut Network) -> bool {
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
            let outputs = effects.outputs.iter();
            self.warnings += outputs.filter(|it| it.1.payload.contains(WARNING)).count();
            self.commit(effects.records, network.now);
            for id in along.done.iter().chain(&along.sensed) {
                self.heard.entry(id.clone()).or_insert(network.now);
            }
            self.disk.heard_done.extend(along.done);
            self.disk.modbus = along.modbus.or(self.disk.modbus.take());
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
            let payload = self.plant.status(&snapshot.cell).unwrap().payload;
            let state = serde_json::from_str(&payload).unwrap();
            if snapshot.cell == "line" {
                let (state, commands) = (payload.as_str().into(), self.plant.commands("line"));
                self.reading = Some(Reading { state, commands });
            }
            if !self.is_starting {
                self.retained.insert(snapshot.cell.clone(), payload);
            }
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
        self.deliver(packet.topic, &packet.payload, None, network);
    }

    /// Takes what a Modbus block has to store.
    pub(super) fn submit(
        &mut self,
        message: Option<(&str, Value)>,
        progress: String,
        network: &mut Network,
    ) {
        match message {
            Some((source, body)) => self.deliver(
                format!("packd/line/in/{source}"),
                &body.to_string(),
                Some(progress),
                network,
            ),
            None => self.disk.modbus = Some(progress),
        }
    }

    fn deliver(
        &mut self,
        topic: String,
        payload: &str,
        modbus: Option<String>,
        network: &mut Network,
    ) {
        network.note(&format!("{topic} {payload}"));
        let body: Value = serde_json::from_str(payload).unwrap();
        let text = |field: &str| body[field].as_str().map(Into::into);
        let along = Along {
            done: text("command").filter(|_| body["status"] == "done"),
            // While the truck is called, a container may leave and another's number be read.
            sensed: text("id").filter(|_| !self.has_called_truck()),
            modbus,
        };
        self.handle_with(
            Input::Message(Message::new(topic, payload.as_bytes())),
            along,
            network,
        );
    }

    fn has_called_truck(&self) -> bool {
        let last = self
            .disk
            .records
            .iter()
            .rev()
            .find_map(|record| match record {
                Record::Command { device, id, .. }
                    if !["conveyor", "load"].contains(&&**device) =>
                {
                    Some((device, id))
                }
                _ => None,
            });
        last.is_some_and(|(device, id)| device == "truck" && !self.disk.heard_done.contains(id))
    }

    pub(super) fn command(&self, id: &str) -> Option<&String> {
        self.disk
            .records
            .iter()
            .rev()
            .find_map(|record| match record {
                Record::Command {
                    id: sent, payload, ..
                } if sent == id => Some(payload),
                _ => None,
            })
    }

    /// The payload of the command that Modbus shows under this number.
    pub(super) fn command_numbered(&self, device: &str, number: i64) -> Option<String> {
        let progress: Value = serde_json::from_str(self.disk.modbus.as_ref()?).unwrap();
        let shown = progress["commands"][device]["shown"]
            .as_array()?
            .iter()
            .find(|it| it[0] == number)?;
        self.command(shown[1].as_str()?).cloned()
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
        } else if self.has_nothing_to_load()
            && self.states["line"]["last_command"] != ""
            && network.chance(0.4)
        {
            // A spare box knows nothing, not even that it has been away.
            network.count("empty database");
            network.flush(&["in/load-order"]);
            (self.disk, self.backup, self.interruption) = (Disk::default(), None, None);
        } else {
            network.count("absence");
            self.interruption = Some(Interruption::Away {
                seconds: Some(seconds),
            });
        }
    }

    fn has_nothing_to_load(&self) -> bool {
        let dock = &self.states["dock"];
        dock["container_of"] != "" && dock["status"] == "idle"
    }

    pub(super) fn is_away(&self) -> bool {
        self.away.is_some()
    }

    pub(super) fn is_idle(&self) -> bool {
        let is_settled = |state: &Value| state["fault"] == "" && state["queue"] == 0;
        !self.is_away() && self.timers.is_empty() && self.states.values().all(is_settled)
    }
}
