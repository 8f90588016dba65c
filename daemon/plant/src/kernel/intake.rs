//! What every message gets, whatever its cell: an error if it is refused, and a receipt.

use jobs::JobKind;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use super::cell::{Cell, Incoming};
use super::command::Reply;
use super::effects::{Delivery, Emitter, to_json};
use super::message::Message;
use super::refusal::Code;
use super::topic::check_reply_to;

/// Says that an input is on disk.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Receipt<'a> {
    id: &'a Value,
    topic: &'a str,
}

pub(crate) fn deliver(cell: &mut dyn Cell, source: &str, message: &Message, out: &mut Emitter) {
    let is_strict = !out.revision.reads_plc_spellings();
    let unmended = is_strict.then(|| message.unmended()).flatten();
    let message = unmended.as_ref().unwrap_or(message);
    // Only a job is answered, so a device's response topic is neither used nor checked.
    let asked = message
        .reply_to
        .as_ref()
        .filter(|_| JobKind::named(source).is_some());
    let allowed = asked.map_or(Ok(()), |reply_to| {
        check_reply_to(reply_to, out.prefix, out.cell)
    });
    let reply_to = asked.filter(|_| allowed.is_ok());
    let body = allowed.and(message.body.as_ref().map_err(Clone::clone));
    let outcome = body.and_then(|body| {
        // After an outage a command awaits its `ack` anew, and the device can only repeat the old one.
        if message.repeat && !Reply::is_ack(source, body) {
            return Ok(());
        }
        cell.message(
            &Incoming {
                source,
                body,
                reply_to,
                whole: message,
            },
            out,
        )
    });
    if let (Err(refusal), false) = (outcome, message.repeat) {
        out.error(&message.topic, &refusal, message.id());
        out.also_reply(reply_to);
        // Without a receipt the sender tries again, which is what a full queue asks of it.
        if refusal.code == Code::Busy {
            out.effects.may_retry = true;
            return;
        }
    }
    if let Some(id) = message.id() {
        let receipt = Receipt {
            id,
            topic: &message.topic,
        };
        out.publish("receipt", to_json(&receipt), Delivery::Once);
    }
}
