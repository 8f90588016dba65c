//! One cell's block, which serves its requests in turn and keeps its handshakes going.

mod commands;
mod events;
mod signals;

use std::collections::BTreeSet;
use std::ops::Range;
use std::time::Duration;

use plant::ErrorCode;
use plant::internal::Items;
use serde_json::{Value, json};

use crate::engine::{Engine, Reading};
use crate::map::{
    BLOCK, DEVICES, EVENTS, FIRST_OUTPUT, HEARTBEAT, POSE, POSE_FOR, SIGNALS, STATE, places,
};
use crate::options::Options;
use crate::progress::Progress;
use crate::reads::RowReads;
use crate::words::Registers;
use crate::writes::RowWrites;

/// How often [`Block::tick`] is called.
pub const TICK: Duration = Duration::from_millis(100);
/// The place of the robot's answer and its pose among the rows that a client writes.
const POSE_ROW: usize = EVENTS.len();

/// One request: first its write, and then its read.
pub struct Exchange {
    /// The place of the first word, and the words. All lie below [`FIRST_OUTPUT`].
    pub write: (usize, Vec<u16>),
    /// Within [`BLOCK`].
    pub read: Range<usize>,
    /// Differs for each connection.
    pub connection: u64,
    /// The same, but equal for a client that makes a connection for each request.
    pub reader: u64,
}

/// Times are counted from its making.
pub struct Block {
    cell: String,
    items: &'static Items,
    options: Options,
    registers: Registers,
    progress: Progress,
    /// One for each event, and one for the pose.
    writes: Vec<RowWrites>,
    /// A row has a change that no client will write again, and that is not on disk.
    is_unsaved: bool,
    /// When the first write ever came, unless earlier runs have seen how the clients write.
    first_written_at: Option<Duration>,
    /// For each event, the connection that was last seen with the event that is taken.
    senders: [Option<u64>; EVENTS.len()],
    reads: [RowReads; DEVICES.len()],
    /// What packd's registers show, unless they are out of date.
    shown: Option<Option<Reading>>,
    /// The devices that have had a new command in this run.
    commanded: BTreeSet<&'static str>,
    /// The signals that have been written in this run.
    signalled: [bool; SIGNALS.len()],
    /// For how long the PLC's heartbeat has stood, once it has changed.
    pulse: Option<Duration>,
    random: fastrand::Rng,
}

