use std::collections::{BTreeMap, VecDeque};

use plant::{
    CellSettings, Event, Input, Interruption, Message, Plant, Record, Settings, Snapshot, Start,
    Timer,
};
use serde_json::{Value, json};

/// One cell, `c`, whose every output must be accounted for.
pub(crate) struct Rig {
    pub(crate) plant: Plant,
    pub(crate) saved: BTreeMap<String, Snapshot>,
    /// The cell's name at the next restart.
    pub(crate) name: &'static str,
    runs: u32,
    /// Each message on `out/…`, with its device, that the test has not taken.
    sent: VecDeque<(String, Value)>,
    pub(crate) records: Vec<Record>,
    /// Whether searches end as soon as they begin.
    pub(crate) searches_at_once: bool,
    /// The wall clock.
    pub(crate) at: i64,
}

impl Rig {
    pub(crate) fn new(settings: Value) -> Self {
        let mut rig = Self {
            plant: Plant::default(),
            saved: BTreeMap::new(),
            name: "c",
            runs: 0,
            sent: VecDeque::new(),
            records: Vec::new(),
            searches_at_once: true,
            at: 0,
        };
        rig.restart(settings);
        rig
    }

    /// Starts again from the stored state alone.
    pub(crate) fn restart(&mut self, cell: Value) {
        self.restart_after(None, cell);
    }

    pub(crate) fn restart_after(&mut self, interruption: Option<Interruption>, cell: Value) {
        let mut settings = Settings::default();
        let kind = cell["kind"].as_str().unwrap_or("fish");
        let mut fields = cell.clone();
        fields.as_object_mut().unwrap().remove("kind");
        settings.cells = [(self.name.into(), CellSettings::read(kind, &fields).unwrap())].into();
        self.plant = Plant::restore(self.saved.values().cloned().collect());
        self.runs += 1;
        self.handle(Input::Start(Start::new(
            "edge".into(),
            format!("run{}", self.runs),
            settings,
        )));
        if let Some(interruption) = interruption {
            self.handle(Input::Interrupted(interruption));
            // Until it is connected, the daemon has nowhere to send a command.
            self.sent.retain(|(device, _)| device == "error");
        }
        self.handle(Input::Connected);
    }

    pub(crate) fn handle(&mut self, input: Input) {
        let starting = matches!(input, Input::Start(_));
        let effects = self.plant.handle(&Event { at: self.at, input }).unwrap();
        for (_, output) in effects.outputs {
            if let Some(device) = output
                .topic
                .strip_prefix(&format!("packd/{}/out/", self.name))
            {
                self.sent.push_back((
                    device.into(),
                    serde_json::from_str(&output.payload).unwrap(),
                ));
            }
        }
        self.records
            .extend(effects.records.into_iter().map(|(_, record)| record));
        let changes = self.plant.take_changes().into_iter();
        self.saved
            .extend(changes.map(|saved| (saved.cell.clone(), saved)));
        if self.searches_at_once && !starting {
            self.finish_search();
        }
    }

    pub(crate) fn finish_search(&mut self) {
        if let Some(search) = self
            .plant
            .searches()
            .first()
            .and_then(|ticket| self.plant.search(ticket))
        {
            self.handle(Input::Answer(search.repeat(
                if search.background.is_some() { 1000 } else { 0 },
                &Value::Null,
            )));
        }
    }

    pub(crate) fn send(&mut self, source: &str, payload: Value) {
        self.handle(Input::Message(Message::new(
            format!("packd/{}/in/{source}", self.name),
            payload.to_string().as_bytes(),
        )));
    }

    pub(crate) fn measure(&mut self, id: &str, length: u32) {
        self.send(
            "camera",
            json!({ "id": id, "length": length, "width": length / 2, "height": 40 }),
        );
    }

    pub(crate) fn belt(&mut self, event: &str, id: &str) {
        self.send("conveyor", json!({ "event": event, "fish": id }));
    }

    pub(crate) fn deliver(&mut self, id: &str) {
        self.measure(id, 600);
        self.belt("arrived", id);
    }

    pub(crate) fn operate(&mut self, action: &str) {
        self.send("operator", json!({ "action": action }));
    }

    pub(crate) fn reply(&mut self, device: &str, command: &Value, status: &str) {
        self.send(
            device,
            json!({ "command": command["id"], "status": status }),
        );
    }

    /// Every wait but the tick of the cell's own clock.
    pub(crate) fn waits(&self) -> Vec<Timer> {
        let mut timers = self.plant.timers();
        timers.retain(|timer| !timer.ticket.key.starts_with("tick/"));
        timers
    }

    /// Lets the shortest of them run out.
    pub(crate) fn wait(&mut self) {
        let timer = self.waits().into_iter().min_by_key(|timer| timer.after);
        self.handle(Input::Timer(timer.unwrap().ticket));
    }

    /// Lets that many ticks of ten seconds pass, with no time-out.
    pub(crate) fn tick(&mut self, ticks: usize) {
        for _ in 0..ticks {
            let mut timers = self.plant.timers().into_iter();
            if let Some(tick) = timers.find(|timer| timer.ticket.key.starts_with("tick/")) {
                self.handle(Input::Timer(tick.ticket));
            }
        }
    }

    pub(crate) fn next(&mut self) -> Option<(String, Value)> {
        self.sent.pop_front()
    }

    /// The next output, which must be for `device`.
    #[track_caller]
    pub(crate) fn take(&mut self, device: &str) -> Value {
        let (to, payload) = self
            .next()
            .unwrap_or_else(|| panic!("nothing was sent to {device}"));
        assert_eq!(to, device, "{payload}");
        payload
    }

    /// Takes the next command, which must be this one, and reports it done.
    #[track_caller]
    pub(crate) fn obey(&mut self, device: &str, action: &str) -> Value {
        let command = self.take(device);
        assert_eq!(command["action"], action);
        self.reply(device, &command, "done");
        command
    }

    #[track_caller]
    pub(crate) fn take_error(&mut self, code: &str) -> String {
        let error = self.take("error");
        assert_eq!(error["code"], code, "{error}");
        error["message"].as_str().unwrap().into()
    }

    #[track_caller]
    pub(crate) fn assert_quiet(&self) {
        assert_eq!(self.sent, []);
    }

    /// Takes the error that holds the cell, and obeys the conveyor's stop that follows.
    #[track_caller]
    pub(crate) fn take_hold(&mut self, code: &str) -> String {
        let cause = self.take_error(code);
        self.obey("conveyor", "stop");
        self.assert_quiet();
        assert!(self.state()["fault"].as_str().unwrap().contains(&cause));
        assert_eq!(self.state()["status"], "fault");
        cause
    }

    pub(crate) fn state(&self) -> Value {
        serde_json::from_str(&self.plant.status(self.name).unwrap().payload).unwrap()
    }

    /// The recorded statuses of fish that were not placed, in order.
    pub(crate) fn missed(&self) -> Vec<&str> {
        let statuses = self.records.iter().filter_map(|record| match record {
            Record::Fish { status, .. } | Record::FishStatus { status, .. } => Some(*status),
            _ => None,
        });
        statuses.filter(|&status| status != "waiting").collect()
    }
}
