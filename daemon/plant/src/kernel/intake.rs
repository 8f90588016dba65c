//! What every message gets, whatever its cell: an error if it is refused, and a receipt.

use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::kernel::cell::{Cell, Incoming};
use crate::kernel::command::Reply;
use crate::kernel::effects::{Emitter, to_json};
use crate::kernel::refusal::Code;
use crate::kernel::topic::check_reply_to;
use crate::{Delivery, JobKind, Message};

/// Says that an input is on disk.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Receipt<'a> {
    id: &'a Value,
    topic: &'a str,
}

pub(crate) fn deliver(cell: &mut dyn Cell, source: &str, message: &Message, out: &mut Emitter) {
    if message.repeat {
        // After an outage a command awaits its `ack` anew, and the device can only repeat the old one.
        if let Some(body) = message
            .body
            .as_ref()
            .ok()
            .filter(|body| Reply::is_ack(source, body))
        {
            let _ = cell.message(
                &Incoming {
                    source,
                    body,
                    reply_to: None,
                },
                out,
            );
        }
    } else {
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
        if let Err(refusal) = body.and_then(|body| {
            cell.message(
                &Incoming {
                    source,
                    body,
                    reply_to,
                },
                out,
            )
        }) {
            out.error(&message.topic, &refusal, message.id());
            out.also_reply(reply_to);
            // Without a receipt the sender tries again, which is what a full queue asks of it.
            if refusal.code == Code::Busy {
                out.effects.may_retry = true;
                return;
            }
        }
    }
    if let Some(id) = message.id() {
        out.publish(
            "receipt",
            to_json(&Receipt {
                id,
                topic: &message.topic,
            }),
            Delivery::Once,
        );
    }
}
