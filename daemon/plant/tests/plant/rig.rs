use std::collections::VecDeque;

use plant::{CellSettings, Event, Input, Message, Plant, Record, Settings, Snapshot, Start};
use serde_json::{Value, json};

/// One cell, `c`, whose every output must be accounted for.
pub(crate) struct Rig {
    pub(crate) plant: Plant,
    saved: Vec<Snapshot>,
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
            saved: Vec::new(),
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
        let mut settings = Settings::default();
        let kind = cell["kind"].as_str().unwrap_or("fish");
        let mut fields = cell.clone();
        fields.as_object_mut().unwrap().remove("kind");
        settings.cells = [("c".into(), CellSettings::read(kind, &fields).unwrap())].into();
        self.plant = Plant::restore(self.saved.clone());
        self.runs += 1;
        self.handle(Input::Start(Start::new(
            "edge".into(),
            format!("run{}", self.runs),
            settings,
        )));
        self.handle(Input::Connected);
    }

    pub(crate) fn handle(&mut self, input: Input) {
        let starting = matches!(input, Input::Start(_));
        let effects = self.plant.handle(&Event { at: self.at, input }).unwrap();
        for (_, output) in effects.outputs {
            if let Some(device) = output.topic.strip_prefix("packd/c/out/") {
                self.sent.push_back((
                    device.into(),
                    serde_json::from_str(&output.payload).unwrap(),
                ));
            }
        }
        self.records
            .extend(effects.records.into_iter().map(|(_, record)| record));
        self.saved.extend(self.plant.take_changes());
        self.saved.drain(..self.saved.len() - 1);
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
            format!("packd/c/in/{source}"),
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

    /// Lets the shortest wait run out.
    pub(crate) fn wait(&mut self) {
        let timer = self
            .plant
            .timers()
            .into_iter()
            .min_by_key(|timer| timer.after)
            .unwrap();
        self.handle(Input::Timer(timer.ticket));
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

    pub(crate) fn state(&self) -> Value {
        serde_json::from_str(&self.plant.status("c").unwrap().payload).unwrap()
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
