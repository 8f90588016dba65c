//! A person who says what they see at that moment, however late a command or its reply may come.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::Time;
use super::bays::Upset;
use super::belt::{Whereabouts, serial};
use super::daemon::WARNING;
use super::floor::Floor;
use super::network::{Network, Unreceipted};

#[derive(Default)]
pub(super) struct Operator {
    pub(super) unreceipted: Unreceipted,
    /// For each cell, when they next look at it.
    looks_at: HashMap<String, Time>,
    /// The commands that they said were not done.
    pub(super) denied: HashSet<String>,
    /// The commands that packd said may still come, before they started the line regardless.
    pub(super) warned_of: HashSet<String>,
    warnings: usize,
    /// The items that they said lay ready, in an order without `hold`, which packd cannot tell the age of.
    pub(super) said_ready: HashSet<usize>,
}

impl Operator {
    /// Without `hold`, an earlier `resume` may end such a stop before anyone has looked.
    pub(super) fn count_as_warned(&mut self, warnings: usize) {
        if std::mem::replace(&mut self.warnings, warnings) < warnings {
            self.warned_of.extend(self.denied.clone());
        }
    }
}

impl Floor {
    /// A container that packd has open, and that is not as packd has it.
    pub(super) fn upset_of<'a>(&self, state: &'a Value) -> Option<(&'a str, &Upset)> {
        let mut open = state["open_containers"].as_str().unwrap().split(' ');
        open.find_map(|name| Some((name, self.bays.upsets.get(name)?)))
    }

    /// Their answer to a stop of the line; nothing while a bay is empty.
    fn look_at_bays(&mut self, state: &Value, network: &mut Network) -> Option<Value> {
        let mut resume = json!({ "action": "resume" });
        let (asks, wants_truck) = (state["asks"].as_str().unwrap(), network.chance(0.4));
        match self.upset_of(state) {
            _ if asks == "records" => return Some(resume),
            Some((_, upset)) if !self.bays.is_present(upset.bay) => return None,
            Some((_, upset)) if upset.is_swapped && wants_truck && asks == "which_left" => {
                (resume["bay"], resume["hold"]) = ((upset.bay + 1).into(), state["hold"].clone());
                return Some(resume);
            }
            Some((name, upset)) if upset.is_swapped => {
                return Some(json!({ "action": "abandon_container", "container": name }));
            }
            Some(_) if asks == "pose" && wants_truck => return Some(resume),
            // They push the box back into its place.
            Some((name, _)) => _ = self.bays.upsets.remove(name),
            None => {}
        }
        if asks == "which_left" || !(asks.is_empty() || wants_truck) {
            let fault = state["fault"].as_str().unwrap();
            let is_read_right = self
                .bays
                .numbers_in_bays()
                .any(|it| fault.starts_with(&format!("tub `{it}` is read where")));
            let answer = if is_read_right {
                "as_read"
            } else {
                "unchanged"
            };
            (resume[answer], resume["hold"]) = (true.into(), state["hold"].clone());
        }
        Some(resume)
    }

    pub(super) fn attend(
        &mut self,
        cell: &str,
        state: &Value,
        in_doubt: &Value,
        network: &mut Network,
    ) {
        let fault = state["fault"].as_str().unwrap();
        let warns = fault.contains(WARNING);
        let looks_at = self.operator.looks_at.entry(cell.into()).or_default();
        if network.now < *looks_at {
            return;
        }
        *looks_at = network.now + network.random.u64(2000..20_000);
        let mut order = match state["in_doubt"].as_str().unwrap() {
            _ if fault.is_empty() => return,
            "" if cell == "line" => match self.look_at_bays(state, network) {
                Some(order) => order,
                None => return,
            },
            "" => json!({ "action": "resume" }),
            id if self.was_done(id) => {
                self.bays.upsets.retain(|_, upset| upset.is_swapped);
                json!({ "action": "done", "command": id })
            }
            id => {
                self.operator.denied.insert(id.into());
                let lies_ready = in_doubt["action"] == "place"
                    && self.belt.fish_of(in_doubt).is == Whereabouts::Ready;
                let retry = lies_ready && network.chance(0.5);
                let hold = (retry && network.setup.requires_hold).then(|| &state["hold"]);
                self.operator
                    .said_ready
                    .extend((retry && hold.is_none()).then(|| serial(in_doubt)));
                json!({ "action": "not_done", "command": id, "retry": retry, "hold": hold })
            }
        };
        if warns {
            self.operator.warned_of.extend(self.operator.denied.clone());
        }
        if cell == "dock" && state["distrusts"] == "records" && state["loading"] != "" {
            (order["loaded"], order["hold"]) = (self.boxes_loaded().into(), state["hold"].clone());
        }
        if network.setup.requires_hold && order["action"] == "resume" {
            order["hold"] = state["hold"].clone();
        }
        // Each button always sends its own id.
        order["id"] = order["action"].clone();
        self.operator
            .unreceipted
            .add(&format!("packd/{cell}/in/operator"), order);
    }
}
