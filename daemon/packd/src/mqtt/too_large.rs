//! The error that stands in for a message which the broker finds too large.

use plant::{ErrorCode, error_payload};
use serde::Deserialize;
use serde_json::Value;

use super::{Publication, Sent};
use crate::topics::levels_below;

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
        let (destination, is_result) = match levels_below(prefix, topic)[..] {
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
        let named = original.and_then(|it| serde_json::from_str::<Named>(&it.payload).ok());
        let error = error_payload(
            topic,
            ErrorCode::TooLarge,
            &message,
            named.and_then(|it| it.id).as_ref(),
        );
        Some(Publication {
            correlation: original.and_then(|original| original.correlation.clone()),
            tag: *tag,
            ..Publication::new(destination, error)
        })
    }
}
