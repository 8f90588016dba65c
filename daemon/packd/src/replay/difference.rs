//! Comparing a recorded output with a replayed one.

use anyhow::bail;
use serde_json::Value;

use crate::store::journal::Entry;
use formats::text::terminal::printable;

/// Fails, showing both, unless they are the same message. Either may be missing.
pub(super) fn require_same(
    line: u64,
    recorded: Option<&Entry>,
    replayed: Option<&Entry>,
) -> anyhow::Result<()> {
    if let (Some(recorded), Some(replayed)) = (recorded, replayed)
        && recorded.topic == replayed.topic
        && same_payload(&recorded.payload, &replayed.payload)
    {
        return Ok(());
    }
    bail!(
        "line {line} differs\n  recorded: {}\n  replayed: {}",
        show(recorded),
        show(replayed)
    )
}

/// Whether both are the same error, whatever their words.
pub(super) fn is_same_error(recorded: &Entry, replayed: &Entry) -> bool {
    let without_words = |entry: &Entry| {
        let mut error: Value = entry
            .parse()
            .ok()
            .filter(|_| entry.topic.ends_with("/out/error"))?;
        error.as_object_mut()?.remove("message");
        Some((entry.topic.clone(), error))
    };
    without_words(recorded).is_some_and(|error| Some(error) == without_words(replayed))
}

fn show(entry: Option<&Entry>) -> String {
    entry.map_or("nothing".into(), |entry| {
        let payload = String::from_utf8_lossy(&entry.payload);
        printable(&format!("{} {payload}", entry.topic))
    })
}

fn same_payload(a: &[u8], b: &[u8]) -> bool {
    a == b
        || matches!((serde_json::from_slice(a), serde_json::from_slice(b)), (Ok(a), Ok(b)) if same_value(&a, &b))
}

/// Equal but for layout: a log that went through `jq` has `5` for `5.0`.
pub(super) fn same_value(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => a.as_f64() == b.as_f64(),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_value(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len()
                && a.iter()
                    .all(|(name, a)| b.get(name).is_some_and(|b| same_value(a, b)))
        }
        _ => a == b,
    }
}
