//! An entry as one line of JSON.

use std::io::{self, Write};

use packers::Invalid;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use serde_json::value::{RawValue, to_raw_value};

use super::{Entry, Kind, format_time, parse_time};

/// A number of seconds this large would be in the year 5138, so it is milliseconds.
const LEAST_MILLISECONDS: f64 = 1e11;

/// A line of an export. `mosquitto_sub -F %j` writes the same shape, with fewer fields.
#[derive(Serialize, Deserialize)]
pub(crate) struct Line {
    #[serde(default, alias = "tst")]
    at: Value,
    pub(crate) kind: Option<Kind>,
    pub(crate) topic: String,
    /// A JSON object as it was sent, or any other payload as a string.
    payload: Option<Box<RawValue>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    encoding: Option<Encoding>,
    #[serde(skip_serializing_if = "Option::is_none")]
    oversize: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    response_topic: Option<String>,
    /// In hexadecimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    correlation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sender: Option<String>,
    #[serde(default, skip_serializing)]
    retain: Value,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Encoding {
    /// For bytes that are not UTF-8.
    Hex,
}

impl Line {
    pub(crate) fn write(entry: &Entry, out: &mut impl Write) -> io::Result<()> {
        let (payload, encoding) = match std::str::from_utf8(&entry.payload) {
            Ok(text) => (embed(text)?, None),
            Err(_) => (
                to_raw_value(&hex::encode(&entry.payload))?,
                Some(Encoding::Hex),
            ),
        };
        let line = Self {
            at: format_time(entry.at).into(),
            kind: Some(entry.kind),
            topic: entry.topic.clone(),
            payload: Some(payload),
            encoding,
            oversize: entry.oversize,
            response_topic: entry.response_topic.clone(),
            correlation: entry.correlation.as_ref().map(hex::encode),
            sender: entry.sender.clone(),
            retain: Value::Null,
        };
        serde_json::to_writer(&mut *out, &line)?;
        out.write_all(b"\n")
    }

    /// Whether the broker handed this message over on subscription, from an earlier time.
    pub(crate) fn is_retained(&self) -> bool {
        self.retain == 1 || self.retain == true
    }

    /// The entry, taken to be of `kind` and at time `at` where the line does not say.
    pub(crate) fn into_entry(self, kind: Kind, at: i64) -> Result<Entry, Invalid> {
        let at = match &self.at {
            Value::Null => Some(at),
            Value::String(text) => parse_time(text),
            other => other.as_f64().map(|n| if n < LEAST_MILLISECONDS { n * 1000.0 } else { n } as i64),
        };
        let at =
            at.ok_or_else(|| Invalid::new("at", "must be a time such as 2026-01-31T08:15:00Z"))?;
        let json = self.payload.as_deref().map_or("\"\"", RawValue::get);
        let text = serde_json::from_str::<String>(json).unwrap_or_else(|_| json.into());
        let payload = match self.encoding {
            Some(Encoding::Hex) => {
                hex::decode(text).map_err(|why| Invalid::new("payload", why.to_string()))?
            }
            None => text.into_bytes(),
        };
        let mut entry = Entry::new(at, self.kind.unwrap_or(kind), self.topic, &payload);
        entry.oversize = self.oversize.or(entry.oversize);
        entry.response_topic = self.response_topic;
        entry.correlation = self
            .correlation
            .map(hex::decode)
            .transpose()
            .map_err(|why| Invalid::new("correlation", why.to_string()))?;
        Ok(entry)
    }
}

fn embed(text: &str) -> serde_json::Result<Box<RawValue>> {
    if serde_json::from_str::<Value>(text).is_ok_and(|value| value.is_object()) {
        // In valid JSON a line break can only be white space.
        RawValue::from_string(text.replace(['\n', '\r'], " "))
    } else {
        to_raw_value(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_payload_survives_a_line() {
        for payload in [
            &br#"{"a":1.0}"#[..],
            b"",
            b"null",
            b"\"quoted\"",
            b"[1]",
            b"two\nlines",
            b"{}\0",
            b"\xFF\x00",
        ] {
            let mut text = Vec::new();
            Line::write(&Entry::new(5, Kind::In, "t".into(), payload), &mut text).unwrap();
            assert_eq!(text.iter().filter(|&&byte| byte == b'\n').count(), 1);
            let read = serde_json::from_slice::<Line>(&text)
                .unwrap()
                .into_entry(Kind::Out, 0)
                .unwrap();
            assert_eq!(
                (read.at, read.kind, &read.payload[..]),
                (5, Kind::In, payload)
            );
        }
    }
}
