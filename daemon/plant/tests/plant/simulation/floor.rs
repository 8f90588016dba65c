//! The devices and the operator, who know what really happened.

use std::collections::{BTreeMap, HashMap};

use plant::Record;
use serde_json::{Value, json};

use super::{LONGEST_DELAY, Network, Packet, Step, Time};

const FISH: usize = 20;
const BOXES: usize = 4;
const RESEND_EVERY: Time = 1500;
const LONGEST_WORK: Time = 3000;
/// The operator walks over, and by then nothing is on its way any more.
const LOOK_AFTER: Time = LONGEST_DELAY + LONGEST_WORK + 1000;

struct Obeyed {
    topic: String,
    bytes: String,
    /// Its last answer.
    status: &'static str,
    done_at: Time,
}

#[derive(Default)]
pub(super) struct Floor {
    /// Events that have no receipt yet, each with when to send it next.
    unreceipted: Vec<(Time, String, Value)>,
    obeyed: BTreeMap<String, Obeyed>,
    /// The commands that were carried out, in order.
    done: Vec<Value>,
    /// For each container, its open layer; none once it has left.
    layers: HashMap<String, Option<u64>>,
    conveyor_stands: bool,
    /// For each cell, the trouble that the operator has noticed, and when.
    noticed: HashMap<String, (Value, Time)>,
    pub(super) answers: u32,
}

impl Floor {
    pub(super) fn new(network: &mut Network) -> Self {
        let mut floor = Self::default();
        for number in 0..FISH as u64 {
            let (id, length) = (format!("f{number}"), network.random.u32(400..580));
            let measured = json!({ "id": id, "length": length, "width": length / 2, "height": 40 });
            floor
                .unreceipted
                .push((2400 * number, "packd/line/in/camera".into(), measured));
            let arrived = json!({ "id": id, "event": "arrived", "fish": id });
            floor.unreceipted.push((
                2400 * number + 500,
                "packd/line/in/conveyor".into(),
                arrived,
            ));
        }
        let tower = (0..BOXES).map(
            |z| json!({ "box": z, "x": 0, "y": 0, "z": z, "length": 1, "width": 1, "height": 1 }),
        );
        let container = json!({ "length": 1, "width": 1, "height": BOXES });
        let job = json!({ "id": "tower", "container": container, "placements": tower.collect::<Vec<_>>(), "execute": true });
        floor
            .unreceipted
            .push((0, "packd/dock/in/load-order".into(), job));
        floor
    }

    pub(super) fn receive(&mut self, packet: &Packet, network: &mut Network) {
        let body: Value = serde_json::from_str(&packet.payload).unwrap();
        if packet.topic.ends_with("receipt") {
            self.unreceipted
                .retain(|(_, topic, sent)| body["topic"] != *topic || body["id"] != sent["id"]);
        } else if packet.topic.ends_with("out/error") {
            let expected = ["device_failed", "device_silent", "wrong_state"];
            assert!(expected.iter().any(|code| body["code"] == *code), "{body}");
        } else if let Some(id) = body.get("action").and(body["id"].as_str()) {
            let (topic, done_at) = (
                packet.topic.replace("/out/", "/in/"),
                network.now + network.random.u64(..LONGEST_WORK),
            );
            let known = self.obeyed.contains_key(id);
            let obeyed = self.obeyed.entry(id.into()).or_insert(Obeyed {
                topic,
                bytes: packet.payload.clone(),
                status: "ack",
                done_at,
            });
            assert_eq!(obeyed.bytes, packet.payload);
            // A conveyor obeys at once.
            if !known && packet.topic.ends_with("conveyor") {
                (obeyed.status, self.conveyor_stands) = ("done", body["action"] == "stop");
            }
            answer(id, obeyed, network);
        }
    }

    pub(super) fn tick(&mut self, states: &BTreeMap<String, Value>, network: &mut Network) {
        let now = network.now;
        for (due, topic, payload) in self.unreceipted.iter_mut().filter(|(due, ..)| *due <= now) {
            *due = now + RESEND_EVERY;
            network.send(
                Packet {
                    topic: topic.clone(),
                    payload: payload.to_string(),
                    expires: Time::MAX,
                },
                Step::ToDaemon,
            );
        }
        let mut finished = Vec::new();
        for (id, obeyed) in self
            .obeyed
            .iter_mut()
            .filter(|(_, obeyed)| obeyed.status == "ack" && obeyed.done_at <= now)
        {
            obeyed.status = if network.chance(0.05) {
                "failed"
            } else {
                "done"
            };
            finished.extend(
                (obeyed.status == "done").then(|| serde_json::from_str(&obeyed.bytes).unwrap()),
            );
            answer(id, obeyed, network);
        }
        finished
            .into_iter()
            .for_each(|command| self.carry_out(command));
        states
            .iter()
            .for_each(|(cell, state)| self.attend(cell, state, now));
    }

