//! What the engine does between rounds: the watchdog, jobs' setbacks, checkpoints and retention.

use std::time::Duration;

use super::outage::feed_watchdog;
use super::{Engine, Inbox};
use crate::daemon::round::Round;
use crate::store::journal::{Entry, Kind, now};
use crate::store::{Failure, Store};

/// The longest that the engine sleeps, and so that a jump of the wall clock goes unnoticed.
const LONGEST_SLEEP: Duration = Duration::from_secs(1);
/// Between two steps of deleting, so that messages get their turn.
const PAUSE_BETWEEN_DELETIONS: Duration = Duration::from_millis(5);
const RETRY_REFUSED_EVERY: Duration = Duration::from_secs(5);
const PRUNE_AGAIN_AFTER: Duration = Duration::from_secs(60);
/// A checkpoint waits until the unfinished jobs hold less than this.
const MAX_CHECKPOINT_BYTES: u64 = 32 << 20;

/// Times count from the engine's start.
#[derive(Default)]
pub(super) struct Housekeeping {
    pub(super) due: Duration,
    retry_due: Duration,
    prune_due: Duration,
}

impl Engine {
    /// `round` is the next one, which takes what comes in while the disk is slow.
    pub(super) async fn do_housekeeping(
        &mut self,
        store: &mut Store,
        inbox: &mut Inbox,
        round: &mut Round,
    ) -> anyhow::Result<()> {
        while let Some(job) = self.searches.uncounted() {
            let count = loop {
                let count = store.count_setback(&job.cell, job.number, job.setback);
                match self.watch(count, None, round, inbox).await? {
                    Ok(count) => break count,
                    Err(why) => self.wait_out(why.into(), store, round, inbox).await?,
                }
            };
            let _ = job.count.send(count);
        }
        let elapsed = self.started.elapsed();
        if elapsed < self.housekeeping.due {
            return Ok(());
        }
        feed_watchdog();
        self.throttle.tidy(elapsed);
        if elapsed >= self.housekeeping.retry_due {
            self.housekeeping.retry_due = elapsed + RETRY_REFUSED_EVERY;
            self.publisher.retry_refused();
            self.plant.repeat_stops(round);
        }
        let (at, mut pause) = (now(), LONGEST_SLEEP);
        if elapsed >= self.housekeeping.prune_due {
            let pruned = self.watch(store.prune(at), None, round, inbox).await?;
            match pruned.map_err(Failure::from) {
                Ok(true) => pause = PAUSE_BETWEEN_DELETIONS,
                Ok(false) => {}
                // Trouble with old data must not stop the line.
                Err(why) => {
                    match why {
                        Failure::Damage(_) => tracing::error!(
                            "retention is put off for a minute: {why}; stop packd soon, and run `packd salvage`"
                        ),
                        _ => tracing::warn!("retention is put off for a minute: {why}"),
                    }
                    self.housekeeping.prune_due = self.started.elapsed() + PRUNE_AGAIN_AFTER;
                }
            }
        }
        if store.wants_checkpoint() {
            self.checkpoint(at, round);
        }
        self.housekeeping.due = self.started.elapsed() + pause;
        Ok(())
    }

    fn checkpoint(&self, at: i64, round: &mut Round) {
        if self.attachment_bytes <= MAX_CHECKPOINT_BYTES.min(self.memory.for_queues())
            && let Some(checkpoint) = self.plant.checkpoint()
        {
            let topic = format!("{}/checkpoint", self.node_topic);
            let entry = Entry::internal(at, Kind::Checkpoint, topic, &checkpoint);
            round.batch.append(entry, None, None);
        }
    }
}
