//! Waiting out a database that is full or locked.

use std::time::Duration;

use anyhow::bail;
use tokio::sync::watch;

use crate::status::Health;

const RETRY_AFTER: Duration = Duration::from_millis(500);

/// Tells systemd that the engine is not stuck. Outside systemd it does nothing.
pub(super) fn feed_watchdog() {
    let _ = sd_notify::notify(&[sd_notify::NotifyState::Watchdog]);
}

/// The plant has already moved on in memory, so nothing else may happen until the disk follows.
pub(super) struct DatabaseRetry {
    health: watch::Sender<Health>,
    stopping: watch::Receiver<bool>,
}

impl DatabaseRetry {
    pub(super) fn new(health: watch::Sender<Health>, stopping: watch::Receiver<bool>) -> Self {
        Self { health, stopping }
    }

    /// Tries until it works, or the daemon is told to stop.
    pub(super) async fn until_done<T>(
        &mut self,
        mut attempt: impl AsyncFnMut() -> sqlx::Result<T>,
    ) -> anyhow::Result<T> {
        loop {
            let outcome = attempt().await;
            let fault = outcome
                .as_ref()
                .err()
                .map(ToString::to_string)
                .unwrap_or_default();
            let changed = self.health.send_if_modified(|health| {
                health.database = fault.is_empty();
                std::mem::replace(&mut health.fault, fault) != health.fault
            });
            match outcome {
                Ok(value) => {
                    if changed {
                        tracing::info!("the database works again");
                    }
                    return Ok(value);
                }
                Err(why) if *self.stopping.borrow() => {
                    bail!("db: stopped while it could not be written: {why}")
                }
                Err(why) if changed => tracing::error!(
                    "the database cannot be written, so nothing is sent or acknowledged: {why}"
                ),
                Err(_) => {}
            }
            // A restart would not free the disk.
            feed_watchdog();
            tokio::time::sleep(RETRY_AFTER).await;
        }
    }
}
