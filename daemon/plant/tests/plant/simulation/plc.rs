//! A controller that plays the line's devices over Modbus, one register a request.
//!
//! Its program follows the manual, and sees only its own copy of the registers. A scanner renews that
//! copy pass after pass in no set order, while the program runs.

use std::collections::{HashMap, VecDeque};
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use plant::internal::{DESCRIPTIONS, Items};
use registers::{Block, Engine, Exchange, Listed, Options, Reading, WordOrder, listing};
use serde_json::{Value, json};

use super::Time;
use super::daemon::Daemon;
use super::network::{Network, Packet};

const EVENTS: [(&str, &[&str]); 2] = [
    ("camera", &["id", "length", "width", "height", "encoder"]),
    ("conveyor", &["event", "item"]),
];
const DEVICES: [(&str, &[&str]); 4] = [
    ("robot", &["item", "x", "y", "z", "encoder"]),
    ("salt", &["bay", "layer"]),
    ("truck", &["bay"]),
    ("conveyor", &["action"]),
];
const ANSWERS: [&str; 4] = ["ack", "done", "failed", "missed"];

/// A command that the program has acknowledged, with its row as the program saw it then.
struct Begun {
    number: i64,
    row: Vec<i64>,
    /// Once the device is at work on it.
    id: Option<String>,
}

pub(super) struct Plc {
    map: HashMap<String, Listed>,
    copy: [u16; 200],
    /// What packd has been given of it, and when each register was last read.
    given: [Option<u16>; 100],
    read_at: [Time; 200],
    /// Those that the scanner goes through.
    scanned: Vec<usize>,
    connection: u64,
    /// The daemon's run, when that began, and its block.
    server: Option<(u32, Time, Block)>,
    /// The events of each source. The first is in its row.
    events: HashMap<&'static str, VecDeque<Packet>>,
    shown: HashMap<&'static str, i64>,
    begun: HashMap<&'static str, Begun>,
}

/// The way from a block to one run of the daemon.
struct Link<'a> {
    daemon: &'a mut Daemon,
    network: &'a mut Network,
    run: u32,
}

impl Engine for Link<'_> {
    fn reading(&self) -> Option<Reading> {
        (self.daemon.runs == self.run).then(|| self.daemon.reading.clone())?
    }

    async fn submit(
        &mut self,
        message: Option<(&str, Value)>,
        progress: String,
    ) -> Option<Result<(), plant::ErrorCode>> {
        self.daemon.submit(message, progress, self.network);
        (self.daemon.runs == self.run).then_some(Ok(()))
    }
}

fn described(item: &str) -> &'static Items {
    let mut all = DESCRIPTIONS.iter().filter_map(|kind| kind.items.as_ref());
    all.find(|items| items.name == item).unwrap()
}

fn at_once<T>(work: impl Future<Output = T>) -> T {
    match pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(done) => done,
        Poll::Pending => panic!("the simulated daemon never waits"),
    }
}

/// A field of a message as its register has it.
fn in_register(message: &Value, field: &str, item: &str) -> i64 {
    match (field, &message[if field == "item" { item } else { field }]) {
        ("event", _) => 1,
        ("action", action) => 1 + i64::from(action == "run"),
        (_, Value::String(name)) => name.parse().unwrap(),
        ("encoder" | "bay" | "layer", count) => count.as_i64().unwrap(),
        ("angle", angle) => (angle.as_f64().unwrap_or(0.0) * 1000.0).round() as i64,
        (_, length) => (length.as_f64().unwrap() * 100.0).round() as i64,
    }
}

impl Plc {
    pub(super) fn new() -> Self {
        let map: HashMap<_, _> = listing()
            .into_iter()
            .map(|it| (it.name.clone(), it))
            .collect();
        let row = |(name, fields): (&str, &[&str]), own: &[&str]| -> Vec<_> {
            fields
                .iter()
                .chain(own)
                .map(|field| format!("{name}_{field}"))
                .collect()
        };
        let events = EVENTS.map(|it| row(it, &["number", "number_again", "taken"]));
        let devices = DEVICES.map(|it| row(it, &["answer", "command", "stage", "command_again"]));
        let others = [
            row(("pose", &["for", "x", "y", "angle"]), &[]),
            vec!["cell_status".into()],
        ];
        let names = events.into_iter().chain(devices).chain(others).flatten();
        let scanned = names
            .flat_map(|name| map[&name].at..map[&name].at + map[&name].words)
            .collect();
        Self {
            map,
            copy: [0; 200],
            given: [None; 100],
            read_at: [0; 200],
            scanned,
            connection: 0,
            server: None,
            events: HashMap::new(),
            shown: HashMap::new(),
            begun: HashMap::new(),
        }
    }

