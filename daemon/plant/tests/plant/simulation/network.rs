//! Links that drop, repeat, delay and break. As in MQTT, one topic keeps its order.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use serde_json::Value;

use super::Time;
use super::setup::Setup;

const LONGEST_DELAY: Time = 9000;

#[derive(Clone)]
pub(super) struct Packet {
    pub(super) topic: String,
    pub(super) payload: String,
    pub(super) sent: Time,
}

impl Packet {
    pub(super) fn body(&self) -> Value {
        serde_json::from_str(&self.payload).unwrap()
    }

    /// The client at the far end. One PLC is both camera and conveyor.
    fn link(&self) -> String {
        let topic = if self.topic.ends_with("receipt") {
            self.body()["topic"].as_str().unwrap().into()
        } else {
            self.topic.clone()
        };
        topic
            .rsplit('/')
            .next()
            .unwrap()
            .replace("camera", "conveyor")
    }
}

pub(super) enum Step {
    ToDaemon(Packet),
    ToFloor(Packet),
    /// The daemon's timers and searches, and the devices' own work, move on.
    Tick,
}

pub(super) struct Network {
    pub(super) random: Rng,
    /// `fish` or `box`: what the line packs.
    pub(super) item: &'static str,
    pub(super) setup: Setup,
    /// What the devices have told their controller, if they are on Modbus.
    pub(super) to_plc: Vec<Packet>,
    pub(super) now: Time,
    /// How often each kind of trouble has come up.
    pub(super) counts: BTreeMap<String, u64>,
    loss: f64,
    steps: BTreeMap<(Time, u64), Step>,
    sent: u64,
    topic_free_at: HashMap<String, Time>,
    link_back_at: HashMap<String, Time>,
    prints: bool,
}

impl Network {
    pub(super) fn new(seed: u64, item: &'static str) -> Self {
        let mut random = Rng::with_seed(seed);
        Self {
            loss: random.f64() * 0.35,
            setup: Setup::new(seed, &mut random),
            to_plc: Vec::new(),
            random,
            item,
            now: 0,
            counts: BTreeMap::new(),
            steps: BTreeMap::new(),
            sent: 0,
            topic_free_at: HashMap::new(),
            link_back_at: HashMap::new(),
            prints: std::env::var("SEED").is_ok(),
        }
    }

    pub(super) fn chance(&mut self, share: f64) -> bool {
        self.random.f64() < share
    }

    pub(super) fn count(&mut self, trouble: &str) {
        self.note(trouble);
        *self.counts.entry(trouble.into()).or_default() += 1;
    }

    pub(super) fn has_lost_records(&self) -> bool {
        ["restore", "empty database"]
            .iter()
            .any(|it| self.counts.contains_key(*it))
    }

    pub(super) fn note(&self, what: &str) {
        if self.prints {
            println!("{:>8} {what}", self.now);
        }
    }

    pub(super) fn at(&mut self, time: Time, step: Step) {
        self.sent += 1;
        self.steps.insert((time, self.sent), step);
    }

    pub(super) fn next(&mut self) -> Option<Step> {
        let ((now, _), step) = self.steps.pop_first()?;
        self.now = now;
        Some(step)
    }

    pub(super) fn is_quiet(&self) -> bool {
        self.steps.is_empty()
    }

    pub(super) fn send_to_daemon(&mut self, topic: &str, payload: &Value) {
        self.send(topic.into(), payload.to_string(), Step::ToDaemon);
    }

    /// No expiry is heeded: a packet that has left the broker has none.
    pub(super) fn send(&mut self, topic: String, payload: String, step: fn(Packet) -> Step) {
        let packet = Packet {
            topic,
            payload,
            sent: self.now,
        };
        let link = packet.link();
        if self.setup.is_on_modbus && ["conveyor", "robot", "salt", "truck"].contains(&&*link) {
            return self
                .to_plc
                .extend(Some(packet).filter(|it| it.topic.contains("/in/")));
        }
        if self
            .link_back_at
            .get(&link)
            .is_none_or(|&back| back + 30_000 < self.now)
            && self.chance(0.01)
        {
            self.link_back_at
                .insert(link.clone(), self.now + self.random.u64(5000..90_000));
        }
        let copies = if self.chance(self.loss) {
            0
        } else {
            1 + usize::from(self.chance(0.15))
        };
        for _ in 0..copies {
            let longest = if self.chance(0.03) { LONGEST_DELAY } else { 50 };
            let arrival = self
                .now
                .max(self.link_back_at.get(&link).copied().unwrap_or(0))
                + self.random.u64(..longest);
            let free_at = self.topic_free_at.entry(packet.topic.clone()).or_default();
            *free_at = arrival.max(*free_at);
            let arrival = *free_at;
            self.at(arrival, step(packet.clone()));
        }
    }

    /// Loses what is under way on the topics that end so.
    pub(super) fn flush(&mut self, endings: &[&str]) {
        self.steps.retain(|_, step| match step {
            Step::ToDaemon(packet) | Step::ToFloor(packet) => {
                !endings.iter().any(|ending| packet.topic.ends_with(ending))
            }
            Step::Tick => true,
        });
    }
}

/// Messages that their senders repeat until the receipt.
#[derive(Default)]
pub(super) struct Unreceipted(Vec<(Time, String, Value)>);

impl Unreceipted {
    pub(super) fn add(&mut self, topic: &str, payload: Value) {
        self.add_from(0, topic, payload);
    }

    pub(super) fn add_from(&mut self, due: Time, topic: &str, payload: Value) {
        self.0.push((due, topic.into(), payload));
    }

    /// A sensor repeats only what it last saw of a bay.
    pub(super) fn replace(&mut self, topic: &str, payload: Value) {
        self.0
            .retain(|(_, earlier, sent)| earlier != topic || sent["bay"] != payload["bay"]);
        self.add(topic, payload);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(super) fn has(&self, id: &Value) -> bool {
        self.0.iter().any(|(.., sent)| sent["id"] == *id)
    }

    pub(super) fn take_receipt(&mut self, receipt: &Value) {
        self.0
            .retain(|(_, topic, sent)| receipt["topic"] != *topic || receipt["id"] != sent["id"]);
    }

    /// With `stamp`, each sending carries its time.
    pub(super) fn send_due(&mut self, stamp: bool, network: &mut Network) {
        let now = network.now;
        for (due, topic, payload) in self.0.iter_mut().filter(|(due, ..)| *due <= now) {
            *due = now + network.random.u64(1000..8000);
            if stamp {
                payload["sent"] = now.into();
            }
            network.send_to_daemon(topic, payload);
        }
    }
}
