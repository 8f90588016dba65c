//! What the world sees of a cell that is out of service: a fault, and a stop for its conveyor.
//!
//! It is a new cell of the same settings in a plant of its own, and nothing of it is stored.

use plant::{Event, Input, Interruption, Plant, Start};
use serde_json::Value;

use super::round::{CellState, Round};
use crate::mqtt::Publication;
use crate::process::watch::caught;
use crate::store::journal::{Entry, now};

/// A longer message is not read, since it has not been checked against the daemon's memory.
const MAX_REPLY_BYTES: usize = 4096;

pub(super) struct StandIn {
    pub(super) plant: Plant,
    cell: String,
    kind: &'static str,
    why: String,
}

impl StandIn {
    /// `run` has the cell, and an id prefix for the stand-in alone.
    pub(super) fn new(mut run: Start, cell: &str, why: String) -> anyhow::Result<Self> {
        run.settings.cells.retain(|name, _| name == cell);
        let kind = run.settings.cells.get(cell).map_or("", |own| own.kind());
        let failure = Interruption::Failed {
            cell: cell.into(),
            why: why.clone(),
        };
        let mut plant = Plant::default();
        for input in [Input::Start(run), Input::Interrupted(failure)] {
            plant.handle(&Event { at: now(), input })?;
        }
        Ok(Self {
            plant,
            cell: cell.into(),
            kind,
            why,
        })
    }

    /// Takes a message if it is from its conveyor.
    pub(super) fn hear(&mut self, entry: &Entry, prefix: &str, round: &mut Round) {
        let is_own = self.plant.route(&entry.topic) == Some((&self.cell, "conveyor"));
        if is_own && self.is_stopping() && entry.payload.len() <= MAX_REPLY_BYTES {
            let (at, input) = (entry.at, Input::Message(entry.message()));
            let _ = caught(|| self.plant.handle(&Event { at, input }));
            if !self.is_stopping() {
                self.announce(prefix, round);
            }
        }
    }

    pub(super) fn is_stopping(&self) -> bool {
        !self.plant.commands(&self.cell).is_empty()
    }

    pub(super) fn announce(&self, prefix: &str, round: &mut Round) {
        let (cell, commands) = (self.cell.clone(), self.plant.commands(&self.cell));
        round.publications.extend(commands.iter().map(|stop| {
            let topic = format!("{prefix}/{cell}/out/{}", stop.device);
            Publication::new(topic, stop.payload.clone())
        }));
        let Some(mut state) = self.plant.status(&cell) else {
            return;
        };
        // A job cell with no work would call itself idle.
        if let Ok(Value::Object(mut fields)) = serde_json::from_str(&state.payload) {
            fields.insert("status".into(), "fault".into());
            fields.insert("fault".into(), self.why.clone().into());
            state.payload = Value::from(fields).to_string();
        }
        round.show(CellState {
            cell,
            kind: self.kind.into(),
            state,
            commands,
        });
    }
}
