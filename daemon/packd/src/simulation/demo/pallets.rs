//! The devices of a pallet cell, fed with made-up cartons.

use std::collections::VecDeque;
use std::io::{Write, stdout};
use std::time::Duration;

use anyhow::Context;
use serde_json::{Value, json};
use tokio::time::{MissedTickBehavior, interval};

use super::{answer, connect, send};
use crate::config::Endpoint;
use crate::mqtt::LinkEvent;

const CYCLE: Duration = Duration::from_secs(1);
/// How many boxes lie between the camera and the robot.
const BELT_BOXES: usize = 5;
/// Length, width and height in millimetres, and the mass in kilograms.
pub(super) const CARTONS: [([u32; 3], f64); 8] = [
    ([600, 400, 300], 14.0),
    ([600, 400, 150], 8.5),
    ([400, 300, 300], 11.0),
    ([400, 300, 150], 6.0),
    ([400, 266, 300], 16.5),
    ([400, 200, 150], 3.2),
    ([300, 200, 300], 5.4),
    ([300, 200, 150], 2.1),
];

/// Plays the cell at `PREFIX/CELL` for ever.
pub(crate) async fn stack_boxes(broker: &Endpoint, root: &str) -> anyhow::Result<()> {
    let run = fastrand::u16(..);
    let mut link = connect(broker, &format!("pallets-{run}"), root, None);
    let (mut session, mut belt, mut at_robot) = (None, VecDeque::new(), None);
    let (mut ticks, mut numbers) = (interval(CYCLE), 1..);
    ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        let event = tokio::select! {
            event = link.recv() => event.context("the link to the broker ended")?,
            _ = ticks.tick(), if session.is_some() && at_robot.is_none() => {
                for number in numbers.by_ref().take(BELT_BOXES + 1 - belt.len()) {
                    let ([length, width, height], mass) = CARTONS[fastrand::usize(..CARTONS.len())];
                    let id = json!(format!("b{run:04x}-{number}"));
                    let measured = json!({ "id": id, "length": length, "width": width, "height": height, "mass": mass });
                    send(&session, root, "camera", &measured);
                    belt.push_back(id);
                }
                at_robot = belt.pop_front();
                send(&session, root, "conveyor", &json!({ "event": "arrived", "box": at_robot }));
                continue;
            }
        };
        match event {
            LinkEvent::Connected(new, _) => session = Some(new),
            LinkEvent::Message(inbound) => {
                let (topic, payload) = (
                    inbound.topic(),
                    serde_json::from_slice::<Value>(inbound.payload())?,
                );
                inbound.acknowledge();
                // A box that the cell refuses passes the robot.
                belt.retain(|id| payload["id"] != *id);
                at_robot.take_if(|id| payload["box"] == *id || payload["id"] == *id);
                if payload["action"].is_string() {
                    answer(&session, root, &topic, &payload);
                } else if let (Some(name), Some(share)) = (
                    payload["container"].as_str(),
                    payload["utilisation"].as_f64(),
                ) {
                    writeln!(
                        stdout(),
                        "{name} is full: {} boxes, {:.1}% of its volume",
                        payload["count"],
                        100.0 * share
                    )?;
                }
            }
            _ => {}
        }
    }
}