    fn get(&self, group: &str, field: &str) -> i64 {
        let Listed { at, words, .. } = self.map[&format!("{group}_{field}")];
        let words = self.copy[at..at + words].iter();
        words
            .fold(0i32, |number, &word| number << 16 | i32::from(word))
            .into()
    }

    fn set(&mut self, group: &str, field: &str, number: i64) {
        let Listed { at, words, .. } = self.map[&format!("{group}_{field}")];
        for (place, word) in self.copy[at..at + words].iter_mut().rev().enumerate() {
            *word = (number >> (16 * place)) as u16;
        }
    }

    /// Whether it lets the belt move on: it has one row for each kind of event, and no more.
    pub(super) fn is_free(&self) -> bool {
        self.get("cell", "status") != 0 && self.events.values().all(VecDeque::is_empty)
    }

    /// Makes one pass, with the program at some point of it. Returns the devices' commands and receipts.
    pub(super) fn tick(&mut self, daemon: &mut Daemon, network: &mut Network) -> Vec<Packet> {
        let mut pass = self.scanned.clone();
        network.random.shuffle(&mut pass);
        if network.setup.writes_only_changes {
            // Its answers last, and each row from its first number to its last.
            pass.sort_by_key(|&at| if at < 9 { 100 } else { at.min(101) });
        }
        let program_at =
            network.random.usize(..pass.len()) * usize::from(!network.setup.writes_only_changes);
        let cut_at = network
            .chance(0.02)
            .then(|| network.random.usize(..pass.len()));
        let (mut packets, mut is_up) = (Vec::new(), !daemon.is_away());
        for (step, at) in pass.into_iter().enumerate() {
            if step == program_at {
                packets = self.run_program(daemon, network);
            }
            is_up = is_up && Some(step) != cut_at && self.exchange(at, daemon, network);
        }
        if !is_up {
            self.connection += 1;
        }
        if daemon.is_away() {
            self.set("cell", "status", 0);
            // After so long its driver starts afresh. A restart of packd is too short for that.
            self.given = [None; 100];
        } else if let Some((run, started, block)) = &mut self.server {
            let (run, now) = (*run, Duration::from_millis(network.now - *started));
            at_once(block.tick(
                now,
                &mut Link {
                    daemon,
                    network,
                    run,
                },
            ));
        }
        packets
    }

    /// Writes or reads one register. Says whether packd answered.
    fn exchange(&mut self, at: usize, daemon: &mut Daemon, network: &mut Network) -> bool {
        let is_input = at < self.given.len();
        if is_input && network.setup.writes_only_changes && self.given[at] == Some(self.copy[at]) {
            return true;
        }
        if self
            .server
            .take_if(|(run, ..)| *run != daemon.runs)
            .is_some()
        {
            return false;
        }
        let (run, started, block) = self.server.get_or_insert_with(|| {
            let options = Options {
                word_order: WordOrder::HighFirst,
                signals: Vec::new(),
                heartbeat: 5.0,
            };
            let (stored, seed) = (daemon.disk.modbus.as_deref(), network.random.u64(..));
            (
                daemon.runs,
                network.now,
                Block::new("line", described(network.item), options, stored, seed),
            )
        });
        let exchange = Exchange {
            write: if is_input {
                (at, vec![self.copy[at]])
            } else {
                (0, Vec::new())
            },
            read: if is_input { 0..0 } else { at..at + 1 },
            connection: self.connection,
            reader: self.connection,
        };
        let (run, now) = (*run, Duration::from_millis(network.now - *started));
        let read = at_once(block.serve(
            exchange,
            now,
            &mut Link {
                daemon,
                network,
                run,
            },
        ));
        match read[..] {
            _ if daemon.runs != run => return false,
            [word] => (self.copy[at], self.read_at[at]) = (word, network.now),
            _ => self.given[at] = Some(self.copy[at]),
        }
        true
    }

