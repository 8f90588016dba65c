//! Seeded schedules in which messages are dropped, repeated and reordered, devices fail, and the daemon restarts.

use std::collections::{BTreeMap, HashMap};

use fastrand::Rng;
use serde_json::{Value, json};

use crate::rig::Rig;

const FISH: u64 = 40;

/// The devices, the network between them and the cell, and an operator who tells the truth.
struct World {
    random: Rng,
    rig: Rig,
    to_devices: Vec<(String, Value)>,
    to_cell: Vec<(String, Value)>,
    /// Each command's bytes, and its last answer.
    answers: HashMap<String, (Value, &'static str)>,
    /// How often each fish was really placed.
    placed: BTreeMap<String, u32>,
    /// Each container's open layer and its fish; none once it has left.
    containers: HashMap<String, Option<(u64, u32)>>,
}

impl World {
    fn step(&mut self, settings: &Value) {
        self.to_devices.extend(
            std::iter::from_fn(|| self.rig.next()).filter(|(device, error)| {
                let expected = ["device_silent", "device_failed", "contradiction"]
                    .map(Value::from)
                    .contains(&error["code"]);
                assert!(device != "error" || expected, "{error}");
                device != "error"
            }),
        );
        match self.random.u8(..40) {
            0 => self.rig.restart(settings.clone()),
            1 => self
                .rig
                .operate(["pause", "close_layer", "close_container"][self.random.usize(..3)]),
            2..6 => self.settle_any_doubt(),
            6..10 if !self.rig.waits().is_empty() => self.rig.wait(),
            10..16 => self.rig.finish_search(),
            16..28 => transmit(&mut self.to_devices, &mut self.random)
                .into_iter()
                .for_each(|(device, command)| self.obey(device, command)),
            _ => transmit(&mut self.to_cell, &mut self.random)
                .into_iter()
                .for_each(|(source, reply)| self.rig.send(&source, reply)),
        }
    }

    fn settle_any_doubt(&mut self) {
        let id = self.rig.state()["in_doubt"].as_str().unwrap().to_owned();
        if id.is_empty() {
            return self.rig.operate("resume");
        }
        let done = self
            .answers
            .get(&id)
            .is_some_and(|(_, status)| *status == "done");
        self.rig.send("operator", json!({ "action": if done { "done" } else { "not_done" }, "command": id, "retry": true }));
    }

    fn obey(&mut self, device: String, command: Value) {
        let id = command["id"].as_str().unwrap().to_owned();
        if !self.answers.contains_key(&id) {
            let status = if self.random.u8(..15) == 0 {
                "failed"
            } else {
                "done"
            };
            if status == "done" && device != "conveyor" {
                self.carry_out(&command);
            }
            self.to_cell
                .push((device.clone(), json!({ "command": id, "status": "ack" })));
            self.answers.insert(id.clone(), (command.clone(), status));
        }
        let (first, status) = &self.answers[&id];
        assert_eq!(*first, command);
        self.to_cell
            .push((device, json!({ "command": id, "status": status })));
    }

    fn carry_out(&mut self, command: &Value) {
        let container = self
            .containers
            .entry(command["container"].to_string())
            .or_insert(Some((1, 0)));
        let (layer, fish) =
            container.unwrap_or_else(|| panic!("{command} is for a container that has left"));
        let (right, next) = match command["action"].as_str().unwrap() {
            "place" => (command["layer"] == layer, Some((layer, fish + 1))),
            "salt" => (command["layer"] == layer && fish > 0, Some((layer + 1, 0))),
            _ => (fish == 0, None),
        };
        assert!(right, "{command} meets {fish} fish in layer {layer}");
        *container = next;
        if let Some(id) = command["fish"].as_str() {
            *self.placed.entry(id.into()).or_default() += 1;
        }
    }
}

/// Any one of the messages under way. It may be lost instead, or also stay to come again.
fn transmit<T: Clone>(under_way: &mut Vec<T>, random: &mut Rng) -> Option<T> {
    let index = random.choice(0..under_way.len())?;
    let message = if random.u8(..6) == 0 {
        under_way[index].clone()
    } else {
        under_way.swap_remove(index)
    };
    (random.u8(..6) > 0).then_some(message)
}

#[test]
fn every_fish_is_placed_once_and_every_layer_salted_once() {
    for seed in 0..12 {
        let settings = json!({ "container": { "height": 100 }, "containers": 1 + seed % 2, "timeouts": { "resends": 2 } });
        let mut world = World {
            random: Rng::with_seed(seed),
            rig: Rig::new(settings.clone()),
            to_devices: Vec::new(),
            to_cell: Vec::new(),
            answers: HashMap::new(),
            placed: BTreeMap::new(),
            containers: HashMap::new(),
        };
        world.rig.searches_at_once = false;
        for number in 0..FISH {
            let id = format!("f{number}");
            world.rig.deliver(&id);
            world
                .to_cell
                .push(("conveyor".into(), json!({ "event": "arrived", "fish": id })));
            let steps = (0..5000).take_while(|_| {
                world.step(&settings);
                // The next fish may arrive while this one is still in hand.
                world.rig.state()["fish_packed"].as_u64()
                    < Some(number + u64::from(number + 1 == FISH))
            });
            assert!(
                steps.count() < 5000,
                "seed {seed} is stuck: {}",
                world.rig.state()
            );
        }
        assert_eq!(
            world.placed.into_values().collect::<Vec<_>>(),
            [1; FISH as usize],
            "seed {seed}"
        );
    }
}
