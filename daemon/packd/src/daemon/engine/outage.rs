//! Waiting for a database that is full, locked, slow or damaged, without leaving the belts to run.
//!
//! Meanwhile the plant goes on taking messages in memory, and all that it says waits for the disk. Only
//! a conveyor's `stop` goes out early, since it can do no harm. Its id begins with this run's random
//! prefix, so no later run uses that id again, even if the disk never learns of it.

use std::pin::pin;
use std::time::Duration;

use anyhow::bail;
use plant::Interruption;
use sd_notify::NotifyState;
use serde_json::Value;
use tokio::time::{Instant, sleep, sleep_until};

use super::{Engine, Inbox};
use crate::daemon::absence::Trouble;
use crate::daemon::round::{CellState, Round};
use crate::mqtt::Publication;
use crate::store::{self, Failure, Store};

/// A use of the database that takes longer than this counts as failing.
const SLOW: Duration = Duration::from_secs(3);
const RETRY_AFTER: Duration = Duration::from_millis(500);
/// No timer runs during an outage, so a stop that is not answered is sent again this often.
const REPEAT_STOPS_EVERY: Duration = Duration::from_secs(2);
/// How long a daemon that has to end waits for its conveyors to answer.
const LAST_STOP_PATIENCE: Duration = Duration::from_secs(5);
/// Once this many messages wait for the disk, the rest stay with the broker.
const MAX_WAITING_MESSAGES: usize = 4096;

/// Tells systemd that the engine is not stuck. Outside systemd it does nothing.
pub(super) fn feed_watchdog() {
    let _ = sd_notify::notify(&[NotifyState::Watchdog]);
}

#[derive(Default)]
pub(super) struct Outage {
    /// Since when the database has failed, and how.
    failing: Option<(Instant, String)>,
    /// The cells were told to hold, and the disk does not have that yet.
    pub(super) has_halted: bool,
    /// When the stops that went out early are next sent again.
    repeat_at: Option<Instant>,
}

/// What a round that is being written still has to say.
pub(super) struct Unsent<'a> {
    pub(super) publications: &'a mut Vec<Publication>,
    pub(super) states: &'a mut Vec<CellState>,
    /// If the write fails, the round takes in the next, so its own size counts too.
    pub(super) has_room: bool,
}

impl Round {
    pub(super) fn has_room(&self) -> bool {
        !self.is_full() && self.received.len() + self.verdicts.len() < MAX_WAITING_MESSAGES
    }
}

fn is_stop(payload: &str) -> bool {
    serde_json::from_str::<Value>(payload).is_ok_and(|command| command["action"] == "stop")
}

/// Moves each conveyor's latest stop to `stops`. Its earlier commands go, or a `run` would follow the stop.
fn take_stops(publications: &mut Vec<Publication>, stops: &mut Vec<Publication>) {
    publications.reverse();
    publications.retain(|it| {
        if stops.iter().any(|stop| stop.topic == it.topic) {
            return false;
        }
        let is_taken =
            it.topic.ends_with("/out/conveyor") && it.tag.is_none() && is_stop(&it.payload);
        stops.extend(is_taken.then(|| it.clone()));
        !is_taken
    });
    publications.reverse();
}

impl Engine {
    /// Awaits `work`. While the database fails or is slow, what comes in is taken into the `next` round.
    pub(super) async fn watch<T>(
        &mut self,
        work: impl Future<Output = T>,
        mut unsent: Option<Unsent<'_>>,
        next: &mut Round,
        inbox: &mut Inbox,
    ) -> anyhow::Result<T> {
        let (mut work, began) = (pin!(work), Instant::now());
        if self.outage.failing.is_none() {
            tokio::select! {
                biased;
                done = &mut work => return Ok(done),
                () = sleep_until(began + SLOW) => self.note_failure(began, "the disk does not answer".into()),
            }
        }
        loop {
            let is_due = |(since, _): &(Instant, _)| since.elapsed() >= self.stop_after;
            if self.outage.failing.as_ref().is_some_and(is_due) {
                self.halt(next)?;
            }
            self.send_stops(unsent.as_mut(), next)?;
            let has_room = next.has_room() && unsent.as_ref().is_none_or(|it| it.has_room);
            tokio::select! {
                biased;
                done = &mut work => return Ok(done),
                Some(submission) = inbox.from_page.recv(), if has_room => self.submit(submission, next)?,
                Some(submission) = inbox.from_devices.recv(), if has_room => self.submit(submission, next)?,
                Some(event) = inbox.link.recv(), if has_room => self.take(event, next)?,
                () = sleep(RETRY_AFTER) => {}
            }
        }
    }

