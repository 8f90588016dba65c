//! The devices, which know what really happened and refuse what no plant could survive.

use std::collections::{BTreeMap, HashMap};

use packers::fish::Fish;
use serde_json::{Value, json};

use super::Time;
use super::bays::Bays;
use super::belt::{Belt, Whereabouts, serial};
use super::daemon::Daemon;
use super::network::{Network, Packet, Unreceipted};
use super::operator::Operator;

pub(super) const BOXES: usize = 8;

struct Obeyed {
    packet: Packet,
    /// Its last answer.
    status: &'static str,
    pose: Value,
    done_at: Time,
}

#[derive(Default)]
pub(super) struct Floor {
    pub(super) belt: Belt,
    pub(super) operator: Operator,
    planner: Unreceipted,
    obeyed: BTreeMap<String, Obeyed>,
    /// The commands that were carried out, in order.
    pub(super) done: Vec<Value>,
    pub(super) bays: Bays,
}

impl Floor {
    pub(super) fn new(network: &mut Network) -> Self {
        let mut floor = Self {
            bays: Bays::new(network),
            ..Self::default()
        };
        let tower = (0..BOXES).map(
            |z| json!({ "box": z, "x": 0, "y": 0, "z": z, "length": 1, "width": 1, "height": 1 }),
        );
        let container = json!({ "length": 1, "width": 1, "height": BOXES });
        let job = json!({ "id": "tower", "container": container, "placements": tower.collect::<Vec<_>>(), "execute": true });
        floor.planner.add("packd/dock/in/load-order", job);
        floor.planner.send_due(false, network);
        floor
    }

    pub(super) fn receive(&mut self, packet: &Packet, network: &mut Network) {
        let body = packet.body();
        if packet.topic.ends_with("receipt") {
            for sender in [
                &mut self.belt.unreceipted,
                &mut self.operator.unreceipted,
                &mut self.planner,
                &mut self.bays.unreceipted,
            ] {
                sender.take_receipt(&body);
            }
        } else if packet.topic.ends_with("out/error") {
            let code = body["code"].as_str().unwrap();
            assert!(
                !["invalid", "packer_failed", "no_fit"].contains(&code),
                "{body}"
            );
            network.count(code);
        } else if let Some(id) = body.get("action").and(body["id"].as_str()) {
            if !self.obeyed.contains_key(id) {
                self.begin(id, packet, network);
            }
            assert_eq!(self.obeyed[id].packet.payload, packet.payload);
            self.answer(id, network);
        }
    }

    fn begin(&mut self, id: &str, packet: &Packet, network: &mut Network) {
        // A device works through its commands in order, and now and then it stalls.
        let busy_until = self
            .obeyed
            .values()
            .filter(|earlier| earlier.packet.topic == packet.topic)
            .map(|earlier| earlier.done_at);
        let longest = if network.chance(0.03) { 40_000 } else { 3000 };
        let done_at = busy_until.fold(network.now, Time::max) + network.random.u64(1..longest);
        let mut obeyed = Obeyed {
            packet: packet.clone(),
            status: "ack",
            pose: Value::Null,
            done_at,
        };
        if packet.topic.ends_with("conveyor") {
            (obeyed.status, self.belt.stands) = ("done", packet.body()["action"] == "stop");
        }
        self.obeyed.insert(id.into(), obeyed);
    }

    fn answer(&self, id: &str, network: &mut Network) {
        let Obeyed {
            packet,
            status,
            pose,
            ..
        } = &self.obeyed[id];
        let reply = json!({ "id": id, "command": id, "status": status, "pose": pose });
        network.send_to_daemon(&packet.topic.replace("/out/", "/in/"), &reply);
    }

    /// `holds_belt` if the controller keeps the belt still of its own accord.
    pub(super) fn tick(&mut self, daemon: &Daemon, holds_belt: bool, network: &mut Network) {
        let line = &daemon.states["line"];
        self.belt.tick(daemon.is_away(), holds_belt, network);
        if line["ready"] == 0 {
            self.belt.pass_unwanted(network.now);
        }
        let is_calm = !self.belt.is_finished() && self.upset_of(line).is_none();
        self.bays.tick(is_calm, network);
        self.planner.send_due(false, network);
        self.operator.unreceipted.send_due(false, network);
        if !network.setup.requires_hold {
            self.operator.count_as_warned(daemon.warnings);
        }
        let due = self
            .obeyed
            .iter()
            .filter(|(_, obeyed)| obeyed.status == "ack" && obeyed.done_at <= network.now);
        let mut due: Vec<_> = due
            .map(|(id, obeyed)| (obeyed.done_at, id.clone(), obeyed.packet.clone()))
            .collect();
        due.sort_by_key(|(done_at, ..)| *done_at);
        for (_, id, packet) in due {
            let status = if self.misses(&packet, network) {
                "missed"
            } else if !network.chance(0.05) && self.carry_out(&packet, &daemon.heard, network) {
                "done"
            } else {
                "failed"
            };
            let pose = (status == "done").then(|| self.reported_pose(&packet.body(), network));
            let obeyed = self.obeyed.get_mut(&id).unwrap();
            (obeyed.status, obeyed.pose) = (status, pose.unwrap_or_default());
            self.answer(&id, network);
        }
        // The retained state is still there to read while the daemon is away.
        for (cell, state) in &daemon.states {
            let in_doubt = state["in_doubt"].as_str().unwrap();
            match daemon.command(in_doubt) {
                Some(sent) => {
                    self.attend(cell, state, &serde_json::from_str(sent).unwrap(), network)
                }
                None if in_doubt.is_empty() => self.attend(cell, state, &Value::Null, network),
                None => {}
            }
        }
    }

