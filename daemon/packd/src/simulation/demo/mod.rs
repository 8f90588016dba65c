//! A simulated plant that talks to the daemon over MQTT, as real devices would.

pub(crate) mod jobs;
mod pallets;
mod screen;

use std::collections::{HashMap, VecDeque};
use std::path::Path;
use std::time::Duration;

use anyhow::Context;
use packers::fish::{Piece, Pose};
use plant::FishSettings;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::sync::mpsc::Receiver;
use tokio::time::{Instant, sleep_until};

use crate::config::Endpoint;
use crate::mqtt::{self, LinkEvent, LinkOptions, Publication, Session, Subscriber};
use crate::simulation::catch::{Shape, Stream};
pub(crate) use pallets::stack_boxes;
use screen::Screen;

/// How many fish lie between the camera and the robot.
const BELT_FISH: usize = 8;

pub(crate) struct Line {
    pub(crate) broker: Endpoint,
    pub(crate) page: Option<String>,
    /// `PREFIX/CELL` of the cell that gets the jobs.
    pub(crate) job_root: Option<String>,
    /// `PREFIX/CELL`
    pub(crate) root: String,
    pub(crate) settings: FishSettings,
    /// How many fish to pack, if not for ever.
    pub(crate) fish: Option<u64>,
    /// The least time between two fish.
    pub(crate) cycle: Duration,
}

/// Subscribes to the commands and events of a live cell, and to the results of a job cell.
fn connect(
    broker: &Endpoint,
    name: &str,
    root: &str,
    job_root: Option<&String>,
) -> Receiver<LinkEvent> {
    mqtt::connect(LinkOptions {
        broker: broker.clone(),
        subscriber: Subscriber {
            stale_filters: Vec::new(),
            client_id: format!("packd-demo-{name}"),
            filters: ["out/#", "event/#"]
                .map(|leaf| format!("{root}/{leaf}"))
                .into(),
            optional_filters: Vec::from_iter(job_root.map(|root| format!("{root}/out/#"))),
        },
        keep_alive: 15,
        presence: None,
    })
}

fn send(session: &Option<Session>, root: &str, source: &str, payload: &Value) {
    if let Some(session) = session {
        session.publish(Publication::new(
            format!("{root}/in/{source}"),
            payload.to_string(),
        ));
    }
}

/// Says that the command on this topic is done.
fn answer(session: &Option<Session>, root: &str, topic: &str, command: &Value) {
    let device = topic.rsplit('/').next().unwrap_or_default();
    for status in ["ack", "done"] {
        send(
            session,
            root,
            device,
            &json!({ "command": command["id"], "status": status }),
        );
    }
}

impl Line {
    pub(crate) async fn run(&self, db: &Path) -> anyhow::Result<()> {
        let run = fastrand::u16(..);
        let mut link = connect(
            &self.broker,
            &run.to_string(),
            &self.root,
            self.job_root.as_ref(),
        );
        let mut devices = Devices {
            line: self,
            screen: Screen::open(self, db)?,
            session: None,
            stream: Stream::typical(run.into()),
            run,
            measured: 0,
            belt: VecDeque::new(),
            at_robot: None,
            layers: HashMap::new(),
            closing: false,
        };
        let mut next_fish = Instant::now();
        loop {
            let ready = devices.session.is_some() && devices.at_robot.is_none() && !devices.closing;
            let event = tokio::select! {
                event = link.recv() => event.context("the link to the broker ended")?,
                () = sleep_until(next_fish), if ready => {
                    next_fish = Instant::now() + self.cycle;
                    if devices.advance_belt() { continue } else { return Ok(()) }
                }
            };
            match event {
                LinkEvent::Connected(session, _) => {
                    devices.session = Some(session);
                    devices.send_jobs();
                }
                LinkEvent::Message(inbound) => {
                    let (topic, payload) =
                        (inbound.topic(), serde_json::from_slice(inbound.payload())?);
                    inbound.acknowledge();
                    let Some((root, leaf)) = topic
                        .rsplit_once('/')
                        .and_then(|(path, _)| path.rfind('/'))
                        .map(|cut| topic.split_at(cut))
                    else {
                        continue;
                    };
                    if root != self.root {
                        devices.hear_of_job(root, leaf, &payload)?;
                    } else if !devices.hear(leaf, &payload)? {
                        return Ok(());
                    }
                }
                _ => {}
            }
        }
    }
}

