//! The layout of topics.

use crate::kernel::refusal::{Code, Refusal};
use crate::{JobKind, ReplyTo};

/// The shared-subscription group of all daemons.
const GROUP: &str = "packd";
const MAX_RESPONSE_TOPIC_BYTES: usize = 512;
/// Mosquitto disconnects a client that publishes to more than 200 levels.
const MAX_RESPONSE_TOPIC_LEVELS: usize = 32;
const MAX_CORRELATION_BYTES: usize = 1024;

/// What a daemon's session on the broker should hold.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Subscriptions {
    /// The filters that bring every input.
    pub wanted: Vec<String>,
    /// Filters that earlier settings may have left in the session, where they would double or swallow messages.
    pub stale: Vec<String>,
}

/// How much of a cell's traffic a daemon hears.
#[derive(Clone, Copy)]
pub(crate) enum Share {
    Whole,
    /// Daemons that share a cell take turns at its requests, and all hear a cancellation or a
    /// request for a result.
    Requests,
    /// And the devices and the operator, for work that it began before the cell was shared.
    RequestsAndDevices,
}

pub(crate) fn filters(prefix: &str, cell: &str, share: Share) -> Vec<String> {
    let heard: &[&str] = match share {
        Share::Whole => return vec![format!("{prefix}/{cell}/in/#")],
        Share::Requests => &["cancel", "result"],
        Share::RequestsAndDevices => &[
            "cancel",
            "result",
            "load",
            "truck",
            "operator",
            "playout",
            "activate",
            "deactivate",
        ],
    };
    let requests = JobKind::ALL
        .iter()
        .map(|kind| format!("$share/{GROUP}/{prefix}/{cell}/in/{}", kind.name()));
    requests
        .chain(
            heard
                .iter()
                .map(|source| format!("{prefix}/{cell}/in/{source}")),
        )
        .collect()
}

impl ReplyTo {
    /// Whether a request to this cell may be answered here. If not, it says why.
    pub fn check(&self, prefix: &str, cell: &str) -> Result<(), String> {
        check_reply_to(self, prefix, cell).map_err(|refusal| refusal.message)
    }
}

/// Refuses a response topic through which a sender could make packd speak to a device, or to itself.
pub(crate) fn check_reply_to(reply_to: &ReplyTo, prefix: &str, cell: &str) -> Result<(), Refusal> {
    let refuse = |why: String| Err(Refusal::new(Code::Invalid, why));
    let topic = &reply_to.topic;
    if topic.is_empty()
        || topic.starts_with('$')
        || topic.contains(|c| c != ' ' && breaks_a_topic(c))
        || topic.len() > MAX_RESPONSE_TOPIC_BYTES
        || topic.split('/').count() > MAX_RESPONSE_TOPIC_LEVELS
    {
        return refuse(format!(
            "response topic: must have no wildcard or leading $, and at most {MAX_RESPONSE_TOPIC_BYTES} bytes in {MAX_RESPONSE_TOPIC_LEVELS} levels"
        ));
    }
    if reply_to
        .correlation
        .as_ref()
        .is_some_and(|bytes| bytes.len() > MAX_CORRELATION_BYTES)
    {
        return refuse(format!(
            "correlation data: is over the limit of {MAX_CORRELATION_BYTES} bytes"
        ));
    }
    let own = topic
        .strip_prefix(prefix)
        .and_then(|rest| rest.strip_prefix('/'))
        .unwrap_or_default();
    match own.split('/').collect::<Vec<_>>()[..] {
        [name, "out", kind] if name == cell && JobKind::named(kind).is_some() => Ok(()),
        ["_node", ..]
        | [
            _,
            "in" | "out" | "state" | "receipt" | "event" | "progress",
            ..,
        ] => refuse(format!("response topic: `{topic}` is one of packd's own")),
        _ => Ok(()),
    }
}

pub(crate) fn breaks_a_topic(c: char) -> bool {
    c == '+' || c == '#' || c.is_control() || c.is_whitespace()
}

/// Splits `PREFIX/CELL/in/SOURCE` into its cell and source.
pub(crate) fn split_input<'a>(prefix: &str, topic: &'a str) -> Option<(&'a str, &'a str)> {
    let (cell, rest) = topic
        .strip_prefix(prefix)?
        .strip_prefix('/')?
        .split_once('/')?;
    match rest.strip_prefix("in")? {
        "" => Some((cell, "")),
        source => Some((cell, source.strip_prefix('/')?)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_only_input_topics_under_the_prefix() {
        assert_eq!(
            split_input("site/a", "site/a/étage/in/camera"),
            Some(("étage", "camera"))
        );
        assert_eq!(
            split_input("packd", "packd/line1/in/a/b"),
            Some(("line1", "a/b"))
        );
        for other in [
            "packd/line1/out/robot",
            "packd2/line1/in/camera",
            "packd/line1/inner",
            "packd",
        ] {
            assert_eq!(split_input("packd", other), None, "{other}");
        }
    }
}
