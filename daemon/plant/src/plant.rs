//! All cells of one daemon, and the routing of events to them.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use packers::Invalid;

use crate::event::Checkpoint;
use crate::event::{Event, Input, Start};
use crate::kernel::cell::Cell;
use crate::kernel::command::OpenCommand;
use crate::kernel::effects::{Delivery, Effects, Emitter, Output};
use crate::kernel::intake::deliver;
use crate::kernel::interruption::Interruption;
use crate::kernel::message::Message;
use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::revision::Revision;
use crate::kernel::search::Search;
use crate::kernel::snapshot::Snapshot;
use crate::kernel::ticket::{Alarm, Ticket, Timer};
use crate::kernel::topic::{Share, Subscriptions, filters, split_input};
use crate::settings::CellSettings;
use crate::unserved::Unserved;

struct Served {
    kind: &'static str,
    shared: bool,
    cell: Box<dyn Cell>,
}

impl Served {
    fn new(settings: &CellSettings, cell: Box<dyn Cell>) -> Self {
        Self {
            kind: settings.kind(),
            shared: settings.is_shared(),
            cell,
        }
    }

    fn share(&self) -> Share {
        match (self.shared, self.cell.drives_devices()) {
            (false, _) => Share::Whole,
            (true, false) => Share::Requests,
            (true, true) => Share::RequestsAndDevices,
        }
    }
}

/// The cells of one daemon. It serves none until it has handled an [`Input::Start`].
///
/// A caller goes through these steps for every event:
///
/// 1. [`handle`](Self::handle) it.
/// 2. Store the event, its [`Effects`] and [`take_changes`](Self::take_changes) in one transaction.
/// 3. Only then publish the outputs and each changed cell's [`status`](Self::status), and acknowledge the message.
/// 4. Start the [`timers`](Self::timers), [`alarms`](Self::alarms) and [`searches`](Self::searches)
///    that are new, and drop those that are no longer listed. Each one's end is the next event.
///
/// After a restart, [`restore`](Self::restore) the stored changes, and handle `Start`, then any
/// [`Input::Interrupted`], and then [`Input::Connected`].
///
/// ```
/// use plant::{Event, Input, Message, Plant, Settings, Start};
///
/// let message = |source: &str, json: &str| {
///     Input::Message(Message::new(format!("packd/line1/in/{source}"), json.as_bytes()))
/// };
/// let mut plant = Plant::default();
/// for input in [
///     Input::Start(Start::new("edge".into(), "run1".into(), Settings::default())),
///     Input::Connected,
///     message("camera", r#"{"id": "f1", "length": 480, "width": 264}"#),
///     message("conveyor", r#"{"event": "arrived", "fish": "f1"}"#),
/// ] {
///     plant.handle(&Event { at: 0, input })?;
/// }
/// let search = plant.search(&plant.searches()[0]).expect("it is listed");
/// let input = Input::Answer(search.run(&plant::Unwatched));
/// let (_, command) = &plant.handle(&Event { at: 0, input })?.outputs[0];
/// assert_eq!(command.topic, "packd/line1/out/robot");
/// # Ok::<(), packers::Invalid>(())
/// ```
#[derive(Default)]
pub struct Plant {
    run: Option<Start>,
    prefix: String,
    served: BTreeMap<String, Served>,
    unserved: Unserved,
    changed: BTreeSet<String>,
    in_hand: Option<String>,
}

impl Plant {
    /// A plant that carries on from stored state.
    pub fn restore(snapshots: Vec<Snapshot>) -> Self {
        Self {
            unserved: Unserved::new(snapshots),
            ..Self::default()
        }
    }

