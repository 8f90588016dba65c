use std::collections::HashMap;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::{Client, PATIENCE, eventually};

const RESEND_AFTER: Duration = Duration::from_millis(500);

/// Camera payloads for fish of 35 to 65 cm.
pub(crate) fn catch(count: usize, seed: u64) -> Vec<Value> {
    let mut random = fastrand::Rng::with_seed(seed);
    let fish = |number| {
        let length = random.u32(350..650);
        json!({ "id": format!("f{seed}-{number}"), "length": length, "width": length * 11 / 20, "height": length / 12 })
    };
    (0..count).map(fish).collect()
}

/// The devices of one cell. They do each command once, and repeat their events until the receipt.
pub(crate) struct Devices {
    pub(crate) client: Client,
    root: String,
    /// `fish` or `box`.
    pub(crate) item: &'static str,
    /// Each distinct command, in order.
    pub(crate) obeyed: Vec<Value>,
    bytes_by_id: HashMap<String, String>,
    unreceipted: Vec<(String, Value)>,
    /// Whether events carry an id, which the contract's conveyor events do not.
    pub(crate) ids_on_arrivals: bool,
    /// Whether an error that is not awaited may pass.
    pub(crate) expects_errors: bool,
}

impl Devices {
    pub(crate) fn connect(port: u16, cell: &str) -> Self {
        Self::log_in(port, cell, None)
    }

    pub(crate) fn log_in(port: u16, cell: &str, user: Option<&str>) -> Self {
        let root = format!("packd/{cell}");
        let client = Client::log_in(port, &format!("{root}/#"), user);
        Self {
            client,
            root,
            item: "fish",
            obeyed: Vec::new(),
            bytes_by_id: HashMap::new(),
            unreceipted: Vec::new(),
            ids_on_arrivals: true,
            expects_errors: false,
        }
    }

    pub(crate) fn send(&mut self, source: &str, payload: Value) {
        let topic = format!("{}/in/{source}", self.root);
        self.client.send(&topic, &payload);
        if !payload["id"].is_null() {
            self.unreceipted.push((topic, payload));
        }
    }

    /// Gives an order, and again for as long as packd takes it for one from its absence.
    pub(crate) fn order(&mut self, mut order: Value) {
        eventually("an order to be obeyed", || {
            order["id"] = fastrand::u64(..).to_string().into();
            self.send("operator", order.clone());
            let refusal = self.answer_to(&order["id"]);
            assert!(refusal.is_null() || refusal["code"] == "stale", "{refusal}");
            refusal.is_null().then_some(()).or_else(|| {
                std::thread::sleep(RESEND_AFTER);
                None
            })
        });
    }

    /// The error that came before the receipt for this id, or null.
    fn answer_to(&mut self, id: &Value) -> Value {
        self.client.expect_with("receipt", "id", id.clone());
        self.unreceipted.retain(|(_, sent)| sent["id"] != *id);
        let errors = self.client.take_passed_over("out/error");
        errors
            .iter()
            .map(|error| error.json())
            .find(|error| error["id"] == *id)
            .unwrap_or_default()
    }

    pub(crate) fn deliver(&mut self, fish: &Value) {
        self.send("camera", fish.clone());
        let mut arrival = json!({ "event": "arrived", self.item: fish["id"] });
        if self.ids_on_arrivals {
            arrival["id"] = fish["id"].clone();
        }
        self.send("conveyor", arrival);
    }

    pub(crate) fn pack(&mut self, catch: &[Value]) {
        for fish in catch {
            self.deliver(fish);
            let item = self.item;
            self.obey_until("out/robot", |place| place[item] == fish["id"]);
        }
    }

    /// Returns once packd has recorded that many placements.
    pub(crate) fn await_packed(&mut self, count: usize) -> Value {
        self.obey_until("state", |state| state["fish_packed"] == count)
    }

    /// Obeys every command, up to and including the awaited message. An error fails the test.
    pub(crate) fn obey_until(&mut self, awaited: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        let started = Instant::now();
        loop {
            assert!(started.elapsed() < PATIENCE, "waited in vain on {awaited}");
            let Some(heard) = self.client.next_within(RESEND_AFTER) else {
                self.unreceipted
                    .iter()
                    .for_each(|(topic, payload)| self.client.send(topic, payload));
                continue;
            };
            let leaf = &heard.topic[self.root.len() + 1..];
            if leaf.starts_with("in/") {
                continue;
            }
            let body = heard.json();
            match leaf.strip_prefix("out/") {
                Some("error") if self.expects_errors => {}
                Some("error") => assert_eq!(leaf, awaited, "packd reports {body}"),
                Some(device) if body["action"].is_string() => self.obey(device, &body, &heard.text),
                _ => self.unreceipted.retain(|(topic, sent)| {
                    (&body["topic"], &body["id"]) != (&json!(topic), &sent["id"])
                }),
            }
            if leaf == awaited && wanted(&body) {
                return body;
            }
        }
    }

    fn obey(&mut self, device: &str, command: &Value, bytes: &str) {
        match self
            .bytes_by_id
            .insert(command["id"].as_str().unwrap().into(), bytes.into())
        {
            Some(first) => assert_eq!(first, bytes, "a command changed when it was sent again"),
            None => self.obeyed.push(command.clone()),
        }
        for status in ["ack", "done"] {
            self.send(
                device,
                json!({ "command": command["id"], "status": status }),
            );
        }
    }

    pub(crate) fn commands(&self, action: &str) -> Vec<&Value> {
        self.obeyed
            .iter()
            .filter(|command| command["action"] == action)
            .collect()
    }

    /// Each fish has one command, each layer is salted once before the next, and a container is
    /// changed only when it is salted and the conveyor stands.
    pub(crate) fn assert_sound(&self, catch: &[Value]) {
        let placed: Vec<_> = self
            .commands("place")
            .iter()
            .map(|place| &place["fish"])
            .collect();
        assert_eq!(
            placed,
            catch.iter().map(|fish| &fish["id"]).collect::<Vec<_>>()
        );
        // For each container, its open layer and how many fish that holds.
        let mut open: HashMap<&Value, Option<(u64, u32)>> = HashMap::new();
        let mut running = true;
        for command in &self.obeyed {
            let action = command["action"].as_str().unwrap();
            if let "run" | "stop" = action {
                running = action == "run";
                continue;
            }
            let state = open.entry(&command["container"]).or_insert(Some((1, 0)));
            let (layer, fish) =
                state.unwrap_or_else(|| panic!("{command} is for a container that has left"));
            let (holds, next) = match action {
                "place" => (command["layer"] == layer, Some((layer, fish + 1))),
                "salt" => (command["layer"] == layer && fish > 0, Some((layer + 1, 0))),
                _ => (fish == 0 && !running, None),
            };
            assert!(holds, "{command} comes with {fish} fish in layer {layer}");
            *state = next;
        }
    }
}