    /// Returns when it is time to try again. If that cannot help, it stops the belts and fails.
    pub(super) async fn wait_out(
        &mut self,
        failure: Failure,
        store: &mut Store,
        round: &mut Round,
        inbox: &mut Inbox,
    ) -> anyhow::Result<()> {
        self.note_failure(Instant::now(), failure.to_string());
        if matches!(failure, Failure::Passing(_)) && !*inbox.stopping.borrow() {
            // A restart would not free the disk. One that hangs is never left here, so systemd hears of that.
            feed_watchdog();
            let pause = async {
                if !store.make_room().await.unwrap_or(false) {
                    sleep(RETRY_AFTER).await;
                }
            };
            return self.watch(pause, None, round, inbox).await;
        }
        if matches!(failure, Failure::Damage(_)) {
            self.absence.note_trouble(Trouble::Damage);
        }
        self.halt(round)?;
        let began = Instant::now();
        loop {
            self.watch(sleep(RETRY_AFTER), None, round, inbox).await?;
            if self.open_stops().is_empty() || began.elapsed() >= LAST_STOP_PATIENCE {
                break;
            }
        }
        match failure {
            Failure::Damage(_) => Err(store::damaged(store.path(), &failure.to_string())),
            _ => bail!("db: stopped while it could not be written: {failure}"),
        }
    }

    /// The database has taken a round. It has all that the plant knows if `is_level`.
    pub(super) fn note_success(&mut self, is_level: bool) {
        if self.outage.failing.take().is_some() {
            tracing::info!("the database works again");
            let _ = sd_notify::notify(&[NotifyState::Status("")]);
        }
        if is_level {
            self.outage = Outage::default();
            self.absence.note_trouble(Trouble::None);
            self.health.send_if_modified(|health| {
                health.fault.clear();
                !std::mem::replace(&mut health.database, true)
            });
        }
    }

    fn note_failure(&mut self, since: Instant, why: String) {
        let (_, known) = self.outage.failing.get_or_insert((since, String::new()));
        if *known != why {
            known.clone_from(&why);
            let said = format!("the database cannot be written: {why}");
            self.health
                .send_modify(|health| (health.database, health.fault) = (false, why));
            let _ = sd_notify::notify(&[NotifyState::Status(&said)]);
            tracing::error!("{said}");
        }
    }

    /// Holds every cell, once.
    fn halt(&mut self, round: &mut Round) -> anyhow::Result<()> {
        match &self.outage.failing {
            Some((_, why)) if !std::mem::replace(&mut self.outage.has_halted, true) => {
                self.interrupt(Interruption::Unrecorded { why: why.clone() }, round)
            }
            _ => Ok(()),
        }
    }

    fn send_stops(
        &mut self,
        mut unsent: Option<&mut Unsent>,
        next: &mut Round,
    ) -> anyhow::Result<()> {
        self.take_changes(next)?;
        let mut stops = Vec::new();
        take_stops(&mut next.publications, &mut stops);
        if let Some(unsent) = &mut unsent {
            take_stops(unsent.publications, &mut stops);
        }
        let now = Instant::now();
        if stops.is_empty() && self.outage.repeat_at.is_some_and(|due| due <= now) {
            stops = self.open_stops();
        }
        if !stops.is_empty() {
            self.outage.repeat_at = Some(now + REPEAT_STOPS_EVERY);
            self.absence.note_trouble(Trouble::Stopped);
        }
        stops
            .into_iter()
            .for_each(|stop| self.publisher.publish(stop));
        if self.outage.repeat_at.is_some() || self.outage.has_halted {
            // A belt that stands must not be shown as running.
            let earlier = unsent.map_or_else(Vec::new, |it| std::mem::take(it.states));
            self.show(earlier);
            self.show(std::mem::take(&mut next.states));
        }
        Ok(())
    }

    fn open_stops(&self) -> Vec<Publication> {
        let cells: Vec<_> = self.readings.write().cells.keys().cloned().collect();
        let stop_of = |cell: &String| {
            let mut open = self.plant.commands(cell).into_iter();
            let stop = open.find(|it| it.device == "conveyor" && is_stop(&it.payload))?;
            let topic = format!("{}/{cell}/out/conveyor", self.prefix);
            Some(Publication::new(topic, stop.payload))
        };
        cells.iter().filter_map(stop_of).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_that_goes_out_early_takes_the_earlier_run_with_it() {
        let command = |cell, action| {
            let payload = serde_json::json!({ "action": action }).to_string();
            Publication::new(format!("packd/{cell}/out/conveyor"), payload)
        };
        let mut earlier = vec![command("a", "run"), command("b", "run")];
        let mut later = vec![
            command("a", "run"),
            command("a", "stop"),
            command("a", "run"),
        ];
        let mut stops = Vec::new();
        take_stops(&mut later, &mut stops);
        take_stops(&mut earlier, &mut stops);
        let cells = |list: &[Publication]| -> Vec<_> {
            let told = |it: &Publication| (it.topic.as_bytes()[6], is_stop(&it.payload));
            list.iter().map(told).collect()
        };
        assert_eq!(cells(&stops), [(b'a', true)]);
        assert_eq!(cells(&earlier), [(b'b', false)]);
        assert_eq!(cells(&later), [(b'a', false)]);
    }
}