impl Block {
    /// `stored` is the last progress that was submitted.
    pub fn new(
        cell: &str,
        items: &'static Items,
        options: Options,
        stored: Option<&str>,
        seed: u64,
    ) -> Self {
        let progress: Progress = stored
            .and_then(|it| serde_json::from_str(it).ok())
            .unwrap_or_default();
        let mut registers = Registers {
            words: [0; BLOCK],
            order: options.word_order,
        };
        // A PLC that writes only what changes will not say any of these again.
        for event in &EVENTS {
            let taken = progress.events.get(event.source);
            let row = registers.words[event.first..=event.last].iter_mut();
            row.zip(taken.iter().flat_map(|it| &it.words))
                .for_each(|(word, was)| *word = *was);
        }
        let inputs = registers.words[..FIRST_OUTPUT]
            .iter_mut()
            .zip(&progress.inputs);
        inputs
            .skip(POSE_FOR.at)
            .for_each(|(word, was)| *word = *was);
        for device in &DEVICES {
            let commands = progress.commands.get(device.name);
            registers.words[device.answer] = commands.map_or(0, |it| it.answer);
        }
        registers.write(&SIGNALS, &json!(progress.signals));

        let events = EVENTS
            .iter()
            .map(|it| RowWrites::new([it.first, it.last], places(it.fields)));
        let pose = RowWrites::new([DEVICES[0].answer; 2], places(&POSE).chain([POSE_FOR.at]));
        let mut writes: Vec<_> = events.chain([pose]).collect();
        for (row, repeated) in writes.iter_mut().zip(&progress.repeated) {
            row.repeated = *repeated;
        }
        Self {
            cell: cell.into(),
            items,
            options,
            registers,
            progress,
            writes,
            is_unsaved: false,
            first_written_at: None,
            senders: Default::default(),
            reads: Default::default(),
            shown: None,
            commanded: BTreeSet::new(),
            signalled: Default::default(),
            pulse: None,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    /// Lets one [`TICK`] pass.
    pub async fn tick(&mut self, now: Duration, engine: &mut impl Engine) {
        self.pass_on(now, engine).await;
        self.watch_pulse(engine).await;
    }

    /// Gives the words that were read.
    pub async fn serve(
        &mut self,
        exchange: Exchange,
        now: Duration,
        engine: &mut impl Engine,
    ) -> Vec<u16> {
        let Exchange {
            write: (start, words),
            read,
            connection,
            reader,
        } = exchange;
        if !words.is_empty() {
            let (written, before) = (start..start + words.len(), self.registers.words);
            let mut after = before;
            after[written.clone()].copy_from_slice(&words);
            self.pass_on_events_that_end(&after, engine).await;
            self.note_signals(&written, &words);
            for row in &mut self.writes {
                self.is_unsaved |= row.note(&written, [&before, &after], connection, now);
            }
            self.registers.words = after;
            self.first_written_at.get_or_insert(now);
        }
        self.writes
            .iter_mut()
            .for_each(|row| row.hear(connection, now));
        self.pass_on(now, engine).await;
        self.number_commands(engine).await;
        self.show(engine.reading(), now);
        let mut words = self.registers.words[read.clone()].to_vec();
        for (device, reads) in DEVICES.iter().zip(&mut self.reads) {
            let stage = device
                .stage()
                .checked_sub(read.start)
                .and_then(|at| words.get_mut(at));
            if let Some(stage) = stage
                && reads.hides(device, *stage, &read, reader)
            {
                *stage = 0;
            }
        }
        words
    }

    async fn pass_on(&mut self, now: Duration, engine: &mut impl Engine) {
        // A container that left with the truck must be known of before the truck's `done`.
        self.pass_on_signals(engine).await;
        self.pass_on_answers(engine).await;
        self.pass_on_events(now, engine).await;
        if self.is_unsaved {
            self.commit(self.progress.clone(), None, engine).await;
        }
    }

    fn show(&mut self, reading: Option<Reading>, now: Duration) {
        if reading.is_some() {
            self.registers.words[HEARTBEAT.at] = now.as_secs() as u16;
        }
        if self.shown.as_ref() == Some(&reading) {
            return;
        }
        self.registers.words[FIRST_OUTPUT + 1..].fill(0);
        self.show_events();
        self.show_commands(reading.as_ref());
        if let Some(Reading { state, .. }) = &reading {
            let mut state: Value = serde_json::from_str(state).unwrap_or_else(|_| json!({}));
            let names = [self.items.packed, self.items.missed, self.items.fill];
            for (register, field) in ["packed", "missed", "fill"].into_iter().zip(names) {
                state[register] = state[field].take();
            }
            self.registers.write(STATE, &state);
        }
        for (device, reads) in DEVICES.iter().zip(&mut self.reads) {
            reads.follow(device, &self.registers.words);
        }
        self.shown = Some(reading);
    }

    /// Stores `progress` together with a message on `in/SOURCE`. Nothing if it has to be tried again.
    async fn commit(
        &mut self,
        mut progress: Progress,
        message: Option<(&str, Value)>,
        engine: &mut impl Engine,
    ) -> Option<Result<(), ErrorCode>> {
        engine.reading()?;
        progress.inputs = self.registers.words[..FIRST_OUTPUT].into();
        progress.repeated = self.writes.iter().map(|row| row.repeated).collect();
        let outcome = engine.submit(message, json!(progress).to_string()).await?;
        (self.progress, self.is_unsaved, self.shown) = (progress, false, None);
        Some(outcome)
    }
}
