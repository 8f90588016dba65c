//! The playout device for Liquidsoap: passes each command on, and answers once it is on air.
//!
//! While Liquidsoap cannot be reached it stays silent, so the daemon reports that and asks again.

mod liquidsoap;

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::Duration;

use formats::write::programme_folder;
use jiff::Timestamp;
use serde::Deserialize;
use serde_json::json;
use tracing::{info, warn};

use crate::config::Endpoint;
use crate::mqtt::Client;

const RECONNECT_AFTER: Duration = Duration::from_secs(1);
const REMEMBERED_COMMANDS: usize = 64;

#[derive(Deserialize)]
struct Play {
    id: String,
    programme: String,
    start: String,
    end: String,
    resumes: Option<String>,
    schedule: String,
    version: u32,
}

#[derive(Deserialize)]
struct State {
    schedule: String,
    schedule_version: u32,
    now: String,
}

pub(crate) struct Studio {
    /// `PREFIX/CELL`
    root: String,
    socket: PathBuf,
    /// Each command's id, with how it went if that is known. The newest is first.
    commands: VecDeque<(String, Option<Result<(), String>>)>,
    /// The schedule and version of the last command, and of the last state.
    commanded: Option<(String, u32)>,
    active: Option<(String, u32)>,
}

impl Play {
    /// As the script takes it. All parts of one airing have the same key.
    fn line(&self) -> anyhow::Result<String> {
        let second = |text: &str| text.parse().map(Timestamp::as_second);
        let key = second(self.resumes.as_ref().unwrap_or(&self.start))?;
        let escaped =
            |text: &str| -> String { text.bytes().map(|byte| format!("%{byte:02x}")).collect() };
        let (id, end, name) = (
            escaped(&self.id),
            second(&self.end)?,
            escaped(&self.programme),
        );
        let folder = programme_folder(&self.programme);
        Ok(format!("{id},{key},{end},{folder},{name}"))
    }
}

impl Studio {
    pub(crate) fn new(root: String, socket: PathBuf) -> Self {
        Self {
            root,
            socket,
            commands: VecDeque::new(),
            commanded: None,
            active: None,
        }
    }

    /// Never returns.
    pub(crate) async fn follow(mut self, broker: &Endpoint) {
        let mut last_fault = String::new();
        loop {
            let Err(why) = self.serve(broker, &mut last_fault).await;
            let fault = format!("{why:#}");
            if fault != last_fault {
                warn!(broker = %broker.address, "no connection to the broker: {fault}");
            }
            last_fault = fault;
            tokio::time::sleep(RECONNECT_AFTER).await;
        }
    }

    async fn serve(
        &mut self,
        broker: &Endpoint,
        last_fault: &mut String,
    ) -> anyhow::Result<std::convert::Infallible> {
        let client_id = format!("packd-studio-{:08x}", fastrand::u32(..));
        let mut client = Client::without_will(broker, client_id).await?;
        let [state, commands, answers] =
            ["state", "out/playout", "in/playout"].map(|topic| format!("{}/{topic}", self.root));
        client.subscribe(&state).await?;
        client.subscribe(&commands).await?;
        info!(topic = commands, "following the playout");
        last_fault.clear();
        loop {
            let (topic, payload) = client.receive().await?;
            if topic == state {
                if let Ok(state) = serde_json::from_slice(&payload) {
                    self.follow_state(state).await;
                }
                continue;
            }
            let Ok(play) = serde_json::from_slice::<Play>(&payload) else {
                warn!("a message on {commands} is no command to play");
                continue;
            };
            let answer = match self.play(&play).await {
                Some(Ok(())) => json!({ "command": play.id, "status": "ack" }),
                Some(Err(reason)) => {
                    json!({ "command": play.id, "status": "failed", "reason": reason })
                }
                None => continue,
            };
            client
                .publish(&answers, answer.to_string().into(), false)
                .await?;
        }
    }

    /// None while it is not known how the command went.
    async fn play(&mut self, play: &Play) -> Option<Result<(), String>> {
        match self.commands.iter().position(|(id, _)| *id == play.id) {
            // One that a later command has replaced must not come back on air.
            Some(at) if at > 0 || self.commands[at].1.is_some() => {
                return self.commands[at].1.clone();
            }
            Some(_) => {}
            None => {
                self.commands.truncate(REMEMBERED_COMMANDS);
                self.commands.push_front((play.id.clone(), None));
            }
        }
        self.commanded = Some((play.schedule.clone(), play.version));
        let outcome = match play.line() {
            Ok(line) => self.send(&line).await,
            Err(why) => Some(Err(format!("a time cannot be read: {why}"))),
        };
        match &outcome {
            Some(Ok(())) => info!(programme = ?play.programme, "on air"),
            Some(Err(reason)) => warn!(programme = ?play.programme, "not on air: {reason}"),
            None => {}
        }
        self.commands[0].1.clone_from(&outcome);
        outcome
    }

    /// The daemon sends nothing for free time, so a new version that has some now shows only in its state.
    async fn follow_state(&mut self, state: State) {
        let is_free = state.now.is_empty() && !state.schedule.is_empty();
        let active = Some((state.schedule, state.schedule_version));
        let is_new = active != self.active && active != self.commanded;
        self.active = active;
        if is_new && is_free {
            self.send("").await;
        }
    }

    async fn send(&self, line: &str) -> Option<Result<(), String>> {
        let outcome = liquidsoap::command(&self.socket, line).await;
        let socket = self.socket.display();
        (outcome.inspect_err(|why| warn!(%socket, "Liquidsoap cannot be reached: {why:#}"))).ok()
    }
}
