//! One cell's task: its block of registers, joined to the engine and the clock.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use registers::{Block, Engine, Exchange, Reading, TICK};
use serde_json::Value;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{MissedTickBehavior, interval};

use crate::status::{Bookmark, EngineHandle};

/// The engine ends a round every second. After this long without one, its commands may be out of date.
const FRESH_FOR: Duration = Duration::from_secs(2);

/// A request, its client's address, and where the words that it reads go.
pub(super) type Asked = (Exchange, IpAddr, oneshot::Sender<Vec<u16>>);

pub(super) struct Cell {
    pub(super) name: String,
    pub(super) prefix: String,
    pub(super) engine: EngineHandle,
    /// The last address that wrote.
    pub(super) writer: Option<IpAddr>,
}

impl Cell {
    pub(super) fn bookmark_name(&self) -> String {
        format!("modbus/{}", self.name)
    }

    pub(super) async fn run(mut self, mut block: Block, mut requests: mpsc::Receiver<Asked>) {
        let (started, mut ticks) = (Instant::now(), interval(TICK));
        // Counted in ticks, so that a time in which packd itself stood still is not held against the PLC.
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                asked = requests.recv() => {
                    let Some((exchange, peer, answer)) = asked else { return };
                    if !exchange.write.1.is_empty() {
                        self.writer = Some(peer);
                    }
                    let _ = answer.send(block.serve(exchange, started.elapsed(), &mut self).await);
                }
                _ = ticks.tick() => block.tick(started.elapsed(), &mut self).await,
            }
        }
    }
}

impl Engine for Cell {
    fn reading(&self) -> Option<Reading> {
        let health = self.engine.health.borrow().clone();
        let readings = self.engine.readings.write();
        let is_fresh = readings.served_at?.elapsed() < FRESH_FOR;
        let cell = readings.cells.get(&self.name)?;
        (is_fresh && health.broker && health.database).then(|| Reading {
            state: cell.state.clone(),
            commands: cell.commands.clone(),
        })
    }

    async fn submit(
        &mut self,
        message: Option<(&str, Value)>,
        progress: String,
    ) -> Option<Result<(), plant::ErrorCode>> {
        let topic = |source| format!("{}/{}/in/{source}", self.prefix, self.name);
        let message = message.map(|(source, body)| (topic(source), body.to_string()));
        let bookmark = Bookmark {
            name: self.bookmark_name(),
            state: progress,
        };
        let sender = self
            .writer
            .map_or("modbus".into(), |address| format!("modbus {address}"));
        match self.engine.submit(message, Some(sender), bookmark).await? {
            Err(refused) if refused.code == plant::ErrorCode::Busy => None,
            outcome => Some(outcome.map_err(|refused| refused.code)),
        }
    }
}
