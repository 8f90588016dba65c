//! A person who says what they see at that moment, however late a command or its reply may come.

use std::collections::{HashMap, HashSet};

use serde_json::{Value, json};

use super::Time;
use super::belt::Whereabouts;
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
}

impl Floor {
    pub(super) fn attend(
        &mut self,
        cell: &str,
        state: &Value,
        sent: &HashMap<&str, Value>,
        network: &mut Network,
    ) {
        let fault = state["fault"].as_str().unwrap();
        let warns = fault.contains("may still carry it out");
        // Without `hold`, an earlier `resume` may end this stop before anyone has looked.
        if warns && !network.requires_hold {
            self.operator.warned_of.extend(self.operator.denied.clone());
        }
        let looks_at = self.operator.looks_at.entry(cell.into()).or_default();
        if network.now < *looks_at {
            return;
        }
        *looks_at = network.now + network.random.u64(2000..20_000);
        let mut order = match state["in_doubt"].as_str().unwrap() {
            _ if fault.is_empty() => return,
            "" => json!({ "action": "resume" }),
            id if self.was_done(id) => json!({ "action": "done", "command": id }),
            id => {
                self.operator.denied.insert(id.into());
                let lies_ready = sent[id]["action"] == "place"
                    && self.belt.fish_of(&sent[id]).is == Whereabouts::Ready;
                json!({ "action": "not_done", "command": id, "retry": lies_ready && network.chance(0.5) })
            }
        };
        if warns {
            self.operator.warned_of.extend(self.operator.denied.clone());
        }
        if cell == "dock" && state["distrusts"] == "records" && state["loading"] != "" {
            (order["loaded"], order["hold"]) = (self.boxes_loaded().into(), state["hold"].clone());
        }
        if network.requires_hold && order["action"] == "resume" {
            order["hold"] = state["hold"].clone();
        }
        // Each button always sends its own id.
        order["id"] = order["action"].clone();
        self.operator
            .unreceipted
            .add(&format!("packd/{cell}/in/operator"), order);
    }
}