    /// A plant in the middle of the run that made the checkpoint.
    pub fn resume(checkpoint: Checkpoint) -> Result<Self, Invalid> {
        checkpoint.start.validate()?;
        let mut plant = Self::restore(checkpoint.cells);
        for (name, settings) in &checkpoint.start.settings.cells {
            let cell = plant
                .unserved
                .load(name, settings, Revision(checkpoint.start.revision))?;
            plant
                .served
                .insert(name.clone(), Served::new(settings, cell));
        }
        plant.prefix.clone_from(&checkpoint.start.settings.prefix);
        plant.run = Some(checkpoint.start);
        Ok(plant)
    }

    /// The plant as it stands, once it has started.
    pub fn checkpoint(&self) -> Option<Checkpoint> {
        let cells = self
            .served
            .keys()
            .filter_map(|name| self.snapshot(name))
            .chain(self.unserved.snapshots().cloned());
        Some(Checkpoint {
            start: self.run.clone()?,
            cells: cells.collect(),
        })
    }

    /// Applies one event. Only a start can fail: on impossible settings or unreadable state.
    pub fn handle(&mut self, event: &Event) -> Result<Effects, Invalid> {
        let mut effects = Effects::default();
        self.in_hand = None;
        match &event.input {
            Input::Start(start) => self.start(start, event.at, &mut effects)?,
            Input::Connected => {
                self.visit_all(event.at, &mut effects, |cell, out| cell.connected(out))
            }
            Input::Interrupted(interruption) => {
                let act =
                    |cell: &mut dyn Cell, out: &mut Emitter| cell.interrupted(interruption, out);
                match interruption {
                    Interruption::TakenOver { cell, .. } | Interruption::Replaced { cell, .. } => {
                        self.visit(cell, event.at, &mut effects, act)
                    }
                    Interruption::Failed { cell, why } => {
                        self.visit(cell, event.at, &mut effects, |cell, out| {
                            act(cell, out);
                            // A job cell with nothing to load does not hold, and would say nothing.
                            if out.effects.outputs.is_empty() {
                                out.report("state", Refusal::new(Code::Held, why), None);
                            }
                        })
                    }
                    _ => self.visit_all(event.at, &mut effects, act),
                }
            }
            Input::Message(message) => {
                if let Some((name, source)) = self.route(&message.topic) {
                    self.visit(name, event.at, &mut effects, |cell, out| {
                        deliver(cell, source, message, out)
                    });
                }
            }
            Input::Timer(Ticket { cell, key }) => {
                self.visit(cell, event.at, &mut effects, |cell, out| {
                    let timers = cell.timers().into_iter().map(|(wait, _)| wait);
                    let mut waits = timers.chain(cell.window().map(|(wait, _)| wait));
                    if let Some(wait) = waits.find(|wait| wait.to_string() == *key) {
                        cell.expire(&wait, out);
                    }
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

    /// The cell that [`handle`](Self::handle) came to last. If that failed or panicked, it is the one at fault.
    pub fn cell_in_hand(&self) -> Option<&str> {
        self.in_hand.as_deref()
    }

    /// Whether its run was started with an earlier [`Start::revision`] than today's.
    pub fn follows_old_rules(&self) -> bool {
        self.run
            .as_ref()
            .is_some_and(|run| Revision(run.revision) < Revision::TODAY)
    }

    /// Compares the state that the broker has kept of a cell with the cell's own records. If it is
    /// from another database, handle the result before [`Input::Connected`].
    pub fn compare_state(&self, name: &str, kept: &[u8]) -> Option<Interruption> {
        let cell = &self.served.get(name)?.cell;
        Some(Interruption::Replaced {
            left: cell.compare_state(&jobs::parse_object(kept).ok()?)?,
            cell: name.into(),
        })
    }

    /// Whether a retained message, which the broker hands over at a subscription, is to be handled.
    /// Only signals are, since they say how things are and not that something has happened.
    pub fn heeds_kept(&self, message: &Message) -> bool {
        match (self.route(&message.topic), &message.body) {
            (Some((name, "signals")), Ok(body)) => self.served[name].cell.heeds_kept_signals(body),
            _ => false,
        }
    }

    /// The cell and the source of `PREFIX/CELL/in/SOURCE`, if this plant serves that cell.
    pub fn route<'a>(&self, topic: &'a str) -> Option<(&'a str, &'a str)> {
        split_input(&self.prefix, topic).filter(|(cell, _)| self.served.contains_key(*cell))
    }

    /// Every wait that is running.
    pub fn timers(&self) -> Vec<Timer> {
        let mut timers = Vec::new();
        for (name, Served { cell, .. }) in &self.served {
            timers.extend(cell.timers().into_iter().map(|(wait, seconds)| Timer {
                ticket: Ticket {
                    cell: name.clone(),
                    key: wait.to_string(),
                },
                after: Duration::from_secs_f64(seconds),
            }));
        }
        timers
    }

    /// Every wait for the wall clock.
    pub fn alarms(&self) -> Vec<Alarm> {
        let alarm = |(name, served): (&String, &Served)| {
            let (wait, quiet) = served.cell.window()?;
            Some(Alarm {
                ticket: Ticket {
                    cell: name.clone(),
                    key: wait.to_string(),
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
            .collect::<Vec<_>>()
            .into_iter()
            .chain(self.unserved.take_changes())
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

    /// The unfinished commands of a live cell, for a device that asks for its work instead of being told.
    pub fn commands(&self, name: &str) -> Vec<OpenCommand> {
        let served = self.served.get(name);
        served.map_or_else(Vec::new, |served| served.cell.commands())
    }

    /// The topic filters to subscribe to, and to unsubscribe from.
    pub fn subscriptions(&self) -> Subscriptions {
        let wanted: Vec<_> = self
            .served
            .iter()
            .flat_map(|(name, served)| filters(&self.prefix, name, served.share()))
            .collect();
        let served = self.served.iter().map(|(name, served)| (name, served.kind));
        let unserved = self
            .unserved
            .snapshots()
            .map(|saved| (&saved.cell, &*saved.kind));
        let possible = served.chain(unserved).flat_map(|(name, kind)| {
            let shared = if kind == "jobs" {
                Share::RequestsAndDevices
            } else {
                Share::Whole
            };
            [Share::Whole, shared].map(|share| filters(&self.prefix, name, share))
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

    fn start(&mut self, start: &Start, at: i64, effects: &mut Effects) -> Result<(), Invalid> {
        start.validate()?;
        // A replayed restart goes through the stored form too, so it does just what a real one does.
        for (name, Served { kind, cell, .. }) in std::mem::take(&mut self.served) {
            self.unserved.put(Snapshot::new(&name, kind, cell.save()));
        }
        self.run = Some(start.clone());
        self.prefix.clone_from(&start.settings.prefix);
        let newcomers = self.unserved.newcomers(&start.settings);
        for (name, settings) in &start.settings.cells {
            self.in_hand = Some(name.clone());
            let mut out = Emitter {
                prefix: &self.prefix,
                cell: name,
                at,
                revision: Revision(start.revision),
                effects,
            };
            let cell = self
                .unserved
                .begin_run(settings, start, &newcomers, &mut out)?;
            self.served
                .insert(name.clone(), Served::new(settings, cell));
            self.changed.insert(name.clone());
        }
        self.unserved.note_absences(Revision(start.revision));
        Ok(())
    }

    fn visit_all(
        &mut self,
        at: i64,
        effects: &mut Effects,
        act: impl Fn(&mut dyn Cell, &mut Emitter),
    ) {
        for name in self.served.keys().cloned().collect::<Vec<_>>() {
            self.visit(&name, at, effects, &act);
        }
        effects.cell = None;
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
        self.in_hand.clone_from(&effects.cell);
        let mut out = Emitter {
            prefix: &self.prefix,
            cell: name,
            at,
            revision: Revision(self.run.as_ref().map_or(0, |run| run.revision)),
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
