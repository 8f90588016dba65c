//! A job cell's topics.

use jobs::JobKind;
use jobs::internal::{Naming, Options, add_properties, as_read, as_written};
use serde_json::json;

use super::Cancellation;
use super::loader::{Change, Load, LoadEnd};
use super::queue::Heading;
use super::schedule::{Activation, Deactivation, Edition, Play};
use super::source::Source;
use super::status::Status;
use crate::Channel;
use crate::kernel::command::{Payload, Reply};
use crate::line::Order;

pub(crate) fn channels() -> Vec<Channel> {
    let mut channels: Vec<_> = Source::all().flat_map(input).collect();
    let mut progress = as_written::<Heading>();
    let number = json!({ "type": "number" });
    add_properties(
        &mut progress,
        &json!({ "properties": { "seconds": number, "effort": number, "best": number } }),
    );
    channels.extend([
        Channel::new("out/load", "Load a box.", as_written::<Payload<Load>>()),
        Channel::new(
            "out/truck",
            "Change a full container.",
            as_written::<Payload<Change>>(),
        ),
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

fn input(source: Source) -> Vec<Channel> {
    let (summary, schema) = match source {
        Source::Request(kind) => return request_and_result(kind).into(),
        Source::Cancel => ("Cancel a job.", as_read::<Cancellation>()),
        Source::Load => ("The loader answers a command.", as_read::<Reply>()),
        Source::Truck => ("The truck answers a command.", as_read::<Reply>()),
        Source::Operator => ("A person's order to the loader.", as_read::<Order>()),
        Source::Activate => (
            "Let a stored schedule drive the studio.",
            as_read::<Activation>(),
        ),
        Source::Deactivate => ("Stop driving the studio.", as_read::<Deactivation>()),
        Source::Playout => ("The studio answers a command.", as_read::<Reply>()),
    };
    vec![Channel::new(
        format!("in/{}", source.name()),
        summary,
        schema,
    )]
}

fn request_and_result(kind: JobKind) -> [Channel; 2] {
    let ([mut request, mut result], mut options) = ((kind.row().schemas)(), as_read::<Options>());
    if let Some(fields) = options["properties"]
        .as_object_mut()
        .filter(|_| !kind.row().executes)
    {
        fields.remove("execute");
    }
    add_properties(&mut request, &options);
    let added = json!({ "id": options["properties"]["id"], "cancelled": { "type": "boolean" } });
    add_properties(&mut result, &json!({ "properties": added }));
    if kind.row().has_versions {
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
