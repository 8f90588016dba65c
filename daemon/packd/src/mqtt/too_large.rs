//! The error that stands in for a message which the broker finds too large.

use serde::Deserialize;
use serde_json::{Value, json};

use super::{Publication, Sent};

/// Reads the `id` alone, without building the rest of a payload of megabytes.
#[derive(Deserialize)]
struct Named {
    id: Option<Value>,
}

impl Sent {
    /// It goes to the cell's `out/error`, or to the response topic that `original` was for. It keeps
    /// the tag, so the original leaves the outbox only once the broker has the error.
    pub(crate) fn too_large(
        &self,
        prefix: &str,
        original: Option<&Publication>,
    ) -> Option<Publication> {
        let Self { topic, tag, bytes } = self;
        let below = topic
            .strip_prefix(prefix)
            .and_then(|rest| rest.strip_prefix('/'));
        let levels: Vec<_> = below.unwrap_or_default().split('/').collect();
        let (destination, is_result) = match levels[..] {
            [
                cell,
                kind @ ("out" | "event" | "state" | "progress" | "receipt"),
                ..,
            ] if cell != "_node" => (
                format!("{prefix}/{cell}/out/error"),
                kind == "out" && tag.is_some() && !topic.ends_with("/error"),
            ),
            _ if tag.is_some() => (topic.clone(), true),
            _ => return None,
        };
        let message = if is_result {
            format!(
                "result: {bytes} bytes is over the broker's limit; fetch it in parts from in/result"
            )
        } else {
            format!("payload: {bytes} bytes is over the broker's limit, and was not sent")
        };
        let mut error = json!({ "topic": topic, "code": "too_large", "message": message });
        if let Some(Ok(Named { id: Some(id) })) =
            original.map(|it| serde_json::from_str(&it.payload))
        {
            error["id"] = id;
        }
        Some(Publication {
            correlation: original.and_then(|original| original.correlation.clone()),
            tag: *tag,
            ..Publication::new(destination, error.to_string())
        })
    }
}
