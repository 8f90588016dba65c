//! All cells of one daemon, and the routing of events to them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use packers::Invalid;
use serde_json::json;

use crate::cell::Cell;
use crate::effects::Emitter;
use crate::fish::FishCell;
use crate::refusal::Code;
use crate::topic::split_input;
use crate::{
    CellSettings, Delivery, Effects, Event, Input, Message, Output, Search, Start, Ticket, Timer,
};

/// The stored state of one cell.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Snapshot {
    /// The cell's name.
    pub cell: String,
    /// The cell's kind.
    pub kind: String,
    /// JSON that only the plant reads.
    pub state: String,
}

struct Served {
    kind: &'static str,
    cell: Box<dyn Cell>,
}

/// The cells of one daemon. It serves none until it has handled an [`Input::Start`].
#[derive(Default)]
pub struct Plant {
    prefix: String,
    served: BTreeMap<String, Served>,
    /// The state of cells that the settings do not list, by name and kind, in case they return.
    stored: BTreeMap<(String, String), String>,
    changed: BTreeSet<String>,
}

impl Plant {
    /// A plant that carries on from stored state.
    pub fn restore(snapshots: Vec<Snapshot>) -> Self {
        let stored = snapshots
            .into_iter()
            .map(|saved| ((saved.cell, saved.kind), saved.state));
        Self {
            stored: stored.collect(),
            ..Self::default()
        }
    }

    /// Applies one event. Only a start can fail: on impossible settings or unreadable state.
    pub fn handle(&mut self, event: &Event) -> Result<Effects, Invalid> {
        let mut effects = Effects::default();
        match &event.input {
            Input::Start(start) => self.start(start)?,
            Input::Connected => {
                for name in self.served.keys().cloned().collect::<Vec<_>>() {
                    self.visit(&name, event.at, &mut effects, |cell, out| {
                        cell.connected(out)
                    });
                }
                effects.cell = None;
            }
            Input::Message(message) => {
                if let Some((name, source)) = split_input(&self.prefix, &message.topic) {
                    self.visit(name, event.at, &mut effects, |cell, out| {
                        deliver(cell, source, message, out)
                    });
                }
            }
            Input::Timer(Ticket { cell, key }) => {
                self.visit(cell, event.at, &mut effects, |cell, out| {
                    cell.expire(key, out)
                });
            }
            Input::Answer(answer) => {
                self.visit(&answer.ticket.cell, event.at, &mut effects, |cell, out| {
                    if cell.search_key().as_ref() == Some(&answer.ticket.key) {
                        cell.answer(answer, out);
                    }
                });
            }
        }
        Ok(effects)
    }

    /// Every wait that is running.
    pub fn timers(&self) -> Vec<Timer> {
        let mut timers = Vec::new();
        for (name, Served { cell, .. }) in &self.served {
            timers.extend(cell.timers().into_iter().map(|(key, seconds)| Timer {
                ticket: Ticket {
                    cell: name.clone(),
                    key,
                },
                after: Duration::from_secs_f64(seconds),
            }));
        }
        timers
    }

    /// Every search that a cell waits for. One that leaves this list is no longer wanted.
    pub fn searches(&self) -> Vec<Ticket> {
        let wanted = |(name, served): (&String, &Served)| {
            Some(Ticket {
                key: served.cell.search_key()?,
                cell: name.clone(),
            })
        };
        self.served.iter().filter_map(wanted).collect()
    }

    /// One of [`Plant::searches`], ready to run.
    pub fn search(&self, ticket: &Ticket) -> Option<Search> {
        let cell = &self.served.get(&ticket.cell)?.cell;
        (cell.search_key()? == ticket.key).then(|| cell.search(ticket.clone()))?
    }

    /// The state of each cell that has had an event since the last call.
    pub fn take_changes(&mut self) -> Vec<Snapshot> {
        let snapshot = |name: String| {
            let Served { kind, cell } = self.served.get(&name)?;
            Some(Snapshot {
                cell: name,
                kind: (*kind).into(),
                state: cell.save(),
            })
        };
        std::mem::take(&mut self.changed)
            .into_iter()
            .filter_map(snapshot)
            .collect()
    }

    /// A cell's retained state.
    pub fn status(&self, cell: &str) -> Option<Output> {
        let payload = self.served.get(cell)?.cell.status();
        Some(Output {
            topic: format!("{}/{cell}/state", self.prefix),
            payload,
            delivery: Delivery::State,
        })
    }

    fn start(&mut self, start: &Start) -> Result<(), Invalid> {
        start.settings.validate()?;
        // A replayed restart goes through the stored form too, so it does just what a real one does.
        for (name, Served { kind, cell }) in std::mem::take(&mut self.served) {
            self.stored.insert((name, kind.into()), cell.save());
        }
        self.prefix.clone_from(&start.settings.prefix);
        for (name, settings) in &start.settings.cells {
            let kind = settings.kind();
            let state = self.stored.remove(&(name.clone(), kind.into()));
            let id_stem = format!("{}-{name}", start.id_prefix);
            let cell: Box<dyn Cell> = match settings {
                CellSettings::Fish(settings) => {
                    Box::new(load::<FishCell>(name, state)?.start(settings, id_stem))
                }
            };
            self.served.insert(name.clone(), Served { kind, cell });
            self.changed.insert(name.clone());
        }
        Ok(())
    }

    fn visit(
        &mut self,
        name: &str,
        at: i64,
        effects: &mut Effects,
        act: impl FnOnce(&mut dyn Cell, &mut Emitter),
    ) {
        let Some(Served { cell, .. }) = self.served.get_mut(name) else {
            return;
        };
        effects.cell = Some(name.into());
        let mut out = Emitter {
            prefix: &self.prefix,
            cell: name,
            at,
            effects,
        };
        act(cell.as_mut(), &mut out);
        cell.advance(&mut out);
        self.changed.insert(name.into());
    }
}

fn load<C: Default + serde::de::DeserializeOwned>(
    name: &str,
    state: Option<String>,
) -> Result<C, Invalid> {
    let Some(state) = state else {
        return Ok(C::default());
    };
    serde_json::from_str(&state).map_err(|why| {
        Invalid::new(
            format!("cells.{name}"),
            format!("its stored state cannot be read: {why}"),
        )
    })
}

fn deliver(cell: &mut dyn Cell, source: &str, message: &Message, out: &mut Emitter) {
    if !message.repeat {
        let body = message.body.as_ref().map_err(Clone::clone);
        if let Err(refusal) = body.and_then(|body| cell.message(source, body, out)) {
            out.error(&message.topic, &refusal, message.id());
            // Without a receipt the sender tries again, which is what a full queue asks of it.
            if refusal.code == Code::Busy {
                out.effects.may_retry = true;
                return;
            }
        }
    }
    if let Some(id) = message.id() {
        out.publish(
            "receipt",
            json!({ "topic": message.topic, "id": id }).to_string(),
            Delivery::Receipt,
        );
    }
}
