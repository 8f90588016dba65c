//! What an event causes.

use std::time::Duration;

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::revision::Revision;
use crate::{Record, ReplyTo};

/// To be committed together with the event, and only then published.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Effects {
    /// The cell that the event was for, if it was for one.
    pub cell: Option<String>,
    /// Messages to publish, in order, each with its cell.
    pub outputs: Vec<(String, Output)>,
    /// Changes to the tables that people query, each with its cell.
    pub records: Vec<(String, Record)>,
    /// The message met a full queue and changed nothing, so the same one sent again must count as new.
    pub may_retry: bool,
    /// What those of the outputs that are errors say.
    pub errors: Vec<ErrorReport>,
}

/// A refusal or a fault, as it goes to `out/error`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ErrorReport {
    /// The topic of the message that it is about, or of the device or state.
    pub topic: String,
    /// Its kind.
    pub code: Code,
    /// Its cause, in words.
    pub message: String,
}

impl ErrorReport {
    /// A long message is cut short.
    pub fn new(topic: &str, code: Code, message: &str) -> Self {
        Self {
            topic: topic.into(),
            code,
            message: Refusal::new(code, message).message,
        }
    }
}

/// A message to publish.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Output {
    /// The whole topic.
    pub topic: String,
    /// JSON text.
    pub payload: String,
    /// What is owed if the broker does not take it.
    pub delivery: Delivery,
    /// The MQTT 5 correlation data of the request that it answers.
    pub correlation: Option<Vec<u8>>,
}

impl Output {
    /// A message that is published until the broker has it.
    pub fn durable(topic: String, payload: String, correlation: Option<Vec<u8>>) -> Self {
        Self {
            topic,
            payload,
            delivery: Delivery::Durable,
            correlation,
        }
    }
}

/// How an output reaches the broker.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delivery {
    /// Published once. The plant repeats it for as long as it is wanted, so a stale one never goes out.
    Command {
        /// After this long the plant has given up, and the broker should no longer hold it for a device.
        expires: Option<Duration>,
    },
    /// Published once, like a receipt, whose sender repeats its message until it gets one.
    Once,
    /// Kept in an outbox until the broker has it.
    Durable,
    /// Retained, derived from the state and not journalled.
    State,
}

/// One cell's way of adding to the effects of an event.
pub(crate) struct Emitter<'a> {
    pub(crate) prefix: &'a str,
    pub(crate) cell: &'a str,
    pub(crate) at: i64,
    pub(crate) revision: Revision,
    pub(crate) effects: &'a mut Effects,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct ErrorPayload<'a> {
    topic: &'a str,
    code: Code,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'a Value>,
}

/// The payload for `out/error`, about a message on `topic` that had this `id`.
pub fn error_payload(topic: &str, code: Code, message: &str, id: Option<&Value>) -> String {
    let Refusal { message, .. } = Refusal::new(code, message);
    to_json(&ErrorPayload {
        topic,
        code,
        message: &message,
        id,
    })
}

impl Emitter<'_> {
    pub(crate) fn topic(&self, leaf: &str) -> String {
        format!("{}/{}/{leaf}", self.prefix, self.cell)
    }

    pub(crate) fn publish(&mut self, leaf: &str, payload: String, delivery: Delivery) {
        let topic = self.topic(leaf);
        self.effects.outputs.push((
            self.cell.into(),
            Output {
                topic,
                payload,
                delivery,
                correlation: None,
            },
        ));
    }

    pub(crate) fn error(&mut self, topic: &str, refusal: &Refusal, id: Option<&Value>) {
        let payload = error_payload(topic, refusal.code, &refusal.message, id);
        self.publish("out/error", payload, Delivery::Durable);
        let report = ErrorReport::new(topic, refusal.code, &refusal.message);
        self.effects.errors.push(report);
    }

    /// Publishes an error about one of the cell's own topics, and returns its message.
    pub(crate) fn report(&mut self, leaf: &str, refusal: Refusal, id: Option<&str>) -> String {
        self.error(&self.topic(leaf), &refusal, id.map(Value::from).as_ref());
        refusal.message
    }

    /// Sends the last output to a request's response topic too.
    pub(crate) fn also_reply(&mut self, reply_to: Option<&ReplyTo>) {
        let (Some(reply_to), Some((_, last))) = (reply_to, self.effects.outputs.last_mut()) else {
            return;
        };
        if last.topic == reply_to.topic {
            last.correlation.clone_from(&reply_to.correlation);
        } else {
            let reply = Output::durable(
                reply_to.topic.clone(),
                last.payload.clone(),
                reply_to.correlation.clone(),
            );
            self.effects.outputs.push((self.cell.into(), reply));
        }
    }

    pub(crate) fn record(&mut self, record: Record) {
        self.effects.records.push((self.cell.into(), record));
    }
}

pub(crate) fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("the plant's types have only string keys")
}