    fn carry_out(&mut self, command: Value) {
        if let Some(container) = command["container"].as_str() {
            let open = self.layers.entry(container.into()).or_insert(Some(1));
            let layer =
                open.unwrap_or_else(|| panic!("{command} is for a container that has left"));
            match command["action"].as_str().unwrap() {
                "change" => {
                    assert!(
                        self.conveyor_stands,
                        "{command} comes while the conveyor runs"
                    );
                    *open = None;
                }
                action => {
                    assert_eq!(command["layer"], layer, "{command}");
                    *open = Some(layer + u64::from(action == "salt"));
                }
            }
        }
        self.done.push(command);
    }

    fn attend(&mut self, cell: &str, state: &Value, now: Time) {
        let trouble = json!([state["fault"], state["in_doubt"]]);
        let (seen, since) = self
            .noticed
            .entry(cell.into())
            .or_insert((Value::Null, now));
        if *seen != trouble {
            (*seen, *since) = (trouble, now);
        }
        let topic = format!("packd/{cell}/in/operator");
        if state["fault"] == ""
            || now < *since + LOOK_AFTER
            || self
                .unreceipted
                .iter()
                .any(|(_, waiting, _)| *waiting == topic)
        {
            return;
        }
        (*since, self.answers) = (now, self.answers + 1);
        let order = match state["in_doubt"].as_str().unwrap() {
            "" => json!({ "id": self.answers, "action": "resume" }),
            id => {
                let done = self
                    .obeyed
                    .get(id)
                    .is_some_and(|obeyed| obeyed.status == "done");
                json!({ "id": self.answers, "action": if done { "done" } else { "not_done" }, "command": id, "retry": true })
            }
        };
        self.unreceipted.push((now, topic, order));
    }

    fn carried_out(&self, action: &str) -> Vec<&Value> {
        self.done
            .iter()
            .filter(|command| command["action"] == action)
            .collect()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.unreceipted.is_empty()
            && self.carried_out("place").len() >= FISH
            && self.carried_out("load").len() >= BOXES
    }

    pub(super) fn assert_agrees_with(&self, records: &[Record]) {
        let places = self.carried_out("place");
        let mut fish: Vec<_> = places
            .iter()
            .map(|place| {
                place["fish"].as_str().unwrap()[1..]
                    .parse::<usize>()
                    .unwrap()
            })
            .collect();
        fish.sort();
        assert!(fish.into_iter().eq(0..FISH), "{places:?}");
        assert!(
            self.carried_out("load")
                .iter()
                .map(|load| load["z"].as_f64().unwrap() as usize)
                .eq(0..BOXES)
        );
        assert!(!self.carried_out("change").is_empty());

        let recorded = records.iter().filter_map(|record| match record {
            Record::FishPlaced {
                command,
                container,
                layer,
                pose,
                ..
            } => Some(json!([command, container, layer, pose.x, pose.y])),
            _ => None,
        });
        assert!(recorded.eq(places.iter().map(|place| json!(
            ["id", "container", "layer", "x", "y"].map(|field| &place[field])
        ))));
        let count =
            |kind: fn(&Record) -> bool| records.iter().filter(|record| kind(record)).count();
        assert_eq!(
            count(|record| matches!(record, Record::Layer(_))),
            self.carried_out("salt").len()
        );
        assert_eq!(
            count(|record| matches!(
                record,
                Record::JobStatus {
                    status: "loaded",
                    ..
                }
            )),
            1
        );
    }
}

fn answer(id: &str, obeyed: &Obeyed, network: &mut Network) {
    let payload = json!({ "id": id, "command": id, "status": obeyed.status }).to_string();
    network.send(
        Packet {
            topic: obeyed.topic.clone(),
            payload,
            expires: Time::MAX,
        },
        Step::ToDaemon,
    );
}
