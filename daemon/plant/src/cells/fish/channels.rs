//! A fish cell's topics.

use serde_json::json;

use super::messages::{Change, Drive, Measurement, Movement, Place, Salt};
use super::status::Status;
use crate::kernel::command::{Order, Payload, Reply};
use crate::{Channel, ContainerRecord, LayerRecord};
use jobs::internal::{as_read, as_written};

pub(crate) fn channels() -> Vec<Channel> {
    let conveyor = json!({ "anyOf": [as_read::<Movement>(), as_read::<Reply>()] });
    vec![
        Channel::new(
            "in/camera",
            "A fish was measured, in millimetres.",
            as_read::<Measurement>(),
        ),
        Channel::new(
            "in/conveyor",
            "A fish arrived or was lost, or the conveyor answers a command.",
            conveyor,
        ),
        Channel::new(
            "in/robot",
            "The robot answers a command.",
            as_read::<Reply>(),
        ),
        Channel::new(
            "in/salt",
            "The salter answers a command.",
            as_read::<Reply>(),
        ),
        Channel::new(
            "in/truck",
            "The truck answers a command.",
            as_read::<Reply>(),
        ),
        Channel::new("in/operator", "A person's order.", as_read::<Order>()),
        Channel::new("out/robot", "Place a fish.", as_written::<Payload<Place>>()),
        Channel::new("out/salt", "Salt a layer.", as_written::<Payload<Salt>>()),
        Channel::new(
            "out/truck",
            "Change a container.",
            as_written::<Payload<Change>>(),
        ),
        Channel::new(
            "out/conveyor",
            "Stop or run the conveyor.",
            as_written::<Payload<Drive>>(),
        ),
        Channel::new(
            "event/layer",
            "A layer was salted.",
            as_written::<LayerRecord>(),
        ),
        Channel::new(
            "event/container",
            "A container was taken away.",
            as_written::<ContainerRecord>(),
        ),
        Channel::new(
            "state",
            "The cell's state, retained.",
            as_written::<Status>(),
        ),
    ]
}
