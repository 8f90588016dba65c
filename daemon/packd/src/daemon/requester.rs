//! Answering a message that never reaches the plant, and so is not in the journal.

use plant::{ErrorCode, ReplyTo, error_payload};
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value, json};

use crate::mqtt::Publication;
use crate::store::journal::Entry;
use crate::store::result_part::ANSWER_LEAF;

/// The plant's limit on an id, and its quotes.
const MAX_ID_JSON_BYTES: usize = 258;

pub(super) struct Requester {
    /// `PREFIX/CELL`
    root: String,
    pub(super) topic: String,
    pub(super) id: Option<Value>,
    reply_to: Option<ReplyTo>,
    /// Why its response topic is not used.
    pub(super) bad_reply_to: Option<String>,
}

impl Requester {
    pub(super) fn of(entry: &Entry, prefix: &str, cell: &str) -> Self {
        let reply_to = entry.response_topic.clone().map(|topic| ReplyTo {
            topic,
            correlation: entry.correlation.clone(),
        });
        // A job's rules allow the topic of its result, which here is another.
        let own = format!("{prefix}/{cell}/{ANSWER_LEAF}");
        let bad_reply_to = reply_to.clone().and_then(|mut asked| {
            if asked.topic == own {
                asked.topic = ANSWER_LEAF.into();
            }
            asked.check(prefix, cell).err()
        });
        Self {
            root: format!("{prefix}/{cell}"),
            topic: entry.topic.clone(),
            id: read_id(&entry.payload),
            reply_to: reply_to.filter(|_| bad_reply_to.is_none()),
            bad_reply_to,
        }
    }

    /// For its response topic if it has one, and otherwise for `leaf`.
    pub(super) fn answer(&self, leaf: &str, payload: String) -> Publication {
        match &self.reply_to {
            Some(ReplyTo { topic, correlation }) => Publication {
                correlation: correlation.clone(),
                ..Publication::new(topic.clone(), payload)
            },
            None => self.publication(leaf, payload),
        }
    }

    /// The error, and unless it is `busy` the receipt that stops the sender from repeating.
    pub(super) fn refuse(&self, code: ErrorCode, message: &str) -> Vec<Publication> {
        let error = error_payload(&self.topic, code, message, self.id.as_ref());
        let mut publications = vec![self.publication("out/error", error.clone())];
        publications.extend(
            self.reply_to
                .is_some()
                .then(|| self.answer("out/error", error)),
        );
        publications.extend(self.receipt().filter(|_| code != ErrorCode::Busy));
        publications
    }

    pub(super) fn receipt(&self) -> Option<Publication> {
        let receipt = json!({ "id": self.id.as_ref()?, "topic": self.topic });
        Some(self.publication("receipt", receipt.to_string()))
    }

    fn publication(&self, leaf: &str, payload: String) -> Publication {
        Publication::new(format!("{}/{leaf}", self.root), payload)
    }
}

/// Keeps nothing of the rest, which may be too large to parse.
fn read_id(payload: &[u8]) -> Option<Value> {
    #[derive(Deserialize)]
    struct Named<'a> {
        #[serde(borrow)]
        id: &'a RawValue,
    }
    let json = payload.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(payload);
    let id = Named::deserialize(&mut serde_json::Deserializer::from_slice(json))
        .ok()?
        .id
        .get();
    let id: Value = serde_json::from_str(id.get(..id.len().min(MAX_ID_JSON_BYTES))?).ok()?;
    (id.is_string() || id.is_number()).then_some(id)
}
