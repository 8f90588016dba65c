//! The journal's entries: rows of the `events` table, and lines of an export.

mod line;
mod start;
mod time;

use anyhow::Context;
use plant::{Input, MAX_MESSAGE_BYTES, Message, Output, ReplyTo, read_fields};
use serde::{Deserialize, Serialize};

pub(crate) use line::Line;
pub(crate) use time::{format_time, now, parse_time};

/// How much of a payload past the size limit is kept, to show what it was.
const OVERSIZE_SAMPLE_BYTES: usize = 256;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Start,
    Connected,
    In,
    /// A message that came with the retain flag.
    Retained,
    /// A message that the broker had delivered before.
    Repeat,
    Interrupted,
    Timer,
    Search,
    Out,
    /// The whole plant, from which a replay can begin.
    Checkpoint,
}

impl Kind {
    pub(crate) fn is_message(self) -> bool {
        matches!(self, Self::In | Self::Retained | Self::Repeat)
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    /// Milliseconds since 1970.
    pub(crate) at: i64,
    pub(crate) kind: Kind,
    pub(crate) topic: String,
    pub(crate) payload: Vec<u8>,
    /// The true length of a payload of which only the start is kept.
    pub(crate) oversize: Option<u32>,
    pub(crate) response_topic: Option<String>,
    pub(crate) correlation: Option<Vec<u8>>,
    /// The account or address that a message came from.
    pub(crate) sender: Option<String>,
}

impl Entry {
    pub(crate) fn new(at: i64, kind: Kind, topic: String, payload: &[u8]) -> Self {
        let oversize = (kind.is_message() && payload.len() > MAX_MESSAGE_BYTES)
            .then(|| u32::try_from(payload.len()).unwrap_or(u32::MAX));
        let kept = if oversize.is_some() {
            &payload[..OVERSIZE_SAMPLE_BYTES]
        } else {
            payload
        };
        Self {
            at,
            kind,
            topic,
            payload: kept.into(),
            oversize,
            response_topic: None,
            correlation: None,
            sender: None,
        }
    }

    pub(crate) fn output(at: i64, output: &Output) -> Self {
        let entry = Self::new(
            at,
            Kind::Out,
            output.topic.clone(),
            output.payload.as_bytes(),
        );
        Self {
            correlation: output.correlation.clone(),
            ..entry
        }
    }

    /// An event that did not come from the broker. Its topic only says whose it is.
    pub(crate) fn internal(at: i64, kind: Kind, topic: String, payload: &impl Serialize) -> Self {
        let payload = serde_json::to_vec(payload).expect("the plant's types have only string keys");
        Self::new(at, kind, topic, &payload)
    }

    pub(crate) fn message(&self) -> Message {
        let mut message = match self.oversize {
            Some(bytes) => Message::oversize(self.topic.clone(), bytes as usize),
            None => Message::new(self.topic.clone(), &self.payload),
        };
        message.repeat = self.kind == Kind::Repeat;
        message.retained = self.kind == Kind::Retained;
        message.reply_to = self.response_topic.clone().map(|topic| ReplyTo {
            topic,
            correlation: self.correlation.clone(),
        });
        message
    }

    /// What the plant was given; nothing for an output or a checkpoint.
    pub(crate) fn input(&self) -> anyhow::Result<Option<Input>> {
        Ok(Some(match self.kind {
            Kind::Start => Input::Start(start::read(&self.payload)?),
            Kind::Connected => Input::Connected,
            Kind::In | Kind::Retained | Kind::Repeat => Input::Message(self.message()),
            Kind::Interrupted => Input::Interrupted(self.parse()?),
            Kind::Timer => Input::Timer(read_fields(&self.parse()?)?),
            Kind::Search => Input::Answer(read_fields(&self.parse()?)?),
            Kind::Out | Kind::Checkpoint => return Ok(None),
        }))
    }

    pub(crate) fn parse<T: serde::de::DeserializeOwned>(&self) -> anyhow::Result<T> {
        serde_json::from_slice(&self.payload).context("payload")
    }
}
