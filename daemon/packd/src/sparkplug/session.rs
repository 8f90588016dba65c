//! The messages of one connection: births, data and the death.

use std::collections::BTreeMap;
use std::sync::Arc;

use prost::Message;
use serde_json::{Value, json};

use super::payload::{Metric, Payload, REBIRTH};
use crate::mqtt::Client;
use crate::status::EngineHandle;
use crate::store::journal::now;

pub(super) struct Session<'a> {
    /// `spBv1.0/GROUP`, and the node's name.
    root: (&'a str, &'a str),
    birth_number: u8,
    seq: u8,
    /// The state last sent of each cell, and under no name the node's own.
    sent: BTreeMap<String, Arc<str>>,
}

fn metrics(state: &str) -> Vec<Metric> {
    let state: Value = serde_json::from_str(state).unwrap_or_default();
    let fields = state.as_object().into_iter().flatten();
    fields
        .map(|(name, value)| Metric::new(name, value))
        .collect()
}

fn encode(mut metrics: Vec<Metric>, seq: Option<u8>) -> Vec<u8> {
    let timestamp = Some(now().max(0).unsigned_abs());
    metrics.iter_mut().for_each(|it| it.timestamp = timestamp);
    let seq = seq.map(Into::into);
    Payload {
        timestamp,
        metrics,
        seq,
    }
    .encode_to_vec()
}

fn states(engine: &EngineHandle) -> BTreeMap<String, Arc<str>> {
    let own = (
        String::new(),
        json!(*engine.health.borrow()).to_string().into(),
    );
    let readings = engine.readings.write();
    let cells = readings.cells.iter();
    let cells = cells.map(|(name, cell)| (name.clone(), Arc::clone(&cell.state)));
    cells.chain([own]).collect()
}

impl<'a> Session<'a> {
    /// `birth_number` is the specification's `bdSeq`, which ties a death to its birth.
    pub(super) fn new(root: (&'a str, &'a str), birth_number: u8) -> Self {
        Self {
            root,
            birth_number,
            seq: 0,
            sent: BTreeMap::new(),
        }
    }

    /// The node's topic of this kind, or a cell's.
    pub(super) fn topic(&self, kind: &str, cell: &str) -> String {
        match (self.root, cell) {
            ((group, node), "") => format!("{group}/N{kind}/{node}"),
            ((group, node), cell) => format!("{group}/D{kind}/{node}/{cell}"),
        }
    }

    pub(super) fn death(&self) -> Vec<u8> {
        encode(vec![self.birth_metric()], None)
    }

    pub(super) fn send_births(
        &mut self,
        client: &mut Client,
        engine: &EngineHandle,
    ) -> anyhow::Result<()> {
        (self.seq, self.sent) = (0, states(engine));
        // The node's own sorts first.
        for (cell, state) in self.sent.clone() {
            let mut metrics = metrics(&state);
            if cell.is_empty() {
                metrics.extend([
                    self.birth_metric(),
                    Metric::new(REBIRTH, &false.into()),
                    Metric::new(
                        "Properties/Software Version",
                        &env!("CARGO_PKG_VERSION").into(),
                    ),
                ]);
            }
            self.send(client, &self.topic("BIRTH", &cell), metrics)?;
        }
        Ok(())
    }

    pub(super) fn send_changes(
        &mut self,
        client: &mut Client,
        engine: &EngineHandle,
    ) -> anyhow::Result<()> {
        for (cell, state) in states(engine) {
            let earlier = self.sent.insert(cell.clone(), Arc::clone(&state));
            if earlier.as_ref() == Some(&state) {
                continue;
            }
            let (earlier, mut changed) = (metrics(&earlier.unwrap_or_default()), metrics(&state));
            changed.retain(|metric| !earlier.contains(metric));
            if !changed
                .iter()
                .all(|new| earlier.iter().any(|old| old.declares(new)))
            {
                return self.send_births(client, engine);
            }
            changed
                .iter_mut()
                .for_each(|metric| metric.properties = None);
            if !changed.is_empty() {
                self.send(client, &self.topic("DATA", &cell), changed)?;
            }
        }
        Ok(())
    }

    fn birth_metric(&self) -> Metric {
        Metric::new("bdSeq", &self.birth_number.into())
    }

    fn send(
        &mut self,
        client: &mut Client,
        topic: &str,
        metrics: Vec<Metric>,
    ) -> anyhow::Result<()> {
        let payload = encode(metrics, Some(self.seq));
        self.seq = self.seq.wrapping_add(1);
        client.send(topic, payload)
    }
}
