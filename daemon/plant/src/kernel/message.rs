//! A message from the broker, decoded once.

use jobs::internal::MAX_ID_BYTES;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::kernel::refusal::{Code, Refusal};
use crate::kernel::spelling::as_json;
use jobs::parse_object;

/// The largest payload that is read.
pub const MAX_MESSAGE_BYTES: usize = 16 << 20;

/// A message on an input topic.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Message {
    /// The topic it came on.
    pub topic: String,
    /// Set by a caller who knows that the broker delivers it for the second time: it then only gets
    /// its receipt. A sender's own repeats are recognised by the plant.
    pub repeat: bool,
    /// Whether its sender asked the broker to keep it, so that it may come again at any time.
    pub retained: bool,
    /// Where the sender wants its answer as well.
    pub reply_to: Option<ReplyTo>,
    pub(crate) body: Result<Value, Refusal>,
    /// Why it is not strict JSON, if its body was read all the same.
    mended: Option<Refusal>,
}

/// An MQTT 5 response topic and correlation data.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReplyTo {
    /// The topic for the answer.
    pub topic: String,
    /// Bytes that come back with the answer.
    pub correlation: Option<Vec<u8>>,
}

impl Message {
    /// Decodes a payload. One that cannot be read still makes a message, which is refused.
    pub fn new(topic: String, payload: &[u8]) -> Self {
        if payload.len() > MAX_MESSAGE_BYTES {
            return Self::oversize(topic, payload.len());
        }
        let (body, mended) = match parse_object(payload) {
            Ok(body) => (Ok(body), None),
            Err(why) => {
                let refusal = Refusal::new(Code::Malformed, why);
                match parse_object(&as_json(payload)) {
                    Ok(body) => (Ok(body), Some(refusal)),
                    Err(_) => (Err(refusal), None),
                }
            }
        };
        Self {
            topic,
            repeat: false,
            retained: false,
            reply_to: None,
            body,
            mended,
        }
    }

    /// A message of more than [`MAX_MESSAGE_BYTES`], whose payload was not kept.
    pub fn oversize(topic: String, bytes: usize) -> Self {
        let why = format!("payload: {bytes} bytes is over the limit of {MAX_MESSAGE_BYTES}");
        Self {
            topic,
            repeat: false,
            retained: false,
            reply_to: None,
            body: Err(Refusal::new(Code::TooLarge, why)),
            mended: None,
        }
    }

    /// The message as release 0.1.0 read it, if that differs.
    pub(crate) fn unmended(&self) -> Option<Self> {
        Some(Self {
            body: Err(self.mended.clone()?),
            ..self.clone()
        })
    }

    /// The sender's id for this message, as it wrote it: a string or a number.
    pub fn id(&self) -> Option<&Value> {
        let id = self.body.as_ref().ok()?.get("id")?;
        let usable = id.is_number() || id.as_str().is_some_and(|id| id.len() <= MAX_ID_BYTES);
        usable.then_some(id)
    }

    /// Equal for two messages exactly when topic, id and content are, however the JSON is laid
    /// out. A message without an id has none: sending it twice may be meant.
    pub fn fingerprint(&self) -> Option<[u8; 16]> {
        self.id()?;
        let content = self.body.as_ref().ok()?.to_string();
        Some(digest(&[self.topic.as_bytes(), content.as_bytes()]))
    }

    /// Tells the broker's second delivery of one packet from a new message with equal content.
    pub fn delivery_fingerprint(&self, packet_id: u16, payload: &[u8]) -> [u8; 16] {
        digest(&[self.topic.as_bytes(), &packet_id.to_be_bytes(), payload])
    }
}

fn digest(parts: &[&[u8]]) -> [u8; 16] {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.len() as u64).to_be_bytes());
        hash.update(part);
    }
    let mut fingerprint = [0; 16];
    fingerprint.copy_from_slice(&hash.finalize()[..16]);
    fingerprint
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fingerprint(topic: &str, payload: &str) -> Option<[u8; 16]> {
        Message::new(topic.into(), payload.as_bytes()).fingerprint()
    }

    #[test]
    fn fingerprint_follows_topic_and_content_but_not_layout() {
        let first = fingerprint("a", r#"{"id":"f1","length":480}"#);
        assert!(first.is_some());
        assert_eq!(
            first,
            fingerprint("a", "{ \"length\": 480,\n \"id\": \"f1\" }")
        );
        assert_ne!(first, fingerprint("b", r#"{"id":"f1","length":480}"#));
        assert_ne!(first, fingerprint("a", r#"{"id":"f1","length":481}"#));
        assert_eq!(fingerprint("a", r#"{"length":480}"#), None);
    }
}
