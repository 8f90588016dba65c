//! The devices, which know what really happened and refuse what no plant could survive.

use std::collections::{BTreeMap, HashMap};

use packers::fish::{Container, Fish, Pose, Stack};
use packers::pallet::{self, Carton};
use plant::Record;
use serde::Deserialize;
use serde_json::{Value, json};

use super::Time;
use super::belt::{Belt, Whereabouts};
use super::daemon::Daemon;
use super::network::{Network, Packet, Unreceipted};
use super::operator::Operator;

pub(super) const BOXES: usize = 8;

struct Obeyed {
    packet: Packet,
    /// Its last answer.
    status: &'static str,
    done_at: Time,
}

/// The container in the bay.
#[derive(Default)]
struct Tub {
    /// What the commands for it have called it.
    name: Option<String>,
    salted_layers: u64,
    open_layer: Option<Stack>,
    boxes: Option<pallet::Stack>,
}

#[derive(Default)]
pub(super) struct Floor {
    pub(super) belt: Belt,
    pub(super) operator: Operator,
    planner: Unreceipted,
    obeyed: BTreeMap<String, Obeyed>,
    /// The commands that were carried out, in order.
    pub(super) done: Vec<Value>,
    tub: Tub,
    names_that_left: Vec<String>,
}

impl Floor {
    pub(super) fn new(network: &mut Network) -> Self {
        let mut floor = Self::default();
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
            done_at,
        };
        if packet.topic.ends_with("conveyor") {
            (obeyed.status, self.belt.stands) = ("done", packet.body()["action"] == "stop");
        }
        self.obeyed.insert(id.into(), obeyed);
    }

    fn answer(&self, id: &str, network: &mut Network) {
        let Obeyed { packet, status, .. } = &self.obeyed[id];
        let reply = json!({ "id": id, "command": id, "status": status });
        network.send_to_daemon(&packet.topic.replace("/out/", "/in/"), &reply);
    }

    pub(super) fn tick(&mut self, daemon: &Daemon, network: &mut Network) {
        self.belt.tick(daemon.is_away(), network);
        self.planner.send_due(false, network);
        self.operator.unreceipted.send_due(false, network);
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
            } else if !network.chance(0.05) && self.carry_out(&packet, network) {
                "done"
            } else {
                "failed"
            };
            self.obeyed.get_mut(&id).unwrap().status = status;
            self.answer(&id, network);
        }
        // The retained state is still there to read while the daemon is away.
        for (cell, state) in &daemon.states {
            let in_doubt = daemon
                .disk
                .records
                .iter()
                .rev()
                .filter(|_| state["in_doubt"] != "")
                .find_map(|record| match record {
                    Record::Command { id, payload, .. } if state["in_doubt"] == *id => {
                        Some((&**id, serde_json::from_str(payload).unwrap()))
                    }
                    _ => None,
                });
            if in_doubt.is_some() || state["in_doubt"] == "" {
                self.attend(
                    cell,
                    state,
                    &in_doubt.into_iter().collect::<HashMap<_, _>>(),
                    network,
                );
            }
        }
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
    fn carry_out(&mut self, packet: &Packet, network: &mut Network) -> bool {
        let command = packet.body();
        let id = command["id"].as_str().unwrap();
        match command["action"].as_str().unwrap() {
            "load" => assert_eq!(
                command["z"].as_f64(),
                Some(self.boxes_loaded() as f64),
                "{command}"
            ),
            "place" => {
                let fish = self.belt.fish_of(&command);
                match fish.is {
                    Whereabouts::Ready => fish.is = Whereabouts::Moved,
                    // It may have passed while the command was on its way, or had only just been retried.
                    Whereabouts::Gone(at)
                        if packet.sent <= at || self.operator.denied.contains(id) =>
                    {
                        return false;
                    }
                    other => panic!("{command} is for a fish that is {other:?}"),
                }
                let size = Fish::new(fish.length, fish.length / 2.0, Some(40.0)).unwrap();
                let is_open = self
                    .tub
                    .name
                    .as_deref()
                    .is_none_or(|name| command["container"] == name)
                    && self.is_open_layer(&command);
                let has_left = self
                    .names_that_left
                    .iter()
                    .any(|name| command["container"] == *name);
                if (is_open && !has_left) || !self.operator.warned_of.contains(id) {
                    match network.item {
                        "box" => self.stack(size, &command),
                        _ => self.lay(size, &command),
                    }
                }
            }
            "salt" => {
                self.require_open_layer(&command);
                assert!(
                    self.tub.open_layer.take().is_some(),
                    "{command} salts no fish"
                );
                self.tub.salted_layers += 1;
            }
            _ => {
                assert!(self.belt.stands, "{command} comes while the conveyor runs");
                network.count("container changed");
                self.names_that_left
                    .extend(std::mem::take(&mut self.tub).name);
                self.names_that_left
                    .extend(command["container"].as_str().map(Into::into));
            }
        }
        if self.operator.denied.contains(id) {
            network.count("done after the answer");
        }
        self.done.push(command);
        true
    }

    fn require_open_layer(&mut self, command: &Value) {
        let named = command["container"].as_str().unwrap();
        assert!(
            !self.names_that_left.iter().any(|left| left == named),
            "{command} is for a container that has left"
        );
        assert_eq!(
            self.tub.name.get_or_insert(named.into()),
            named,
            "{command}"
        );
        assert!(self.is_open_layer(command), "{command}");
    }

    fn is_open_layer(&self, command: &Value) -> bool {
        command["box"].is_string() || command["layer"] == self.tub.salted_layers + 1
    }

    /// The box must stand on those that are really there.
    fn stack(&mut self, size: Fish, command: &Value) {
        self.require_open_layer(command);
        let mut rules = pallet::Rules::default();
        (
            rules.container.length,
            rules.container.width,
            rules.container.height,
        ) = (700.0, 600.0, 100.0);
        let stack = self
            .tub
            .boxes
            .get_or_insert(pallet::Stack::new(rules.container.clone()));
        let place = pallet::Place::deserialize(command).unwrap();
        let situation = pallet::Situation {
            rules,
            stacks: vec![stack.clone()],
            carton: Carton::new(size.length, size.width, size.height),
            ahead: Vec::new(),
            mix: pallet::Mix::default(),
            seed: 0,
        };
        let decision = pallet::Decision {
            stack: 0,
            change: false,
            place,
            effort: 0,
        };
        assert_eq!(pallet::check(&situation, &decision), Ok(()), "{command}");
        stack.add(situation.carton, place);
    }

    fn lay(&mut self, fish: Fish, place: &Value) {
        self.require_open_layer(place);
        let [x, y, z, angle] = ["x", "y", "z", "angle"].map(|field| place[field].as_f64().unwrap());
        let layer = self
            .tub
            .open_layer
            .get_or_insert(Stack::new(Container::default()));
        layer.add(fish, Pose { x, y, z, angle });
        // The limit is 5% of the later fish, and a late one may come after a larger.
        assert!(
            layer.figures().worst_fish_overlap < 0.15,
            "{place} lands on another fish"
        );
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
            && self.boxes_loaded() == BOXES
            && !is_working
    }
}