    /// Where the robot says that it has put an item. Now and then it is wrong, or a box has really slipped.
    fn reported_pose(&mut self, command: &Value, network: &mut Network) -> Value {
        if command["action"] != "place" || !network.setup.has_sensors {
            return Value::Null;
        }
        let [mut x, y] = ["x", "y"]
            .map(|axis| command[axis].as_f64().unwrap() + 0.4 * (network.random.f64() - 0.5));
        if network.chance(0.03) {
            network.count("pose astray");
            x += 260.0;
            if network.item == "box" && network.chance(0.7) {
                self.bays.drop_astray(command);
            }
        }
        json!({ "x": x, "y": y, "angle": command["angle"] })
    }

    /// Now and then the gripper closes on nothing, and the fish passes.
    fn misses(&mut self, packet: &Packet, network: &mut Network) -> bool {
        let misses = packet.topic.ends_with("robot") && network.chance(0.08);
        if misses && self.belt.fish_of(&packet.body()).is == Whereabouts::Ready {
            self.belt.fish_of(&packet.body()).is = Whereabouts::Gone(network.now);
        }
        misses
    }

    /// Says whether there was anything to do it with.
    fn carry_out(
        &mut self,
        packet: &Packet,
        heard: &HashMap<String, Time>,
        network: &mut Network,
    ) -> bool {
        let command = packet.body();
        let id = command["id"].as_str().unwrap();
        match command["action"].as_str().unwrap() {
            "load" => assert_eq!(
                command["z"].as_f64(),
                Some(self.boxes_loaded() as f64),
                "{command}"
            ),
            "place" => {
                let is_warned_of = |done: &Value| {
                    done["encoder"] == command["encoder"]
                        && self
                            .operator
                            .warned_of
                            .contains(done["id"].as_str().unwrap())
                };
                let fish = self.belt.fish_of(&command);
                match fish.is {
                    Whereabouts::Ready => fish.is = Whereabouts::Moved,
                    // It may have passed while the command was on its way, or had only just been retried.
                    Whereabouts::Gone(at)
                        if packet.sent <= at || self.operator.denied.contains(id) =>
                    {
                        return false;
                    }
                    Whereabouts::Gone(_)
                        if self.operator.said_ready.contains(&serial(&command)) =>
                    {
                        return false;
                    }
                    // The person was told that the earlier command might be carried out, and went on.
                    Whereabouts::Moved if self.done.iter().any(is_warned_of) => return false,
                    other => panic!("{command} is for a fish that is {other:?}"),
                }
                let size = Fish::new(fish.length, fish.length / 2.0, Some(40.0)).unwrap();
                let is_late = !self.bays.is_open(&command) && self.operator.warned_of.contains(id);
                match network.item {
                    _ if self.bays.is_swapped(packet, heard) || is_late => {}
                    "box" => self.bays.stack(size, &command),
                    _ => self.bays.lay(size, &command),
                }
            }
            "salt" if self.bays.is_swapped(packet, heard) => {}
            "salt" => self.bays.salt(&command),
            _ => {
                assert!(self.belt.stands, "{command} comes while the conveyor runs");
                network.count("container changed");
                self.bays.change(&command, network);
            }
        }
        if self.operator.denied.contains(id) {
            network.count("done after the answer");
        }
        self.done.push(command);
        true
    }

    pub(super) fn was_done(&self, id: &str) -> bool {
        self.done.iter().any(|command| command["id"] == id)
    }

    pub(super) fn boxes_loaded(&self) -> usize {
        self.done
            .iter()
            .filter(|command| command["action"] == "load")
            .count()
    }

    pub(super) fn is_finished(&self) -> bool {
        let is_working = self.obeyed.values().any(|obeyed| obeyed.status == "ack");
        self.belt.is_finished()
            && self.planner.is_empty()
            && self.bays.unreceipted.is_empty()
            && self.boxes_loaded() == BOXES
            && !is_working
    }
}
