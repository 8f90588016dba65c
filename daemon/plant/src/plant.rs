//! All cells of one daemon, and the routing of events to them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use packers::Invalid;

use crate::cells::fish::FishCell;
use crate::cells::jobs::JobCell;
use crate::kernel::cell::{Attachments, Cell};
use crate::kernel::effects::Emitter;
use crate::kernel::intake::deliver;
use crate::kernel::topic::{Subscriptions, filters, split_input};
use crate::{
    Alarm, CellSettings, Checkpoint, Delivery, Effects, Event, Input, Output, Search, Snapshot,
    Start, Ticket, Timer,
};

struct Served {
    kind: &'static str,
    shared: bool,
    cell: Box<dyn Cell>,
}

/// The cells of one daemon. It serves none until it has handled an [`Input::Start`].
#[derive(Default)]
pub struct Plant {
    run: Option<Start>,
    prefix: String,
    served: BTreeMap<String, Served>,
    /// The state of cells that the settings do not list, by name and kind, in case they return.
    stored: BTreeMap<(String, String), (String, Attachments)>,
    changed: BTreeSet<String>,
}

impl Plant {
    /// A plant that carries on from stored state.
    pub fn restore(snapshots: Vec<Snapshot>) -> Self {
        let stored = snapshots
            .into_iter()
            .map(|saved| ((saved.cell, saved.kind), (saved.state, saved.attachments)));
        Self {
            stored: stored.collect(),
            ..Self::default()
        }
    }

    /// A plant in the middle of the run that made the checkpoint.
    pub fn resume(checkpoint: Checkpoint) -> Result<Self, Invalid> {
        let mut plant = Self::restore(checkpoint.cells);
        plant.serve(&checkpoint.start).map(|()| plant)
    }

    /// The plant as it stands, once it has started.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let unserved = self
            .stored
            .iter()
            .map(|((name, kind), saved)| Snapshot::new(name, kind, saved.clone()));
        let cells = self
            .served
            .keys()
            .filter_map(|name| self.snapshot(name))
            .chain(unserved);
        Some(Checkpoint {
            start: self.run.clone()?,
            cells: cells.collect(),
        })
    }

    /// Applies one event. Only a start can fail: on impossible settings or unreadable state.
    pub fn handle(&mut self, event: &Event) -> Result<Effects, Invalid> {
        let mut effects = Effects::default();
        match &event.input {
            Input::Start(start) => {
                self.serve(start)?;
                for (name, Served { cell, .. }) in &mut self.served {
                    cell.begin_run(format!("{}-{name}", start.id_prefix));
                }
            }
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

    /// Every wait for the wall clock.
    pub fn alarms(&self) -> Vec<Alarm> {
        let alarm = |(name, served): (&String, &Served)| {
            let (key, quiet) = served.cell.window()?;
            Some(Alarm {
                ticket: Ticket {
                    cell: name.clone(),
                    key,
                },
                quiet,
            })
        };
        self.served.iter().filter_map(alarm).collect()
    }

    /// Every search that a cell waits for, in order. One that leaves this list is no longer wanted.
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
        std::mem::take(&mut self.changed)
            .iter()
            .filter_map(|name| self.snapshot(name))
            .collect()
    }

    fn snapshot(&self, name: &str) -> Option<Snapshot> {
        let Served { kind, cell, .. } = self.served.get(name)?;
        Some(Snapshot::new(name, kind, cell.save()))
    }

    /// Whether one of [`Plant::searches`] should end now, with its best result so far.
    pub fn cuts_short(&self, ticket: &Ticket) -> bool {
        self.served
            .get(&ticket.cell)
            .is_some_and(|served| served.cell.cuts_search_short())
    }

    /// A cell's retained state. Each daemon has its own for a cell that they share.
    pub fn status(&self, name: &str) -> Option<Output> {
        let Served { cell, shared, .. } = self.served.get(name)?;
        let topic = format!("{}/{name}/state", self.prefix);
        let topic = if *shared {
            format!("{topic}/{}", self.run.as_ref()?.node)
        } else {
            topic
        };
        Some(Output {
            topic,
            payload: cell.status(),
            delivery: Delivery::State,
            correlation: None,
        })
    }

    /// The topic filters to subscribe to, and to unsubscribe from.
    pub fn subscriptions(&self) -> Subscriptions {
        let wanted: Vec<_> = self
            .served
            .iter()
            .flat_map(|(name, served)| filters(&self.prefix, name, served.shared))
            .collect();
        let served = self.served.iter().map(|(name, served)| (name, served.kind));
        let known = served.chain(self.stored.keys().map(|(name, kind)| (name, kind.as_str())));
        let possible = known.flat_map(|(name, kind)| {
            [false, kind == "jobs"].map(|shared| filters(&self.prefix, name, shared))
        });
        let stale: BTreeSet<_> = possible
            .flatten()
            .filter(|filter| !wanted.contains(filter))
            .collect();
        Subscriptions {
            wanted,
            stale: stale.into_iter().collect(),
        }
    }

    fn serve(&mut self, start: &Start) -> Result<(), Invalid> {
        start.settings.validate()?;
        // A replayed restart goes through the stored form too, so it does just what a real one does.
        for (name, Served { kind, cell, .. }) in std::mem::take(&mut self.served) {
            self.stored.insert((name, kind.into()), cell.save());
        }
        self.run = Some(start.clone());
        self.prefix.clone_from(&start.settings.prefix);
        for (name, settings) in &start.settings.cells {
            let kind = settings.kind();
            let (state, attachments) = self.stored.remove(&(name.clone(), kind.into())).unzip();
            let cell: Box<dyn Cell> = match settings {
                CellSettings::Fish(settings) => {
                    Box::new(load::<FishCell>(name, state)?.under(settings))
                }
                CellSettings::Jobs(settings) => Box::new(
                    load::<JobCell>(name, state)?.under(settings, attachments.unwrap_or_default()),
                ),
            };
            let shared = settings.is_shared();
            self.served
                .insert(name.clone(), Served { kind, shared, cell });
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
        // A full queue is a large state, which a flood must not have stored again at every message.
        if !out.effects.may_retry {
            cell.advance(&mut out);
            self.changed.insert(name.into());
        }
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
