//! A job cell's topics.

use jobs::JobKind;
use jobs::internal::{Naming, Options, add_properties, as_read, as_written};
use serde_json::json;

use super::Cancellation;
use super::loader::{Load, LoadEnd};
use super::queue::Heading;
use super::schedule::{Activation, Deactivation, Edition, Play};
use super::status::Status;
use crate::Channel;
use crate::kernel::command::{Payload, Reply};
use crate::line::Order;

pub(crate) fn channels() -> Vec<Channel> {
    let mut channels: Vec<_> = JobKind::ALL
        .iter()
        .copied()
        .flat_map(request_and_result)
        .collect();
    let mut progress = as_written::<Heading>();
    let number = json!({ "type": "number" });
    add_properties(
        &mut progress,
        &json!({ "properties": { "seconds": number, "effort": number, "best": number } }),
    );
    channels.extend([
        Channel::new("in/cancel", "Cancel a job.", as_read::<Cancellation>()),
        Channel::new(
            "in/operator",
            "A person's order to the loader.",
            as_read::<Order>(),
        ),
        Channel::new(
            "in/load",
            "The loader answers a command.",
            as_read::<Reply>(),
        ),
        Channel::new(
            "in/activate",
            "Let a stored schedule drive the studio.",
            as_read::<Activation>(),
        ),
        Channel::new(
            "in/deactivate",
            "Stop driving the studio.",
            as_read::<Deactivation>(),
        ),
        Channel::new(
            "in/playout",
            "The studio answers a command.",
            as_read::<Reply>(),
        ),
        Channel::new("out/load", "Load a box.", as_written::<Payload<Load>>()),
        Channel::new(
            "out/playout",
            "Play a programme.",
            as_written::<Payload<Play>>(),
        ),
        Channel::new("event/load", "A load is over.", as_written::<LoadEnd>()),
        Channel::new("progress", "How a job is getting on.", progress),
        Channel::new(
            "state",
            "The cell's state, retained.",
            as_written::<Status>(),
        ),
    ]);
    channels
}

fn request_and_result(kind: JobKind) -> [Channel; 2] {
    let ([mut request, mut result], mut options) = (kind.schemas(), as_read::<Options>());
    if let Some(fields) = options["properties"]
        .as_object_mut()
        .filter(|_| !kind.executes())
    {
        fields.remove("execute");
    }
    add_properties(&mut request, &options);
    let added = json!({ "id": options["properties"]["id"], "cancelled": { "type": "boolean" } });
    add_properties(&mut result, &json!({ "properties": added }));
    if kind == JobKind::Schedule {
        add_properties(&mut request, &as_read::<Naming>());
        add_properties(&mut result, &as_written::<Edition>());
        // A change leaves out what the stored version has.
        let whole = std::mem::replace(&mut request["required"], json!([]));
        request["anyOf"] =
            json!([{ "required": whole }, { "required": ["base"] }, { "required": ["change"] }]);
    }
    let name = kind.name();
    [
        Channel::new(format!("in/{name}"), &format!("A {name} request."), request),
        Channel::new(format!("out/{name}"), &format!("A {name} result."), result),
    ]
}
