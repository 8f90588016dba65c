//! One cell's block: a task that serves its requests in turn, and keeps its handshakes going.

mod commands;
mod events;
mod signals;

use std::collections::BTreeSet;
use std::net::IpAddr;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tokio::sync::{mpsc, oneshot};
use tokio::time::{MissedTickBehavior, interval};

use super::map::{BLOCK, DEVICES, EVENTS, FIRST_OUTPUT, HEARTBEAT, SIGNALS, STATE};
use super::progress::Progress;
use super::registers::Registers;
use crate::config::Modbus;
use crate::status::{Bookmark, Bookmarks, CellReading, EngineHandle, Refused};

const TICK: Duration = Duration::from_millis(100);
/// The engine ends a round every second. After this long without one, its commands may be out of date.
const FRESH_FOR: Duration = Duration::from_secs(2);

/// One request: first its write, and then its read.
pub(super) struct Exchange {
    pub(super) write: (usize, Vec<u16>),
    pub(super) read: Range<usize>,
    pub(super) peer: IpAddr,
    /// Differs for each connection.
    pub(super) connection: u64,
    pub(super) answer: oneshot::Sender<Vec<u16>>,
}

pub(super) struct Block {
    cell: String,
    /// The field that names an item.
    item: &'static str,
    /// `PREFIX/CELL/in`
    inputs: String,
    settings: Arc<Modbus>,
    engine: EngineHandle,
    registers: Registers,
    progress: Progress,
    /// The last address that wrote.
    writer: Option<IpAddr>,
    /// For each event, the connection that last wrote its number, and the one that wrote the last event taken.
    connections: [[Option<u64>; 2]; EVENTS.len()],
    /// The devices that have had a new command in this run.
    commanded: BTreeSet<&'static str>,
    /// The signals that have been written in this run.
    signalled: [bool; SIGNALS.len()],
    /// For how long the PLC's heartbeat has stood, once it has changed.
    pulse: Option<Duration>,
    started: Instant,
}

impl Block {
    pub(super) fn new(
        (prefix, cell, item): (&str, &str, &'static str),
        settings: Arc<Modbus>,
        engine: EngineHandle,
        bookmarks: &Bookmarks,
    ) -> Self {
        let stored = bookmarks.get(&format!("modbus/{cell}"));
        let progress: Progress = stored
            .and_then(|it| serde_json::from_str(it).ok())
            .unwrap_or_default();
        let mut registers = Registers {
            words: [0; BLOCK],
            order: settings.word_order,
        };
        // A PLC that writes only what changes will not say these again.
        for device in &DEVICES {
            let commands = progress.commands.get(device.name);
            registers.words[device.answer] = commands.map_or(0, |it| it.answer);
        }
        registers.write(&SIGNALS, &json!(progress.signals));
        Self {
            cell: cell.into(),
            item,
            inputs: format!("{prefix}/{cell}/in"),
            settings,
            engine,
            registers,
            progress,
            writer: None,
            connections: Default::default(),
            commanded: BTreeSet::new(),
            signalled: Default::default(),
            pulse: None,
            started: Instant::now(),
        }
    }

    pub(super) async fn run(mut self, mut exchanges: mpsc::Receiver<Exchange>) {
        let mut ticks = interval(TICK);
        // Counted in ticks, so that a time in which packd itself stood still is not held against the PLC.
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                exchange = exchanges.recv() => match exchange {
                    Some(exchange) => self.serve(exchange).await,
                    None => return,
                },
                _ = ticks.tick() => {
                    self.pass_on_signals().await;
                    self.watch_pulse().await;
                }
            }
        }
    }

    async fn serve(&mut self, exchange: Exchange) {
        let (start, words) = exchange.write;
        let written = start..start + words.len();
        self.note_signals(&written, &words);
        self.registers.words[written.clone()].copy_from_slice(&words);
        if !written.is_empty() {
            self.writer = Some(exchange.peer);
            self.note_events(&written, exchange.connection);
        }
        // A container that left with the truck must be known of before the truck's `done`.
        self.pass_on_signals().await;
        self.pass_on_answers().await;
        self.pass_on_events().await;
        self.number_commands().await;
        self.show();
        let _ = exchange
            .answer
            .send(self.registers.words[exchange.read].into());
    }

    /// The cell as it stands, unless packd cannot command devices now.
    fn reading(&self) -> Option<CellReading> {
        let health = self.engine.health.borrow().clone();
        let readings = self.engine.readings.write();
        let is_fresh = readings.served_at?.elapsed() < FRESH_FOR;
        let reading = readings.cells.get(&self.cell).cloned();
        reading.filter(|_| is_fresh && health.broker && health.database)
    }

    fn show(&mut self) {
        let reading = self.reading();
        self.registers.words[FIRST_OUTPUT + 1..].fill(0);
        self.show_events();
        self.show_commands(reading.as_ref());
        if let Some(CellReading { state, .. }) = reading {
            let mut state: Value = serde_json::from_str(&state).unwrap_or_else(|_| json!({}));
            let names = match self.item {
                "box" => ["boxes_packed", "boxes_missed", "utilisation"],
                _ => ["fish_packed", "fish_missed", "fill"],
            };
            for (register, field) in ["packed", "missed", "fill"].into_iter().zip(names) {
                state[register] = state[field].take();
            }
            self.registers.write(STATE, &state);
            self.registers.words[HEARTBEAT.at] = self.started.elapsed().as_secs() as u16;
        }
    }

    /// Stores `progress` together with a message on `in/SOURCE`. Nothing if it has to be tried again.
    async fn commit(
        &mut self,
        progress: Progress,
        message: Option<(&str, Value)>,
    ) -> Option<Result<(), Refused>> {
        self.reading()?;
        let message =
            message.map(|(source, body)| (format!("{}/{source}", self.inputs), body.to_string()));
        let bookmark = Bookmark {
            name: format!("modbus/{}", self.cell),
            state: json!(progress).to_string(),
        };
        let sender = self
            .writer
            .map_or("modbus".into(), |address| format!("modbus {address}"));
        let outcome = self.engine.submit(message, Some(sender), bookmark).await?;
        if outcome.as_ref().is_err_and(Refused::is_busy) {
            return None;
        }
        self.progress = progress;
        Some(outcome)
    }
}
