//! The plant as the daemon drives it: commit first, and then publish.

use std::collections::{BTreeMap, HashSet};

use plant::{
    CellSettings, Delivery, Event, Input, Message, Plant, Record, Settings, Snapshot, Start, Ticket,
};
use serde_json::{Value, json};

use super::{Network, Packet, Step, Time};

#[derive(Default)]
pub(super) struct Daemon {
    plant: Plant,
    timers: BTreeMap<Ticket, Time>,
    states: BTreeMap<String, Value>,
    /// How far the wall clock is wrong.
    clock_error: i64,
    crash_chance: f64,
    // These are on disk.
    saved: BTreeMap<String, Snapshot>,
    seen: HashSet<[u8; 16]>,
    pub(super) records: Vec<Record>,
    pub(super) runs: u32,
}

impl Daemon {
    pub(super) fn new(crash_chance: f64, network: &mut Network) -> Self {
        let mut daemon = Self {
            crash_chance,
            ..Self::default()
        };
        daemon.start(network);
        daemon
    }

    fn start(&mut self, network: &mut Network) {
        // A fish that waits longer for its measurement is written off, by design.
        let timeouts =
            json!({ "resends": 1, "truck": 10, "load": 10, "salt": 5, "measurement": 3600 });
        let line = json!({ "container": { "length": 700, "width": 600, "height": 100 }, "timeouts": timeouts });
        let cells = [
            ("line", "fish", line),
            ("dock", "jobs", json!({ "timeouts": timeouts })),
        ];
        let mut settings = Settings::default();
        settings.cells = cells
            .map(|(name, kind, fields)| (name.into(), CellSettings::read(kind, &fields).unwrap()))
            .into();
        self.runs += 1;
        self.plant = Plant::restore(self.saved.values().cloned().collect());
        self.timers.clear();
        if self.handle(
            Input::Start(Start::new(
                "edge".into(),
                format!("run{}", self.runs),
                settings,
            )),
            None,
            network,
        ) {
            self.handle(Input::Connected, None, network);
        }
    }

    /// Says whether the daemon survived the event. If not, it has been started again.
    fn handle(
        &mut self,
        input: Input,
        fingerprint: Option<[u8; 16]>,
        network: &mut Network,
    ) -> bool {
        if network.chance(0.02) {
            self.clock_error = network.random.i64(-1 << 36..1 << 36);
        }
        let effects = self
            .plant
            .handle(&Event {
                at: network.now as i64 + self.clock_error,
                input,
            })
            .unwrap();
        // Its steps are the commit, and then each output.
        let steps = 1 + effects.outputs.len();
        let crashes = network.chance(self.crash_chance);
        let finished = if crashes {
            network.random.usize(..=steps)
        } else {
            steps
        };
        if finished > 0 {
            for snapshot in self.plant.take_changes() {
                let state = self.plant.status(&snapshot.cell).unwrap().payload;
                self.states
                    .insert(snapshot.cell.clone(), serde_json::from_str(&state).unwrap());
                self.saved.insert(snapshot.cell.clone(), snapshot);
            }
            self.seen.extend(fingerprint.filter(|_| !effects.may_retry));
            self.records
                .extend(effects.records.into_iter().map(|(_, record)| record));
        }
        for (_, output) in effects.outputs.into_iter().take(finished.saturating_sub(1)) {
            let expires = match output.delivery {
                Delivery::Command {
                    expires: Some(after),
                } => network.now + after.as_millis() as Time,
                _ => Time::MAX,
            };
            network.send(
                Packet {
                    topic: output.topic,
                    payload: output.payload,
                    expires,
                },
                Step::ToFloor,
            );
        }
        if crashes {
            self.start(network);
        }
        let running = std::mem::take(&mut self.timers);
        for timer in self.plant.timers() {
            let due = running
                .get(&timer.ticket)
                .copied()
                .unwrap_or(network.now + timer.after.as_millis() as Time);
            self.timers.insert(timer.ticket, due);
        }
        !crashes
    }

    pub(super) fn receive(&mut self, packet: Packet, network: &mut Network) {
        let mut message = Message::new(packet.topic, packet.payload.as_bytes());
        let fingerprint = message.fingerprint();
        message.repeat = fingerprint.is_some_and(|known| self.seen.contains(&known));
        self.handle(Input::Message(message), fingerprint, network);
    }

    pub(super) fn tick(&mut self, network: &mut Network) {
        for ticket in self.plant.searches() {
            if let Some(search) = self.plant.search(&ticket).filter(|_| network.chance(0.7)) {
                self.handle(Input::Answer(search.repeat(0, &Value::Null)), None, network);
            }
        }
        while let Some(ticket) = self
            .timers
            .iter()
            .find(|(_, due)| **due <= network.now)
            .map(|(ticket, _)| ticket.clone())
        {
            self.handle(Input::Timer(ticket), None, network);
        }
    }

    pub(super) fn states(&self) -> &BTreeMap<String, Value> {
        &self.states
    }

    pub(super) fn is_idle(&self) -> bool {
        self.timers.is_empty()
            && self
                .states
                .values()
                .all(|state| state["fault"] == "" && state["queue"] == 0)
    }
}
