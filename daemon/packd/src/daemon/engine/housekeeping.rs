//! What the engine does between rounds: the watchdog, jobs' setbacks, checkpoints and retention.

use std::time::Duration;

use super::Engine;
use crate::daemon::retry::{DatabaseRetry, feed_watchdog};
use crate::store::journal::{Entry, Kind, now};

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
    pub(super) async fn do_housekeeping(
        &mut self,
        retry: &mut DatabaseRetry,
    ) -> anyhow::Result<()> {
        while let Some(job) = self.searches.uncounted() {
            let count = async || {
                self.store
                    .count_setback(&job.cell, job.number, job.setback)
                    .await
            };
            let count = retry.until_done(count).await?;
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
        }
        let at = now();
        let more = self.prune(at).await;
        if self.store.wants_checkpoint() {
            self.checkpoint(at, retry).await?;
        }
        self.housekeeping.due = self.started.elapsed()
            + if more {
                PAUSE_BETWEEN_DELETIONS
            } else {
                LONGEST_SLEEP
            };
        Ok(())
    }

    /// Trouble with old data must not stop the line, so a failure only puts retention off.
    async fn prune(&mut self, at: i64) -> bool {
        if self.started.elapsed() < self.housekeeping.prune_due {
            return false;
        }
        self.store.prune(at).await.unwrap_or_else(|why| {
            tracing::warn!("retention is put off for a minute: {why}");
            self.housekeeping.prune_due = self.started.elapsed() + PRUNE_AGAIN_AFTER;
            false
        })
    }

    async fn checkpoint(&mut self, at: i64, retry: &mut DatabaseRetry) -> anyhow::Result<()> {
        if self.store.attachment_bytes() > MAX_CHECKPOINT_BYTES.min(self.memory.for_queues()) {
            return Ok(());
        }
        let Some(checkpoint) = self.plant.checkpoint() else {
            return Ok(());
        };
        let mut batch = self.store.batch();
        batch.append(
            Entry::internal(
                at,
                Kind::Checkpoint,
                format!("{}/checkpoint", self.node_topic),
                &checkpoint,
            ),
            None,
            None,
        );
        retry
            .until_done(async || self.store.commit(&batch).await)
            .await
    }
}