    fn run_program(&mut self, daemon: &Daemon, network: &mut Network) -> Vec<Packet> {
        for packet in std::mem::take(&mut network.to_plc) {
            self.take_from_device(packet, network.item);
        }
        let receipts = EVENTS.map(|event| self.report(event, network.item));
        let commands = DEVICES.map(|device| self.follow(device, daemon, network.item));
        receipts.into_iter().chain(commands).flatten().collect()
    }

    fn take_from_device(&mut self, packet: Packet, item: &str) {
        let (body, leaf) = (packet.body(), packet.topic.rsplit('/').next().unwrap());
        let Some(status) = ANSWERS.iter().position(|status| body["status"] == *status) else {
            let (source, _) = EVENTS.into_iter().find(|it| it.0 == leaf).unwrap();
            let waiting = self.events.entry(source).or_default();
            if waiting
                .iter()
                .all(|earlier| earlier.body()["id"] != body["id"])
            {
                waiting.push_back(packet);
            }
            return;
        };
        let is_answered =
            |begun: &Begun| status > 0 && begun.id.as_deref() == body["command"].as_str();
        if let Some(&Begun { number, .. }) = self.begun.get(leaf).filter(|it| is_answered(it)) {
            if !body["pose"].is_null() {
                for field in ["x", "y", "angle"] {
                    self.set("pose", field, in_register(&body["pose"], field, item));
                }
                self.set("pose", "for", number);
            }
            self.set(leaf, "answer", number * 10 + 1 + status as i64);
            self.begun.remove(leaf);
        }
    }

    /// Puts a source's next event in its row, or gives the receipt for the one that packd has taken.
    fn report(&mut self, (source, fields): (&'static str, &[&str]), item: &str) -> Option<Packet> {
        let first = self.events.get(source)?.front()?.clone();
        let Some(&number) = self.shown.get(source) else {
            let number = self.get(source, "number") + 1;
            for field in fields {
                self.set(source, field, in_register(&first.body(), field, item));
            }
            self.set(source, "number", number);
            self.set(source, "number_again", number);
            self.shown.insert(source, number);
            return None;
        };
        (self.get(source, "taken") == number).then(|| {
            self.shown.remove(source);
            self.events.entry(source).or_default().pop_front();
            Packet {
                payload: json!({ "topic": first.topic, "id": first.body()["id"] }).to_string(),
                topic: "packd/line/receipt".into(),
                sent: first.sent,
            }
        })
    }

    /// Takes one step of a device's handshake. Returns the command once the device may move.
    fn follow(
        &mut self,
        (device, fields): (&'static str, &[&str]),
        daemon: &Daemon,
        item: &str,
    ) -> Option<Packet> {
        let [number, again, stage, answer] =
            ["command", "command_again", "stage", "answer"].map(|it| self.get(device, it));
        let Some(begun) = self.begun.get(device) else {
            if stage == 1 && number == again && number != answer / 10 {
                let row = fields.iter().map(|field| self.get(device, field)).collect();
                self.begun.insert(
                    device,
                    Begun {
                        number,
                        row,
                        id: None,
                    },
                );
                self.set(device, "answer", number * 10 + 1);
            }
            return None;
        };
        if begun.id.is_some() {
            return None;
        }
        if begun.number != number || (stage == 0 && self.get("cell", "status") != 0) {
            self.set(device, "answer", begun.number * 10 + 3);
            self.begun.remove(device);
            return None;
        }
        let payload = daemon
            .command_numbered(device, number)
            .filter(|_| stage == 2)?;
        let command: Value = serde_json::from_str(&payload).unwrap();
        let meant: Vec<_> = fields
            .iter()
            .map(|field| in_register(&command, field, item))
            .collect();
        assert_eq!(begun.row, meant, "{device} has not read {command}");
        self.begun.get_mut(device)?.id = command["id"].as_str().map(Into::into);
        Some(Packet {
            topic: format!("packd/line/out/{device}"),
            payload,
            sent: self.read_at[self.map[&format!("{device}_stage")].at],
        })
    }
}