struct Devices<'a> {
    line: &'a Line,
    screen: Screen,
    session: Option<Session>,
    stream: Stream,
    /// Keeps this run's fish ids apart from an earlier run's in the same database.
    run: u16,
    measured: u64,
    belt: VecDeque<(String, Piece)>,
    at_robot: Option<(String, Piece)>,
    /// The open layer of each container that holds fish.
    layers: HashMap<String, Vec<(Piece, Pose)>>,
    closing: bool,
}

impl Devices<'_> {
    fn send(&self, source: &str, payload: &Value) {
        send(&self.session, &self.line.root, source, payload);
    }

    /// After a reconnection these are repeats, and have no effect.
    fn send_jobs(&self) {
        let Some(root) = &self.line.job_root else {
            return;
        };
        for (kind, request) in jobs::requests(self.run) {
            send(&self.session, root, kind.name(), &request);
        }
    }

    fn hear_of_job(&self, root: &str, leaf: &str, payload: &Value) -> std::io::Result<()> {
        if payload["action"].is_string() {
            answer(&self.session, root, leaf, payload);
            return Ok(());
        }
        self.screen.job(leaf.trim_start_matches("/out/"), payload)
    }

    /// Brings the next fish to the robot, or ends the batch. Returns whether more is to come.
    fn advance_belt(&mut self) -> bool {
        while self.belt.len() <= BELT_FISH
            && self.line.fish.is_none_or(|total| self.measured < total)
        {
            self.measured += 1;
            let (id, fish) = (
                format!("f{:04x}-{}", self.run, self.measured),
                Shape::Cod.of(self.stream.draw(), &mut fastrand::Rng::new()),
            );
            let mut measurement = json!(fish);
            (measurement["id"], measurement["lot"]) =
                (json!(id), json!(format!("demo-{:04x}", self.run)));
            self.send("camera", &measurement);
            self.belt.push_back((id, fish));
        }
        self.at_robot = self.belt.pop_front();
        match &self.at_robot {
            Some((id, _)) => self.send("conveyor", &json!({ "event": "arrived", "fish": id })),
            None => self.send("operator", &json!({ "action": "close_container" })),
        }
        self.closing = self.at_robot.is_none();
        !(self.closing && self.layers.is_empty())
    }

    /// Takes a message from packd. Returns whether more is to come.
    fn hear(&mut self, leaf: &str, payload: &Value) -> anyhow::Result<bool> {
        let container = payload["container"].as_str().unwrap_or_default();
        match leaf {
            "/event/layer" => {
                let fish = self
                    .layers
                    .get_mut(container)
                    .map(std::mem::take)
                    .unwrap_or_default();
                self.screen.layer(payload, &fish)?;
            }
            "/event/container" => {
                self.layers.remove(container);
                self.screen.container(payload)?;
                return Ok(!(self.closing && self.layers.is_empty()));
            }
            "/out/error" => {
                // A fish that the cell refuses stays on the belt and passes the robot.
                self.belt.retain(|(id, _)| payload["id"] != *id);
                self.at_robot.take_if(|(id, _)| payload["id"] == *id);
            }
            _ => {
                if let Some((_, fish)) = self.at_robot.take_if(|(id, _)| payload["fish"] == *id) {
                    self.layers
                        .entry(container.into())
                        .or_default()
                        .push((fish, Pose::deserialize(payload)?));
                }
                answer(&self.session, &self.line.root, leaf, payload);
            }
        }
        Ok(true)
    }
}
